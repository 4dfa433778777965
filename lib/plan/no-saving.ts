// Why a plan saves nothing.
import { show } from '../base/validate.js';
import { abridged, formatBytes } from '../base/words.js';
import type { Access } from '../frame/graph.js';
import { trafficOf } from '../frame/traffic/traffic.js';
import type { Candidate } from './candidates.js';
import { describeObstacle, groupByObstacle } from './obstacles.js';

const MOST_REASONS = 3;
const MOST_NAMED = 2;

export function movedBytes(accesses: readonly Access[]): number {
  const { loadedBytes, storedBytes, readBytes, writtenBytes } = trafficOf(accesses);
  return loadedBytes + storedBytes + readBytes + writtenBytes;
}

/** The obstacles that keep the most traffic out of tile memory. */
export function whyNothingIsSaved(candidates: Candidate[]): string {
  const causes = groupByObstacle(candidates)
    .map((group) => ({ ...group, bytes: movedBytes(group.items.flatMap(({ accesses }) => accesses)) }))
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes)
    .slice(0, MOST_REASONS)
    .map(({ obstacle, items, bytes }) => {
      const names = items.map(({ resource }) => show(resource.name));
      return `${abridged(names, MOST_NAMED)} (${formatBytes(bytes)} a frame): ${describeObstacle(obstacle)}.`;
    });
  return ['No resource that would save traffic can go in tile memory.', ...causes].join(' ');
}
