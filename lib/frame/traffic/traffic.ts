// What each pass moves to and from memory, for `plan` and `audit` alike. docs/formats.md gives the rules.
import { sum } from '../../base/numbers.js';
import type { Access, FrameGraph, Read, UsedResource, Write } from '../graph.js';

export interface Traffic {
  /** By attachments. */
  loadedBytes: number;
  storedBytes: number;
  /** By shaders, copies and clears. */
  readBytes: number;
  writtenBytes: number;
}

const movesIn = (accesses: readonly Access[]): (Read | Write)[] =>
  accesses.flatMap(({ read, write }) => [read, write]).filter((move) => move !== undefined);

export function trafficOf(accesses: readonly Access[]): Traffic {
  const moves = movesIn(accesses);
  const total = (wanted: (Read | Write)['kind']): number =>
    sum(moves.map(({ kind, bytes }) => (kind === wanted ? bytes : 0)));
  return {
    loadedBytes: total('load'),
    storedBytes: total('store'),
    readBytes: total('read'),
    writtenBytes: total('write'),
  };
}

/** The one figure for the traffic of a pass or a frame, in every report. */
export function movedBy({ loadedBytes, storedBytes, readBytes, writtenBytes }: Traffic): number {
  return loadedBytes + storedBytes + readBytes + writtenBytes;
}

/** What they move in ordinary memory, but for loads of what is undefined, and stores and writes of what is not needed. */
export function neededBytes(accesses: readonly Access[]): number {
  const isNeeded = (move: Read | Write): boolean =>
    'needed' in move ? move.needed : move.defined || move.kind === 'read';
  return sum(movesIn(accesses).map((move) => (isNeeded(move) ? move.ordinaryBytes : 0)));
}

/** Each resource's accesses, in the order of the passes. */
export function accessesByResource({ resources, passes }: FrameGraph): Map<UsedResource, Access[]> {
  const found = new Map(resources.map((resource): [UsedResource, Access[]] => [resource, []]));
  for (const { accesses } of passes) for (const access of accesses) found.get(access.part.resource)?.push(access);
  return found;
}
