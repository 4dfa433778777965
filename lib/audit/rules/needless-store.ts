import { show } from '../../base/validate.js';
import type { Access, Flow } from '../../frame/graph.js';
import { type Auditor, opTo } from '../auditor.js';
import { bytesWritten, lifeOf, writing } from '../frame-view.js';

function whyUnread(auditor: Auditor, { part, pass, attachment = -1 }: Access, flows: Flow[]): string {
  const { view } = auditor;
  const [name, storer, former] = [show(part.name), view.names(pass), auditor.formerReadersOf(flows)];
  if (former) return `What ${storer} stores in ${name} goes only to ${former}, where nothing comes of it.`;
  if (view.at(pass).render?.subpasses.some(({ input }) => input.includes(attachment)))
    return `${storer} reads ${name} only as an input attachment, and nothing reads it later.`;
  return flows.some(({ write }) => write?.outlastsFrame)
    ? `Nothing reads ${name} after ${storer}.`
    : `What ${storer} stores in ${name} is replaced or discarded before anything reads it.`;
}

/** An attachment that is stored, and that nothing reads. */
export function needlessStore(auditor: Auditor, access: Access): void {
  const [flows, { external }] = [writing(access), access.part.resource];
  if (
    flows.length === 0 ||
    flows.some(({ readers, write }) => readers.length > 0 || (external && write?.outlastsFrame))
  )
    return;
  const unseen = flows.map((flow) => auditor.certainty.unseenReader(flow)).find(Boolean);
  const doubt = external
    ? 'It is external, so first check that nothing outside the frame reads it before a later pass replaces it.'
    : unseen;
  const certain = auditor.report({
    kind: 'needless-store',
    at: access,
    flows,
    bytes: bytesWritten(access),
    advice: `${whyUnread(auditor, access, flows)} Set its ${opTo('store op', 'DONT_CARE', flows)}.`,
    span: lifeOf(access.pass, flows),
    doubt,
    guess: flows.some(({ write }) => write?.hiddenReader !== undefined) && doubt,
  });
  if (certain) for (const flow of flows) auditor.dropWrite(flow);
}
