import type { Access, Flow } from '../../frame/graph.js';
import { imageOf } from '../../frame/parts.js';
import { usedIn } from '../../model/description/pass.js';
import type { Auditor, Draft } from '../auditor.js';
import { aspectsOf, bytesRead, type FrameView, reading } from '../frame-view.js';

type Verdict = Pick<Draft, 'reasons' | 'changes' | 'doubt' | 'guess' | 'span'>;

const ANYWHERE = [0, Infinity] as const;

/** Whether vkCmdClearAttachments replaces all that the flow loads. */
export function isClearedInPass(view: FrameView, { access, aspect }: Flow): boolean {
  return view.stated(access).cleared?.includes(aspect) === true && view.firstDrawnIn(access) !== undefined;
}

/** A store that only the next frame could want shows that the frame's author may have meant the load as history. */
function looksLikeHistory(view: FrameView, access: Access): boolean {
  const isHistory = ({ write }: Access): unknown => write?.readNextFrame && write.readers.length === 0;
  return Boolean(isHistory(access) || view.sharer(access, ANYWHERE, isHistory));
}

function ofCleared(view: FrameView, access: Access, flows: Flow[]): Verdict {
  return {
    reasons: [{ kind: 'cleared-after-load', ...view.place(access) }],
    changes: [{ kind: 'clear-in-place-of-command', ...aspectsOf(flows) }],
  };
}

function ofUndefined({ view, certainty }: Auditor, access: Access, flows: Flow[]): Verdict {
  const unwritten = flows.some(({ read }) => read?.fromBefore);
  // An attachment that is first used as an input cannot be cleared.
  const kind = view.firstDrawnIn(access) === undefined ? 'discard-load' : 'clear-or-discard-load';
  return {
    reasons: [{ kind: 'undefined', ...view.place(access), unwritten }],
    changes: [{ kind, ...aspectsOf(flows) }],
    span: [-1, access.pass],
    doubt: unwritten && looksLikeHistory(view, access) && { kind: 'history' },
    guess: certainty.hiddenUse([0, access.pass - 1]),
  };
}

/** An external attachment that the frame discards holds nothing for the next frame, unless something outside fills it. */
function ofDiscarded(view: FrameView, access: Access, flows: Flow[]): Verdict | undefined {
  const anyUse = (test: (use: Access) => unknown): unknown => test(access) || view.sharer(access, ANYWHERE, test);
  if (access.read?.writers.length || anyUse(({ write }) => write?.outlastsFrame)) return undefined;
  const discards = (use: Access): boolean =>
    flows.every(({ aspect }) => use.flows.some((flow) => flow.aspect === aspect && flow.ops?.store === 'dontCare'));
  if (!anyUse(discards)) return undefined;
  return {
    reasons: [{ kind: 'discarded', ...view.place(access) }],
    changes: [],
    doubt: { kind: 'written-outside', ...aspectsOf(flows) },
  };
}

/** A resolve writes all of the render area, but a frame need not say whether it is the fixed one or a shader's. */
function ofResolveTarget(view: FrameView, access: Access): Verdict | undefined {
  const { pass, attachment = -1 } = access;
  const first = view.at(pass).render?.subpasses.find((subpass) => usedIn(subpass).includes(attachment));
  if (!first?.resolve.includes(attachment) || first.input.includes(attachment)) return undefined;
  return {
    reasons: [{ kind: 'resolved-over', ...view.place(access) }],
    changes: [],
    doubt: { kind: 'shader-resolve' },
  };
}

function ofCovered(view: FrameView, access: Access): Verdict | undefined {
  const subpass = view.at(access.pass).subpasses[view.firstDrawnIn(access) ?? -1];
  if (!subpass?.covers || subpass.options.blend !== false || imageOf(access.part).format.depth) return undefined;
  return { reasons: [{ kind: 'drawn-over', ...view.place(access) }], changes: [], doubt: { kind: 'partly-covered' } };
}

function verdictOn(auditor: Auditor, access: Access, flows: Flow[]): Verdict | undefined {
  const { view } = auditor;
  const cleared = flows.filter((flow) => isClearedInPass(view, flow));
  const rest = flows.filter((flow) => !cleared.includes(flow));
  if (rest.length === 0) return ofCleared(view, access, cleared);
  if (rest.some(({ read }) => read?.defined))
    return ofDiscarded(view, access, flows) ?? ofResolveTarget(view, access) ?? ofCovered(view, access);
  const verdict = ofUndefined(auditor, access, rest);
  if (cleared.length === 0) return verdict;
  const { reasons, changes } = ofCleared(view, access, cleared);
  return { ...verdict, reasons: [...reasons, ...verdict.reasons], changes: [...changes, ...verdict.changes] };
}

/** An attachment that is loaded while it holds nothing, or that a clear, a resolve or one draw then covers. */
export function needlessLoad(auditor: Auditor, access: Access): void {
  const { view } = auditor;
  const flows = reading(access);
  const verdict = flows.length > 0 && !view.stated(access).feedback && verdictOn(auditor, access, flows);
  const unloads = verdict && verdict.changes.length > 0 ? flows : [];
  if (
    !verdict ||
    !auditor.report({ kind: 'needless-load', at: access, flows, unloads, bytes: bytesRead(access), ...verdict })
  )
    return;
  for (const flow of flows) auditor.dropRead(flow, isClearedInPass(view, flow) ? 'clear' : 'dontCare');
}
