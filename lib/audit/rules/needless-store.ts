import type { Access, Flow } from '../../frame/graph.js';
import { samePart } from '../../frame/parts.js';
import type { Auditor } from '../auditor.js';
import { aspectsOf, bytesWritten, lifeOf, writing } from '../frame-view.js';
import type { Change } from '../words/changes.js';
import type { Doubt } from '../words/doubts.js';
import type { Reason } from '../words/reasons.js';
import { resolvesOf } from './joined-draws.js';

function whyUnread(auditor: Auditor, access: Access, flows: Flow[]): Reason {
  const { view } = auditor;
  const [place, readers] = [view.place(access), auditor.formerReadersOf(flows)];
  if (readers.length > 0) return { kind: 'read-needlessly', ...place, readers };
  if (view.at(access.pass).render?.subpasses.some(({ input }) => input.includes(access.attachment ?? -1)))
    return { kind: 'only-input', ...place };
  return { kind: flows.some(({ write }) => write?.outlastsFrame) ? 'unread' : 'replaced', ...place };
}

function endStore({ view }: Auditor, access: Access, flows: Flow[]): Change {
  const resolve =
    view.stated(access).implied && resolvesOf(view.at(access.pass)).find(([, target]) => samePart(target, access.part));
  return resolve ? { kind: 'drop-resolve', source: resolve[0].name } : { kind: 'discard-store', ...aspectsOf(flows) };
}

/** An attachment that is stored, and that nothing reads. */
export function needlessStore(auditor: Auditor, access: Access): void {
  const [flows, { external }] = [writing(access), access.part.resource];
  if (
    flows.length === 0 ||
    flows.some(({ readers, write }) => readers.length > 0 || (external && write?.outlastsFrame))
  )
    return;
  // A subpass may sample what an earlier one has stored.
  const { pass } = access;
  if (
    auditor.view.at(pass).subpasses.length > 1 &&
    auditor.view.sharer(access, [pass, pass], ({ by }) => by === 'shader')
  )
    return;
  const unseen = flows.map((flow) => auditor.certainty.unseenReader(flow)).find(Boolean);
  const doubt: Doubt | undefined = external ? { kind: 'read-outside' } : unseen;
  const certain = auditor.report({
    kind: 'needless-store',
    at: access,
    flows,
    bytes: bytesWritten(access),
    reasons: [whyUnread(auditor, access, flows)],
    changes: [endStore(auditor, access, flows)],
    span: lifeOf(access.pass, flows),
    doubt,
    guess: flows.some(({ write }) => write?.hiddenReader !== undefined) && doubt,
  });
  if (certain) for (const flow of flows) auditor.dropWrite(flow);
}
