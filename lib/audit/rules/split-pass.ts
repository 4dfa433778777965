import type { Access, UsedBarrier, UsedPass } from '../../frame/graph.js';
import { samePart } from '../../frame/parts.js';
import { drawnIn, type Pass } from '../../model/description/pass.js';
import { sameSize } from '../../model/description/tile.js';
import type { Auditor } from '../auditor.js';
import { type FrameView, passesOf, reading, type Span } from '../frame-view.js';
import type { Change } from '../words/changes.js';
import type { Doubt } from '../words/doubts.js';
import { closeGap } from './joined-barriers.js';
import { joinDraws } from './joined-draws.js';
import { alone, type Joined, join } from './joined-ops.js';

/** Two passes that could be one, and the passes between that must then move. */
interface Split {
  span: Span;
  resumed: Access[];
  between: number[];
  order: Change | false;
  /** The one of the two that they move past. */
  passed: number;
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
  const side = isFree(first) ? 'before' : isFree(second) && 'after';
  if (!side) return [];
  const between = Array.from({ length: second - first - 1 }, (_, index) => first + 1 + index).filter(
    (position) => !view.isDropped(position),
  );
  const passed = side === 'before' ? first : second;
  const pass = view.name(passed);
  const order: Change | false = between.length > 0 && { kind: 'move-passes', passes: view.names(between), side, pass };
  return [
    { span: [first, second], resumed: loads.filter((load) => writersOf(load).includes(first)), between, order, passed },
  ];
}

function doubtAbout({ view, certainty }: Auditor, { span, between }: Split): Doubt | undefined {
  const [first, second] = span;
  const [a, b] = [view.at(first), view.at(second)];
  const reviewed = view
    .attachmentsOf(second)
    .find((access) =>
      view
        .attachmentsOf(first)
        .some((other) => isShared(access, other) && view.stated(access).format !== view.stated(other).format),
    );
  if (reviewed) return { kind: 'view-formats', resource: reviewed.part.name };
  if (a.render?.foveated !== b.render?.foveated) return { kind: 'one-foveated' };
  const onlyIn = (one: UsedPass, other: UsedPass): { pass: string; setting: string }[] =>
    one.settings.filter((setting) => !other.settings.includes(setting)).map((setting) => ({ pass: one.name, setting }));
  const settings = [...onlyIn(a, b), ...onlyIn(b, a)];
  if (settings.length > 0) return { kind: 'settings', settings };
  if ([...a.subpasses, ...b.subpasses].some(({ samples }) => samples)) return { kind: 'implicit-resolve' };
  const counting = [first, ...between, second].find((position) => view.at(position).sideEffects === true);
  if (counting !== undefined) return { kind: 'side-effects', pass: view.name(counting) };
  const inTiles = view.resources.find(
    ({ inTileMemory, touches }) =>
      inTileMemory && (touches[0] ?? Infinity) <= second && (touches.at(-1) ?? -1) >= first,
  );
  if (inTiles) return { kind: 'tile-binding', resource: inTiles.name };
  return certainty.hiddenUse(span) ?? certainty.batchBetween(span);
}

/** A write to a buffer that would no longer wait for an earlier use of it. */
function unlistedWrite(view: FrameView, members: number[], { span, between }: Split): Doubt | undefined {
  const writer = [...between, span[1]]
    .map((position) => view.at(position))
    .find(({ writesAfter = -1 }) => writesAfter >= (members[0] as number));
  return writer && { kind: 'buffer-hazard', pass: writer.name, user: view.name(writer.writesAfter as number) };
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
  const groups = new Map<number, Joined & { deferred: UsedBarrier[] }>();
  for (const split of splits) {
    const { span, resumed, between, order, passed } = split;
    const [first, second] = span;
    const earlier = groups.get(first) ?? { ...alone(auditor, first), deferred: [] };
    const { members, deferred } = earlier;
    const { joined, savedBytes, ops, unloads, doubt } = join(auditor, earlier, second);
    const gap = closeGap(view, { members, second, between, passed, deferred });
    const draws = joinDraws(view, members, second, gap.needsSubpass);
    const newTargets = resolves.flatMap(([store, target]) => (store.pass === second ? [target] : []));
    const clashes =
      (order && settled.some(([start, end]) => start <= second && first <= end)) ||
      !fitWith(view, [...view.accessesOf(second), ...newTargets], members);
    const certain = auditor.report({
      kind: 'split-pass',
      at: resumed[0] as Access,
      others: [first],
      reaches: [first, ...between, second].flatMap((position) => view.accessesOf(position)),
      unloads,
      reorders: true,
      bytes: savedBytes,
      reasons: [
        {
          kind: 'loaded-again',
          pass: view.name(first),
          resources: resumed.map(({ part }) => part.name),
          reader: view.name(second),
        },
      ],
      changes: [order, ...draws.changes, ops, ...gap.changes],
      doubt:
        doubt ||
        doubtAbout(auditor, split) ||
        unlistedWrite(view, members, split) ||
        gap.doubt ||
        draws.doubt ||
        (clashes && { kind: 'other-finding' }),
    });
    if (!certain) continue;
    if (order) settled.push(span);
    groups.set(second, { ...joined, deferred: gap.deferred });
  }
}
