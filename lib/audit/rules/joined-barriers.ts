// Where all that happens between the draws of two passes goes once the two are one: the barriers and commands between
// them, the effects with which the first ends, and those with which the second begins.
import { groupBy } from '../../base/groups.js';
import type { Access, UsedBarrier, UsedPart, UsedPass } from '../../frame/graph.js';
import { overlap, samePart } from '../../frame/parts.js';
import { isReadOnlyLayout } from '../../model/description/layouts.js';
import { isLeftAlone } from '../../model/description/op-effects.js';
import { commandsIn, isDependency, isTransition, named } from '../effects.js';
import type { FrameView } from '../frame-view.js';
import type { Change, Side } from '../words/changes.js';
import type { Doubt } from '../words/doubts.js';

/** `nowhere` leaves a barrier out, `moved` sends it with the passes that are moved, and `stuck` has no safe place. */
type Place = Side | 'nowhere' | 'moved' | 'stuck';
type Placed = [barrier: UsedBarrier, place: Place];

export interface Gap {
  /** The passes that are one already, the pass that joins them, and those between, which are moved out of the way. */
  members: number[];
  second: number;
  between: number[];
  /** The one of the two that those then pass. */
  passed: number;
  /** What joining the members has put after them. */
  deferred: UsedBarrier[];
}

export interface ClosedGap {
  changes: (Change | false)[];
  doubt: Doubt | false;
  deferred: UsedBarrier[];
  /** An attachment changes its layout between the two, as only a further subpass lets it. */
  needsSubpass: boolean;
}

const SAMPLEABLE = /GENERAL|READ_ONLY/;

/** Whether an attachment can be written, in this layout, in every aspect that it can in the other. */
function allows(layout: string, other: string): boolean {
  return [false, true].every((stencil) => !isReadOnlyLayout(layout, stencil) || isReadOnlyLayout(other, stencil));
}

/** A transition may write memory, so it also bears on the images that share that. */
function usesOf(view: FrameView, passes: number[], part: UsedPart): Access[] {
  return passes
    .flatMap((position) => view.accessesOf(position))
    .filter((access) => overlap(access.part, part) || part.resource.aliases.includes(access.part.resource));
}

/** Whether the passes use it only as one attachment that they share, and it takes in no other mip or layer. */
function isShared(view: FrameView, { members, second }: Gap, part: UsedPart): boolean {
  const isAttached = (use: Access): boolean => use.by === 'attachment' && samePart(use.part, part);
  return [members, [second]]
    .map((passes) => usesOf(view, passes, part))
    .every((uses) => uses.length > 0 && uses.every(isAttached));
}

/** For a barrier that is no transition of a shared attachment. */
function placeOf(view: FrameView, gap: Gap, barrier: UsedBarrier): Place {
  const { part, from = '', to = '' } = barrier;
  // The frame leaves out textures, which a pass can be using only in a layout for sampling.
  if (!part && !isTransition(barrier)) return 'around';
  if (!part) return !SAMPLEABLE.test(from) ? 'before' : SAMPLEABLE.test(to) ? 'stuck' : 'after';
  if (isShared(view, gap, part)) return 'after';
  const [early, late, moved] = [gap.members, [gap.second], gap.between].map(
    (passes) => usesOf(view, passes, part).length > 0,
  );
  if (early && late) return isTransition(barrier) ? 'stuck' : 'around';
  if (moved && isTransition(barrier) && (gap.passed === gap.second ? late : early)) return 'stuck';
  return moved ? 'moved' : early ? 'after' : 'before';
}

/**
 * The transitions of one shared attachment count by what they come to. The joined pass has one layout for it, which
 * must allow all that either pass does, unless it has a subpass for each. Only if every aspect is `inUse` by the first is
 * it known to have a layout already.
 */
function placeTransitions(all: UsedBarrier[], bySubpass: boolean, inUse: boolean): Placed[] {
  const [first, last] = [all[0], all.at(-1)] as [UsedBarrier, UsedBarrier];
  // Transitions that do not follow on one another are of different mips, layers or aspects.
  if (all.slice(1).some(({ from }, index) => from !== 'UNDEFINED' && from !== all[index]?.to))
    return all.map((barrier) => [barrier, 'stuck']);
  const net = { ...first, to: last.to };
  const { from = '', to = '' } = net;
  const dropped = all.map((barrier): Placed => [barrier, 'nowhere']);
  if (from === 'UNDEFINED') return inUse ? dropped : all.map((barrier) => [barrier, 'stuck']);
  if (from === to || bySubpass) return [...dropped, [{ ...net, from: undefined, to: undefined }, 'after']];
  return [
    ...(all.length > 1 ? dropped : []),
    [net, allows(from, to) ? 'after' : allows(to, from) ? 'widened' : 'stuck'],
  ];
}

/** Even two passes that only read an image keep their order, if one of them changes its layout. */
function transitionsPassed(view: FrameView, { between, passed }: Gap): UsedBarrier[] {
  const ofPasses = (owners: number[], users: number[]): UsedBarrier[] =>
    owners
      .flatMap((position) => view.at(position).effects)
      .filter((effect) => isTransition(effect) && effect.part && usesOf(view, users, effect.part).length > 0);
  return [...ofPasses(between, [passed]), ...ofPasses([passed], between)];
}

/** A query is reset before anything writes it, and an event is set, or a result read, no sooner than it was. */
const isLeftOut = (command: string): boolean => !command.startsWith('vkCmd');
const sideOf = (command: string): Side =>
  command === 'vkCmdResetQueryPool' || isLeftOut(command) ? 'before' : 'after';
const isWait = (command: string): boolean => command.startsWith('vkCmdWaitEvents');

function placeCommand(command: string, outermost: boolean): Change {
  return isWait(command)
    ? { kind: 'replace-wait', command }
    : { kind: 'move-command', command, side: sideOf(command), outermost };
}

/** A command that would end up on the wrong side of one that must follow it. `inside` are those of the later passes. */
function misordered(commands: string[], inside: string[]): Doubt | false {
  const followers = (command: string, index: number): string[] => {
    if (command.startsWith('vkCmdSetEvent')) return inside.filter(isWait);
    return command === 'vkCmdCopyQueryPoolResults'
      ? commands.slice(index).filter((later) => sideOf(later) === 'before')
      : [];
  };
  const [found] = commands.flatMap((command, index) => followers(command, index).map((later) => ({ command, later })));
  return found !== undefined && { kind: 'command-order', ...found };
}

export function closeGap(view: FrameView, gap: Gap): ClosedGap {
  const { members, second, between, deferred } = gap;
  const first = members.at(-1) as number;
  const [leader, a, b] = [members[0] as number, first, second].map((position) => view.at(position)) as [
    UsedPass,
    UsedPass,
    UsedPass,
  ];
  const shared = ({ part }: UsedBarrier): boolean => part !== undefined && isShared(view, gap, part);
  const own = [...a.effects.filter(({ at }) => at === 'end'), ...b.effects.filter(({ at }) => at === 'begin')];
  // The effects of a pass that another finding drops have become barriers and commands.
  const recorded = view.passes
    .slice(first + 1, second + 1)
    .flatMap(({ barriers, effects }, index) =>
      view.isDropped(first + 1 + index) ? [...barriers, ...effects] : barriers,
    );
  // What was put after the members stays there, unless the second pass now comes between.
  const isCrossed = ({ part, command }: UsedBarrier): boolean =>
    !command && (!part || usesOf(view, [second], part).length > 0);
  // The first pass's other attachments keep their final layouts.
  const barriers = [
    ...deferred.filter(isCrossed),
    ...a.effects.filter((effect) => effect.at === 'end' && isTransition(effect) && effect.part && isCrossed(effect)),
    ...recorded.filter(({ command }) => !command),
    ...b.effects.filter((effect) => effect.at === 'begin' && isTransition(effect)),
  ];
  const endsAsSecond =
    !leader.dynamicRendering && [...leader.effects, ...a.effects, ...b.effects].some(({ command }) => !command);
  const chains = [
    ...groupBy(
      barriers.filter((barrier) => isTransition(barrier) && shared(barrier)),
      ({ part }) => part?.name,
    ).values(),
  ];
  const placed = barriers.flatMap((barrier): Placed[] => {
    const chain = chains.find((each) => each.includes(barrier));
    if (!chain) return [[barrier, placeOf(view, gap, barrier)]];
    const inUse = usesOf(view, members, barrier.part as UsedPart).every(
      ({ flows }) => !flows.some(({ ops }) => isLeftAlone(ops)),
    );
    return chain[0] === barrier ? placeTransitions(chain, endsAsSecond, inUse || endsAsSecond) : [];
  });
  // Textures are not told apart, so one that leaves a layout for sampling may be the one that then returns to it.
  const leaving = placed.findIndex(([{ part }, place]) => !part && place === 'after');
  for (const entry of leaving < 0 ? [] : placed.slice(leaving))
    if (!entry[0].part && entry[1] === 'before') entry[1] = 'stuck';
  const commands = commandsIn(recorded);
  // Or it may be the one that is then copied.
  if (leaving >= 0 && commands.some(isLeftOut)) (placed[leaving] as Placed)[1] = 'stuck';
  for (const effect of transitionsPassed(view, gap)) placed.push([effect, 'stuck']);

  const at = (wanted: Place): UsedBarrier[] => placed.flatMap(([barrier, place]) => (place === wanted ? barrier : []));
  const sides = (['before', 'widened', 'after', 'around'] as const).filter((side) => at(side).length > 0);
  const inside = commandsIn([...between, second].flatMap((position) => view.at(position).effects));
  return {
    changes: [
      between.length > 0 && { kind: 'take-barriers-along', barriers: at('moved').map(named) },
      ...sides.map((side): Change => ({ kind: 'move-barriers', side, barriers: at(side).map(named) })),
      at('nowhere').length > 0 && { kind: 'drop-barriers', barriers: at('nowhere').map(named) },
      own.some(isDependency) && { kind: 'keep-dependencies' },
      endsAsSecond && { kind: 'end-as', pass: b.name },
      ...commands.map((command) => placeCommand(command, between.length > 0)),
      commandsIn(b.effects).length > 0 && { kind: 'keep-commands', commands: commandsIn(b.effects) },
    ],
    doubt:
      (at('stuck').length > 0 && { kind: 'transition-between', barriers: at('stuck').map(named) }) ||
      misordered([...commandsIn(deferred), ...commands], inside),
    deferred: [
      ...deferred.filter((barrier) => !isCrossed(barrier) && !(barrier.command && commands.includes(barrier.command))),
      ...at('after').filter(isTransition),
      ...recorded.filter(({ command }) => command && sideOf(command) === 'after'),
    ],
    needsSubpass: endsAsSecond && chains.some((chain) => chain[0]?.from !== chain.at(-1)?.to),
  };
}
