import type { Access, Flow } from '../../frame/graph.js';
import type { Auditor } from '../auditor.js';
import { aspectsOf, bytesWritten, lifeOf, writing } from '../frame-view.js';
import type { Doubt } from '../words/doubts.js';
import type { Reason } from '../words/reasons.js';

function whyUnread(auditor: Auditor, access: Access, flows: Flow[]): Reason {
  const { view } = auditor;
  const [place, readers] = [view.place(access), auditor.formerReadersOf(flows)];
  if (readers.length > 0) return { kind: 'read-needlessly', ...place, readers };
  if (view.at(access.pass).render?.subpasses.some(({ input }) => input.includes(access.attachment ?? -1)))
    return { kind: 'only-input', ...place };
  return { kind: flows.some(({ write }) => write?.outlastsFrame) ? 'unread' : 'replaced', ...place };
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
  if (auditor.view.stated(access).feedback && auditor.view.at(access.pass).subpasses.length > 1) return;
  const unseen = flows.map((flow) => auditor.certainty.unseenReader(flow)).find(Boolean);
  const doubt: Doubt | undefined = external ? { kind: 'read-outside' } : unseen;
  const certain = auditor.report({
    kind: 'needless-store',
    at: access,
    flows,
    bytes: bytesWritten(access),
    reasons: [whyUnread(auditor, access, flows)],
    changes: [{ kind: 'discard-store', ...aspectsOf(flows) }],
    span: lifeOf(access.pass, flows),
    doubt,
    guess: flows.some(({ write }) => write?.hiddenReader !== undefined) && doubt,
  });
  if (certain) for (const flow of flows) auditor.dropWrite(flow);
}
