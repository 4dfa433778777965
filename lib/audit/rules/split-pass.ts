import { show } from '../../base/validate.js';
import { listed } from '../../base/words.js';
import type { Access, Part, UsedPass, UsedSubpass } from '../../frame/graph.js';
import { samePart } from '../../frame/parts.js';
import { drawnIn, type Pass, resolvesAny } from '../../model/description/pass.js';
import { sameSize } from '../../model/description/tile.js';
import type { Auditor } from '../auditor.js';
import { type FrameView, passesOf, reading, type Span } from '../frame-view.js';
import { joinedBarriers } from './joined-barriers.js';
import { alone, type Joined, join } from './joined-ops.js';

/** Two passes that could be one, and the passes between that must then move. */
interface Split {
  span: Span;
  resumed: Access[];
  between: number[];
  order: string;
}

function drawn(view: FrameView, position: number): Access[] {
  const positions = new Set(view.at(position).render?.subpasses.flatMap(drawnIn));
  return view.accessesOf(position).filter(({ attachment = -1 }) => positions.has(attachment));
}

function sameFramebuffer(a: Pass, b: Pass): boolean {
  const sameArea = sameSize(a.area, b.area) && a.area.x === b.area.x && a.area.y === b.area.y;
  return sameArea && sameSize(a, b) && a.views === b.views;
}

function isShared(one: Access, other: Access): boolean {
  return one.by === 'attachment' && other.by === 'attachment' && samePart(one.part, other.part);
}

/** Whether the accesses depend on the given passes through shared attachments alone, as those of one pass may. */
function fitWith(view: FrameView, accesses: Access[], passes: number[]): boolean {
  const span: Span = [passes[0] as number, passes.at(-1) as number];
  return !accesses.some((access) =>
    view.conflict(access, span, (other) => !isShared(access, other) && passes.includes(other.pass)),
  );
}

/** Nothing may follow a shader resolve (VUID-VkSubpassDescription-flags-03343). */
function couldJoin(view: FrameView, first: number, second: number): boolean {
  const [a, b] = [view.at(first).render, view.at(second).render];
  if (!a || !b || !sameFramebuffer(a, b) || view.drawsNothing(first)) return false;
  const own = drawn(view, first);
  return (
    !view.at(first).subpasses.some(({ shaderResolve }) => shaderResolve) &&
    drawn(view, second).every((access) => own.some((other) => isShared(access, other))) &&
    fitWith(view, view.accessesOf(second), [first])
  );
}

function splitEndingAt(view: FrameView, second: number): Split[] {
  const loads = drawn(view, second);
  const writersOf = (access: Access): number[] => passesOf(reading(access).flatMap(({ sources }) => sources));
  const first = Math.max(-1, ...loads.flatMap(writersOf));
  if (first < 0 || !couldJoin(view, first, second)) return [];
  const isFree = (position: number): boolean =>
    !view.accessesOf(position).some((access) => view.conflict(access, [first + 1, second - 1]));
  const place = isFree(first) ? `before ${view.names(first)}` : isFree(second) && `after ${view.names(second)}`;
  if (!place) return [];
  const between = Array.from({ length: second - first - 1 }, (_, index) => first + 1 + index).filter(
    (position) => !view.isDropped(position),
  );
  const order = between.length > 0 ? `Move ${view.names(...between)} ${place}. ` : '';
  return [{ span: [first, second], resumed: loads.filter((load) => writersOf(load).includes(first)), between, order }];
}

function doubtAbout({ view, certainty }: Auditor, { span, between }: Split): string | undefined {
  const [first, second] = span;
  const [a, b] = [view.at(first), view.at(second)];
  const reviewed = view
    .attachmentsOf(second)
    .find((access) =>
      view
        .attachmentsOf(first)
        .some((other) => isShared(access, other) && view.stated(access).format !== view.stated(other).format),
    );
  if (reviewed)
    return `The two have views of ${show(reviewed.part.name)} in different formats, so first make them draw in one.`;
  if (a.render?.foveated !== b.render?.foveated)
    return 'Only one of the two is foveated, and joining them foveates both or neither.';
  const onlyIn = (one: UsedPass, other: UsedPass): string[] =>
    one.settings
      .filter((setting) => !other.settings.includes(setting))
      .map((setting) => `${show(one.name)} has ${setting}`);
  const differences = [...onlyIn(a, b), ...onlyIn(b, a)];
  if (differences.length > 0)
    return `Only ${differences.join(', and only ')}. That holds for all of a pass, so first make the two agree.`;
  if ([...a.subpasses, ...b.subpasses].some(({ samples }) => samples))
    return 'They render to single-sampled attachments, which are resolved between the two, so first check that edges may change.';
  const counting = [first, ...between, second].find((position) => view.at(position).sideEffects === true);
  if (counting !== undefined)
    return `${view.names(counting)} has effects that the frame does not list, such as a query's, so first check that those stay the same.`;
  const inTiles = view.resources.find(
    ({ inTileMemory, touches }) =>
      inTileMemory && (touches[0] ?? Infinity) <= second && (touches.at(-1) ?? -1) >= first,
  );
  if (inTiles)
    return `${show(inTiles.name)} is in tile memory, whose binding cannot change inside a pass, so first check that one binding serves all these passes.`;
  return certainty.hiddenUse(span) ?? certainty.batchBetween(span);
}

/** Whether the draws of `later` would do the same in `earlier`, where a shader's outputs go by their slots. */
function drawAlike(earlier: UsedSubpass, later: UsedSubpass): boolean {
  const slots = ({ color, depth }: UsedSubpass): Part[] => (depth ? [...color, depth] : color);
  const [own, theirs] = [slots(earlier), slots(later)];
  const same = own.length === theirs.length && own.every((part, slot) => samePart(part, theirs[slot] as Part));
  return same && later.input.length === 0 && !later.shaderResolve;
}

function howToRecord(view: FrameView, [first, second]: Span): string {
  const [a, b] = [view.at(first), view.at(second)];
  const alike =
    !resolvesAny(a.render as Pass) &&
    b.subpasses.every((subpass) => drawAlike(a.subpasses.at(-1) as UsedSubpass, subpass));
  return alike
    ? `Record the draws of ${view.names(second)} at the end of ${view.names(first)}.`
    : `Record the draws of ${view.names(second)} as a further subpass of ${view.names(first)}, with a BY_REGION dependency on the one before.`;
}

/**
 * Passes that load what an earlier one stored, and could have been part of it. A change is not certain where it would
 * clash with another, or with one of the `resolves`, each of which gives a pass a new target.
 */
export function splitPasses(auditor: Auditor, resolves: [store: Access, target: Access][]): void {
  const { view } = auditor;
  const splits = view.passes.flatMap((_, position) => splitEndingAt(view, position));
  const settled = [
    ...resolves.map(([store, target]): Span => [store.pass, target.pass]),
    ...splits.filter((split) => !split.order && !doubtAbout(auditor, split)).map(({ span }) => span),
  ];
  /** By the last of their passes. */
  const groups = new Map<number, Joined>();
  for (const split of splits) {
    const { span, resumed, between, order } = split;
    const [first, second] = span;
    const earlier = groups.get(first) ?? alone(auditor, first);
    const { joined, savedBytes, words, cleared } = join(auditor, earlier, second);
    const barriers = joinedBarriers(view, span, between);
    const newTargets = resolves.flatMap(([store, target]) => (store.pass === second ? [target] : []));
    const clashes =
      (order && settled.some(([start, end]) => start <= second && first <= end)) ||
      !fitWith(view, [...view.accessesOf(second), ...newTargets], earlier.members);
    const certain = auditor.report({
      kind: 'split-pass',
      at: resumed[0] as Access,
      others: [first],
      reaches: [first, ...between, second].flatMap((position) => view.accessesOf(position)),
      reorders: true,
      bytes: savedBytes,
      advice:
        `${view.names(first)} stores ${listed(resumed.map(({ part }) => show(part.name)))} for ${view.names(second)} to load again. ${order}${howToRecord(view, span)} ${words} ${barriers.words}`.trim(),
      doubt:
        (cleared && `${show(cleared.part.name)} is cleared between the two, which then takes vkCmdClearAttachments.`) ||
        doubtAbout(auditor, split) ||
        barriers.doubt ||
        (clashes && 'Another finding changes some of these passes, so mend that first and audit again.'),
    });
    if (!certain) continue;
    if (order) settled.push(span);
    groups.set(second, joined);
  }
}
