// Finds room for the resources that a frame pins in tile memory, or says which of them cannot have it.

import { sum } from '../base/numbers.js';
import { TileKitError } from '../base/tilekit-error.js';
import { show } from '../base/validate.js';
import { formatBytes, listed, sentence } from '../base/words.js';
import type { FrameGraph } from '../frame/graph.js';
import { fitAll } from '../solver/fit-all.js';
import { withLifetimes } from '../solver/problem.js';
import type { Offsets } from '../solver/solve.js';
import type { Candidate } from './candidates.js';
import { describeLimit, describeObstacle, groupByObstacle, limitOf } from './obstacles.js';

/** A plan must keep its pins however short its time limit, so they get at least this long. */
const LEAST_TIME_MS = 2000;

const isPinned = ({ resource }: Candidate): boolean => resource.place === 'always';
const bytesOf = (pins: Candidate[]): number => sum(pins.map(({ size }) => size));
const namesOf = (pins: Candidate[]): string => listed(pins.map(({ resource }) => show(resource.name)));

/** Refuses the pins that could not hold even alone. `advice` ends the message. */
export function checkPinsAlone(candidates: Candidate[], advice: string = ''): void {
  const causes = groupByObstacle(candidates.filter(isPinned)).map(
    ({ obstacle, items }) =>
      `"place": "always" cannot hold for ${namesOf(items)}. ${sentence(describeObstacle(obstacle))}`,
  );
  if (causes.length > 0) throw new TileKitError('INVALID_FILE', [...causes, advice].join(' ').trim());
}

function conflictError(pins: Candidate[], cause: string): TileKitError {
  return new TileKitError(
    'INVALID_FILE',
    `"place": "always" cannot hold for all of ${namesOf(pins)}: ${cause}. Take it off one of them.`,
  );
}

/** Offsets at which all of `pins` fit, by their positions among `contenders`. */
function fitPins(
  pins: Candidate[],
  contenders: Candidate[],
  { passes }: FrameGraph,
  caps: number[],
  heapSize: number,
  deadline: number,
): Offsets {
  const timed = withLifetimes(pins);
  for (const [pass, cap] of caps.entries()) {
    const alive = timed
      .filter(({ first, last }) => first <= pass && pass <= last)
      .map(({ block }) => pins[block] as Candidate);
    if (bytesOf(alive) <= cap) continue;
    // Only those that matter are named: without any one of these, the others fit.
    const largest = [...alive].sort((a, b) => b.size - a.size);
    while (bytesOf(largest.slice(0, -1)) > cap) largest.pop();
    throw conflictError(
      alive.filter((pin) => largest.includes(pin)),
      `in ${show(passes[pass]?.name)} they take ${formatBytes(bytesOf(largest))} together, and ${describeLimit(limitOf(cap, heapSize))} holds ${formatBytes(cap)}`,
    );
  }
  const fit = fitAll(pins, caps, Math.max(deadline, performance.now() + LEAST_TIME_MS));
  if ('offsets' in fit)
    return new Map([...fit.offsets].map(([pin, offset]) => [contenders.indexOf(pins[pin] as Candidate), offset]));
  const room = describeLimit(limitOf(Math.min(...caps), heapSize));
  throw conflictError(
    fit.conflict.map((pin) => pins[pin] as Candidate),
    fit.proved
      ? `no offsets keep them apart within ${room}`
      : `no offsets for them within ${room} were found in the time limit`,
  );
}

/** Room for what the frame pins; and, if all of it fits beside that, for what the app already has in tile memory. */
export function placePins(
  contenders: Candidate[],
  ...setting: [graph: FrameGraph, caps: number[], heapSize: number, deadline: number]
): Offsets {
  const pins = contenders.filter(isPinned);
  const withApps = contenders.filter((candidate) => isPinned(candidate) || candidate.resource.inTileMemory);
  try {
    return fitPins(withApps, contenders, ...setting);
  } catch (error) {
    if (!(error instanceof TileKitError) || withApps.length === pins.length) throw error;
    return fitPins(pins, contenders, ...setting);
  }
}
