// What lies between the passes of a frame, and what is in force around each.
import { united } from '../../follower/state/unmodelled.js';
import type { Resource } from '../../follower/steps/resources.js';
import { type Barrier, type Effect, isPass, type Mark, type PassStep, type Step } from '../../follower/steps/steps.js';
import type { FrameBarrier, FrameEffect, FramePass } from '../../frame/frame.js';
import { MAX_BARRIERS } from '../../frame/parse/context.js';
import { BufferHazards } from '../frames/buffer-hazards.js';
import type { ResourceTable } from './resource-table.js';

const LEFT_OUT: Barrier = { command: 'the transfers that no pass depends on' };
const COPY_QUERIES: Barrier = { command: 'vkCmdCopyQueryPoolResults' };
const TOO_MANY = [`more than ${MAX_BARRIERS} different barriers`];

export interface Surroundings {
  /** Between the pass before and this one. What follows the last pass comes before the first, in the next frame. */
  barriers: Barrier[];
  unmodelledBefore: readonly string[];
  /** A query is open during some of it. */
  queried: boolean;
  /** A later barrier waits for what it may have written by address. */
  awaited: boolean;
  /** The last earlier pass, counted among those that are kept, that it waits for over a buffer which either may write. */
  writesAfter: number | undefined;
}

/** For each pass that `isKept`, in order. */
export function surroundingsOf(
  steps: Step[],
  isKept: (step: PassStep) => boolean,
  aliases: Map<Resource, Resource[]>,
): Map<PassStep, Surroundings> {
  const all = new Map<PassStep, Surroundings>();
  let [queries, awaited] = [0, 0];
  let barriers: Barrier[] = [];
  let unmodelled: readonly string[] = [];
  const hazards = new BufferHazards(steps, aliases);
  const count = ({ query }: Mark): void => {
    queries = Math.max(0, queries + (query ?? 0));
  };
  for (const step of steps) {
    if (step.kind === 'mark') {
      count(step);
      for (const barrier of step.barriers ?? []) {
        barriers.push(barrier);
        hazards.depend(barrier);
      }
      if (step.waitsForAddresses) awaited = all.size;
    }
    if (!isPass(step) || !isKept(step)) {
      if (step.kind === 'transfer') barriers.push(step.op === 'copyQueries' ? COPY_QUERIES : LEFT_OUT);
      if ('unmodelled' in step) unmodelled = united(unmodelled, step.unmodelled);
      continue;
    }
    const inside = step.kind === 'render' ? step.marks : [];
    all.set(step, {
      barriers,
      unmodelledBefore: unmodelled,
      queried: queries > 0 || inside.some(({ query }) => query),
      awaited: false,
      writesAfter: hazards.add(step, all.size),
    });
    inside.forEach(count);
    [barriers, unmodelled] = [[], []];
  }
  const list = [...all.values()];
  for (const each of list.slice(0, awaited)) each.awaited = true;
  if (list[0]) list[0].unmodelledBefore = united(list[0].unmodelledBefore, unmodelled);
  return all;
}

/** Those on resources that the frame leaves out are told apart by their layouts alone. */
function distinct<T extends Barrier>(barriers: T[], table: ResourceTable): (FrameBarrier & Omit<T, keyof Barrier>)[] {
  const found = new Map<string, FrameBarrier & Omit<T, keyof Barrier>>();
  for (const { command, part, from, to, ...rest } of barriers) {
    const resource = part && table.nameIfUsed(part.image) !== undefined && table.name(part);
    const barrier = {
      ...rest,
      ...(command && { command }),
      ...(resource && { resource }),
      ...(from && to && { from, to }),
    };
    found.set(JSON.stringify(barrier), barrier);
  }
  return [...found.values()];
}

/** Of the barriers inside a pass only the commands are kept, since a dependency stands for the others. */
function effectsOf(step: PassStep): Effect[] {
  if (step.kind !== 'render') return [];
  const commands = step.marks.flatMap(({ barriers = [] }) => barriers).filter(({ command }) => command);
  return [...step.effects, ...commands.map((command): Effect => ({ ...command, at: 'inside' }))];
}

export function effectKeys(step: PassStep, table: ResourceTable): Pick<FramePass, 'effects'> {
  const effects: FrameEffect[] = distinct(effectsOf(step), table);
  return effects.length > 0 ? { effects } : {};
}

export function barrierKeys(
  around: Surroundings,
  table: ResourceTable,
): Pick<FramePass, 'barriers' | 'unmodelledBefore'> {
  const barriers = distinct(around.barriers, table);
  return {
    ...(barriers.length > 0 && { barriers: barriers.slice(0, MAX_BARRIERS) }),
    ...(barriers.length > MAX_BARRIERS && { unmodelledBefore: united(TOO_MANY, around.unmodelledBefore) }),
  };
}
