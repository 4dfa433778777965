// Puts the library's commands to the rules of tile memory.
import type { TileKitError } from '../../base/tilekit-error.js';
import { errorOf } from '../../tile-memory/fault-text.js';
import type { Place, Residents, TileContents } from '../../tile-memory/tile-contents.js';
import type { Action, Region } from '../commands/recorded-commands.js';
import { wholeOf } from '../memory/parts.js';
import type { Placement, Resource } from '../memory/resource-records.js';
import { regionsIn } from './coverage.js';

const READ_BY_CODE =
  "It is named in writes, and the shader's code also reads it. If that only reads back what the shader has written, name it in scratch too.";

export const RESIDENTS: Residents<Resource> = {
  rangeOf({ placement }) {
    const { offset, size } = placement as Placement;
    return [offset, offset + size];
  },
  subjectOf: ({ label }) => label,
  regionsOf: (resource) => regionsIn({ part: wholeOf(resource) }),
  shareBytes: (a, b) => a.aliases && b.aliases,
};

function placesOf<T extends Region>(regions: T[]): (T & Place<Resource>)[] {
  return regions.flatMap((each) => {
    const { resource } = each.part;
    return resource.placement ? regionsIn(each).map((region) => ({ ...each, resource, region })) : [];
  });
}

/** Whether it is in tile memory, and has nothing of its own there. */
export function isGone(contents: TileContents<Resource>, resource: Resource): boolean {
  return resource.placement !== undefined && !contents.holdsAny(resource);
}

/** Gives the error for the first thing that the action reads and does not find. `label` names it in messages. */
export function runAction(contents: TileContents<Resource>, action: Action, label: string): TileKitError | undefined {
  const isStencil = ({ part }: Region): boolean => part.aspect === 1;
  const [loss] = contents.run(
    {
      bound: action.bound?.size ?? 0,
      drops: placesOf(action.drops).map((place) => ({
        ...place,
        cause: { kind: 'not-loaded', command: label, op: isStencil(place) ? 'stencilLoad' : 'load', value: 'dontCare' },
      })),
      reads: placesOf(action.reads),
      writes: placesOf(action.writes),
      discards: placesOf(action.discards).map((place) => ({
        ...place,
        cause: { kind: 'not-stored', command: label, op: isStencil(place) ? 'stencilStore' : 'store', value: 'store' },
      })),
      // Naming a resource that holds nothing claims its range, since it is given a layout or scrambled first.
      claims: action.resources.filter(
        (resource) => isGone(contents, resource) && !action.reads.some(({ part }) => part.resource === resource),
      ),
    },
    label,
  );
  if (!loss) return undefined;
  const { read, cause } = loss;
  const fault = { kind: 'contents-lost', resource: read.part.label, command: label, cause } as const;
  return errorOf(fault, read.inferred ? READ_BY_CODE : undefined);
}
