import { show } from '../../base/validate.js';
import type { Access, Flow } from '../../frame/graph.js';
import { imageOf } from '../../frame/parts.js';
import { usedIn } from '../../model/description/pass.js';
import { type Auditor, type Draft, opTo } from '../auditor.js';
import { bytesRead, type FrameView, reading } from '../frame-view.js';

type Verdict = Pick<Draft, 'advice' | 'doubt' | 'guess' | 'span'>;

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
    advice: `${view.names(access.pass)} loads ${show(access.part.name)}, and vkCmdClearAttachments then replaces all of it. Set its ${opTo('load op', 'CLEAR', flows)}. If a single command clears it before the first draw, take that command's value, and leave it out of the command.`,
  };
}

function ofUndefined({ view, certainty }: Auditor, access: Access, flows: Flow[]): Verdict {
  const { pass, part } = access;
  const fromBefore = flows.some(({ read }) => read?.fromBefore);
  // An attachment that is first used as an input cannot be cleared.
  const ops =
    view.firstDrawnIn(access) === undefined
      ? opTo('load op', 'DONT_CARE', flows)
      : `${opTo('load op', 'CLEAR', flows)}, or to DONT_CARE if every pixel is drawn`;
  const history = 'If it is meant to hold the last frame\'s result, keep the load and mark it "external": true.';
  const why = fromBefore ? ', since it is not external and no earlier pass writes it' : '';
  return {
    advice: `${show(part.name)} holds nothing defined when ${view.names(pass)} loads it${why}. Set its ${ops}.`,
    span: [-1, pass],
    doubt: fromBefore && looksLikeHistory(view, access) && history,
    guess: certainty.hiddenUse([0, pass - 1]),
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
    advice: `${view.names(access.pass)} loads ${show(access.part.name)}, which each frame discards.`,
    doubt: `Unless something outside the frame fills it first, set its ${opTo('load op', 'CLEAR', flows)}.`,
  };
}

/** A resolve writes all of the render area, but a frame need not say whether it is the fixed one or a shader's. */
function ofResolveTarget(view: FrameView, { pass, part, attachment = -1 }: Access): Verdict | undefined {
  const first = view.at(pass).render?.subpasses.find((subpass) => usedIn(subpass).includes(attachment));
  if (!first?.resolve.includes(attachment) || first.input.includes(attachment)) return undefined;
  return {
    advice: `${view.names(pass)} loads ${show(part.name)}, and then resolves over it.`,
    doubt: 'Unless a shader of yours does the resolve and skips some pixels, set its load op to DONT_CARE.',
  };
}

function ofCovered(view: FrameView, access: Access): Verdict | undefined {
  const subpass = view.at(access.pass).subpasses[view.firstDrawnIn(access) ?? -1];
  if (!subpass?.covers || subpass.options.blend !== false || imageOf(access.part).format.depth) return undefined;
  return {
    advice: `${view.names(access.pass)} makes one draw to ${show(access.part.name)}, and does not blend.`,
    doubt: 'If that draw covers every pixel and channel and discards none, set its load op to DONT_CARE.',
  };
}

function verdictOn(auditor: Auditor, access: Access, flows: Flow[]): Verdict | undefined {
  const { view } = auditor;
  const cleared = flows.filter((flow) => isClearedInPass(view, flow));
  const rest = flows.filter((flow) => !cleared.includes(flow));
  if (rest.length === 0) return ofCleared(view, access, cleared);
  if (rest.some(({ read }) => read?.defined))
    return ofDiscarded(view, access, flows) ?? ofResolveTarget(view, access) ?? ofCovered(view, access);
  const verdict = ofUndefined(auditor, access, rest);
  return cleared.length === 0
    ? verdict
    : { ...verdict, advice: `${ofCleared(view, access, cleared).advice} ${verdict.advice}` };
}

/** An attachment that is loaded while it holds nothing, or that a clear, a resolve or one draw then covers. */
export function needlessLoad(auditor: Auditor, access: Access): void {
  const { view } = auditor;
  const flows = reading(access);
  const verdict = flows.length > 0 && !view.stated(access).feedback && verdictOn(auditor, access, flows);
  if (!verdict || !auditor.report({ kind: 'needless-load', at: access, flows, bytes: bytesRead(access), ...verdict }))
    return;
  for (const flow of flows) auditor.dropRead(flow, isClearedInPass(view, flow) ? 'clear' : 'dontCare');
}
