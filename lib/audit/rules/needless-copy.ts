import type { Access } from '../../frame/graph.js';
import { imageOf, isBuffer, samePart } from '../../frame/parts.js';
import type { Auditor } from '../auditor.js';
import { movedBytes, reading, writing } from '../frame-view.js';

/** The accesses whose results reach this one, directly or through loads, and then itself. */
function leadingTo(last: Access): Access[] {
  const found = new Set([last]);
  for (const access of found)
    for (const { sources } of access.flows) for (const flow of sources) found.add(flow.access);
  return [...found].sort((a, b) => a.pass - b.pass);
}

/** An image that is drawn to only to be copied, whole and unchanged, to one that could have been drawn to. */
export function needlessCopy(auditor: Auditor, position: number): void {
  const { view, certainty } = auditor;
  const [source, target] = view.accessesOf(position);
  if (view.at(position).copy?.kind !== 'copy' || !source || !target || target.area || target.read) return;
  if (isBuffer(source.part) || isBuffer(target.part) || imageOf(target.part).format.block) return;
  // A source that is copied again or sampled is wanted for itself, so its chain is not followed.
  const sources = source.flows.flatMap((flow) => flow.sources);
  if (sources.some((flow) => certainty.isWanted(flow, ({ access }) => access === source))) return;
  const chain = leadingTo(source);
  const drawers = chain.slice(0, -1);
  const isOnlyForCopy = (access: Access): boolean =>
    access.by === 'attachment' &&
    samePart(access.part, source.part) &&
    writing(access).every(({ readers }) => readers.every((reader) => chain.includes(reader.access)));
  const [first] = drawers;
  if (!first || source.part.resource.external || !drawers.every(isOnlyForCopy)) return;
  if (chain.some((access) => reading(access).some(({ read }) => read?.fromBefore))) return;
  if (view.sharer(target, [first.pass, position - 1])) return;
  const others = drawers.map(({ pass }) => pass);
  auditor.report({
    kind: 'needless-copy',
    at: source,
    others,
    reaches: [target],
    bytes: movedBytes([source, target]),
    reasons: [{ kind: 'only-copied', ...view.place(source), target: target.part.name }],
    changes: [{ kind: 'draw-to-target', passes: view.names(others), target: target.part.name }],
    doubt: { kind: 'target-unattachable', resource: target.part.name },
  });
}
