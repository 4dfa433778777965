import { sum } from '../../base/numbers.js';
import type { Access, Flow } from '../../frame/graph.js';
import { isLeftAlone } from '../../model/description/op-effects.js';
import type { Pass } from '../../model/description/pass.js';
import type { Auditor } from '../auditor.js';
import { keptEffects } from '../effects.js';
import { aspectsOf, bytesRead, bytesWritten, type FrameView, passesOf, reading, writing } from '../frame-view.js';
import type { Reason } from '../words/reasons.js';
import { isClearedInPass } from './needless-load.js';

/** Whether no draw uses the aspect, no shader reads it in the tile, and it is not resolved to anything that is kept. */
function isIdle(view: FrameView, { access, aspect }: Flow): boolean {
  const { pass, attachment } = access;
  const { subpasses, render, accesses } = view.at(pass);
  if (aspect === 'color' || view.stated(access).feedback || view.stated(access).cleared?.includes(aspect)) return false;
  const layout = (render as Pass).subpasses;
  const isUsed = (position: number): boolean =>
    Boolean(accesses[position]?.flows.some((flow) => flow.aspect === aspect && flow.write)) ||
    layout.some(({ depth, input }) => depth === position || input.includes(position));
  return layout.every(({ depth, depthResolve, input }, index) => {
    if (depthResolve === attachment || input.includes(attachment ?? -1)) return false;
    const unused = subpasses[index]?.[aspect === 'depth' ? 'depthUse' : 'stencilUse'] === 'none';
    return depth !== attachment || (unused && (depthResolve === undefined || !isUsed(depthResolve)));
  });
}

/** The earlier stores that are made only for these loads. */
function storesFor({ view, certainty, settled }: Auditor, loads: Flow[]): Access[] {
  const stores = new Set(loads.flatMap(({ sources }) => sources.map(({ access }) => access)));
  const isOnlyForThem = (flow: Flow): boolean => certainty.isSurelyUnwanted(flow, (reader) => loads.includes(reader));
  return [...stores].filter(
    (store) =>
      store.by === 'attachment' &&
      !settled.has(store) &&
      !view.stated(store).implied &&
      writing(store).every(isOnlyForThem),
  );
}

/** A clear that is stored only because the image is external. */
function suspectClear(auditor: Auditor, access: Access, idle: Flow[], reason: Reason): void {
  const stored = writing(access);
  const isSuspect = (flow: Flow): unknown =>
    idle.includes(flow) && flow.readers.length === 0 && flow.write?.outlastsFrame;
  if (stored.length === 0 || !access.part.resource.external || !stored.every(isSuspect)) return;
  auditor.report({
    kind: 'idle-attachment',
    at: access,
    flows: stored,
    bytes: bytesWritten(access),
    reasons: [reason, { kind: 'stores-clear-value' }],
    changes: [],
    doubt: { kind: 'needed-outside', ...aspectsOf(stored) },
  });
}

/** Depth or stencil that a pass loads or stores, and that none of its draws tests or writes. */
export function idleAttachment(auditor: Auditor, access: Access): void {
  const { view, certainty } = auditor;
  const idle = access.flows.filter((flow) => !isLeftAlone(flow.ops) && isIdle(view, flow));
  if (idle.length === 0) return;
  const reason: Reason = { kind: 'idle', ...view.place(access), aspects: idle.map(({ aspect }) => aspect) };
  const freed = idle.filter(({ ops, read, write }) => ops?.load !== 'clear' && (read || write));
  // Depth and stencil move together, so the other aspect must be able to do without the same load or store.
  const [loaded, stored] = [reading(access), writing(access)].map((flows) =>
    flows.filter((flow) => !freed.includes(flow)),
  ) as [Flow[], Flow[]];
  const endsLoad = freed.some(({ read }) => read) && loaded.every((flow) => isClearedInPass(view, flow));
  const endsStore = freed.some(({ write }) => write) && stored.every((flow) => certainty.isSurelyUnwanted(flow));
  if (!endsLoad && !endsStore) {
    if (!view.drawsNothing(access.pass)) suspectClear(auditor, access, idle, reason);
    return;
  }

  const [toClear, toDiscard] = [endsLoad ? loaded : [], endsStore ? stored : []];
  const unwanted = freed.filter((flow) => flow.read && (!flow.write || certainty.isSurelyUnwanted(flow)));
  const earlier = storesFor(auditor, unwanted);
  const whole = freed.length === access.flows.filter((flow) => !isLeftAlone(flow.ops)).length;
  const others = passesOf(earlier.flatMap(writing));
  const certain = auditor.report({
    kind: 'idle-attachment',
    at: access,
    flows: freed,
    others,
    unloads: toClear,
    bytes: (endsLoad ? bytesRead(access) : 0) + (endsStore ? bytesWritten(access) : 0) + sum(earlier.map(bytesWritten)),
    reasons: [reason],
    changes: [
      { kind: 'leave-alone', ...aspectsOf(freed), mayDetach: whole },
      whole && keptEffects(view.at(access.pass), access),
      toClear.length > 0 && { kind: 'clear-other-aspect', ...aspectsOf(toClear) },
      toDiscard.length > 0 && { kind: 'discard-other-aspect', ...aspectsOf(toDiscard) },
      !whole && freed[0]?.aspect === 'stencil' && { kind: 'drop-stencil' },
      others.length > 0 && { kind: 'discard-earlier-stores', passes: view.names(others) },
    ],
  });
  if (!certain) return;
  for (const flow of [...toDiscard, ...earlier.flatMap(writing)]) auditor.dropWrite(flow);
  for (const flow of toClear) auditor.dropRead(flow, 'clear');
  for (const flow of freed) auditor.leaveAlone(flow);
}
