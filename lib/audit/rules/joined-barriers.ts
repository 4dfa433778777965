// Where the barriers between two passes go once the two are one, since a render pass can hold no layout transition.
import type { FrameBarrier } from '../../frame/frame.js';
import type { Access, UsedBarrier } from '../../frame/graph.js';
import { overlap } from '../../frame/parts.js';
import type { FrameView, Span } from '../frame-view.js';
import type { Change, Side } from '../words/changes.js';
import type { Doubt } from '../words/doubts.js';

const SAMPLEABLE = /GENERAL|READ_ONLY/;

const isTransition = ({ from, to }: UsedBarrier): boolean => from !== to;

/** Whether an attachment can be written, in this layout, in every aspect that it can in the other. */
function allows(layout: string, other: string): boolean {
  const readOnly = [/^(DEPTH_|DEPTH_STENCIL_|SHADER_)?READ_ONLY/, /^(SHADER_)?READ_ONLY|STENCIL_READ_ONLY/];
  return readOnly.every((aspect) => !aspect.test(layout) || aspect.test(other));
}

const named = ({ part, from, to }: UsedBarrier): FrameBarrier => ({
  ...(part && { resource: part.name }),
  ...(from && { from }),
  ...(to && { to }),
});

/** An event is then set no sooner than it was, and nothing waits for it before it is set. */
function moveCommand(command: string): Change {
  if (command.includes('Wait')) return { kind: 'replace-wait', command };
  return { kind: 'move-command', command, side: command.includes('Event') ? 'after' : 'before' };
}

function placeOf(
  view: FrameView,
  [first, second]: Span,
  between: number[],
  barrier: UsedBarrier,
): Side | 'nowhere' | 'moved' | 'stuck' {
  const { part, from = '', to = '' } = barrier;
  // The frame leaves out textures, which a pass can be using only in a layout for sampling.
  if (!part && !isTransition(barrier)) return 'around';
  if (!part) return !SAMPLEABLE.test(from) ? 'before' : SAMPLEABLE.test(to) ? 'stuck' : 'after';
  const useIn = (position: number): Access | undefined =>
    view.accessesOf(position).find((access) => overlap(access.part, part));
  const [early, late] = [useIn(first), useIn(second)];
  if (early?.by === 'attachment' && late?.by === 'attachment') {
    if (from === 'UNDEFINED') return 'nowhere';
    // The joined pass has one layout for it, which must allow all that either pass does.
    if (!isTransition(barrier) || allows(from, to)) return 'after';
    return allows(to, from) ? 'widened' : 'stuck';
  }
  if (early && late) return isTransition(barrier) ? 'stuck' : 'around';
  if (between.some(useIn)) return 'moved';
  return early ? 'after' : 'before';
}

/** `between` are the passes that are moved out of the way. */
export function joinedBarriers(
  view: FrameView,
  span: Span,
  between: number[],
): { changes: (Change | false)[]; doubt: Doubt | false } {
  const all = view.passes.slice(span[0] + 1, span[1] + 1).flatMap((pass) => pass.barriers);
  const barriers = all.filter(({ command }) => !command);
  const wanted = barriers.map((barrier) => placeOf(view, span, between, barrier));
  // Textures are not told apart, so one that leaves a layout for sampling may be the one that then returns to it.
  const leaves = barriers.findIndex(({ part }, index) => !part && wanted[index] === 'after');
  const places = wanted.map((place, index) =>
    leaves >= 0 && index > leaves && place === 'before' && !barriers[index]?.part ? 'stuck' : place,
  );
  const at = (place: string): FrameBarrier[] => barriers.filter((_, index) => places[index] === place).map(named);
  const sides = (['before', 'widened', 'after', 'around'] as const).filter((side) => places.includes(side));
  return {
    changes: [
      between.length > 0 && { kind: 'take-barriers-along', barriers: at('moved') },
      ...sides.map((side): Change => ({ kind: 'move-barriers', side, barriers: at(side) })),
      places.includes('nowhere') && { kind: 'drop-barriers', barriers: at('nowhere') },
      ...[...new Set(all.flatMap(({ command }) => command ?? []))].map(moveCommand),
    ],
    doubt: places.includes('stuck') && { kind: 'transition-between', barriers: at('stuck') },
  };
}
