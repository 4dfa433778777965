// What each pass moves to and from memory, for `plan` and `audit` alike. docs/formats.md gives the rules.
import { sum } from '../../base/numbers.js';
import type { Access, FrameGraph, UsedResource } from '../graph.js';

export interface Traffic {
  /** By attachments. */
  loadedBytes: number;
  storedBytes: number;
  /** By shaders, copies and clears. */
  readBytes: number;
  writtenBytes: number;
  /** All of those but loads of what is undefined, and stores and writes of what is not needed. */
  neededBytes: number;
}

export function trafficOf(accesses: readonly Access[]): Traffic {
  const moves = accesses.flatMap(({ read, write }) => [read, write]).filter((move) => move !== undefined);
  const total = (chosen: (move: (typeof moves)[number]) => boolean): number =>
    sum(moves.filter(chosen).map(({ bytes }) => bytes));
  return {
    loadedBytes: total(({ kind }) => kind === 'load'),
    storedBytes: total(({ kind }) => kind === 'store'),
    readBytes: total(({ kind }) => kind === 'read'),
    writtenBytes: total(({ kind }) => kind === 'write'),
    neededBytes: total((move) => ('needed' in move ? move.needed : move.defined || move.kind === 'read')),
  };
}

/** Each resource's accesses, in the order of the passes. */
export function accessesByResource({ resources, passes }: FrameGraph): Map<UsedResource, Access[]> {
  const found = new Map(resources.map((resource): [UsedResource, Access[]] => [resource, []]));
  for (const { accesses } of passes) for (const access of accesses) found.get(access.part.resource)?.push(access);
  return found;
}
