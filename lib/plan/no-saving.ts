// Why a plan saves nothing.

import { sum } from '../base/numbers.js';
import { show } from '../base/validate.js';
import { abridged, formatBytes } from '../base/words.js';
import { movedBy, neededBytes, trafficOf } from '../frame/traffic/traffic.js';
import type { Candidate } from './candidates.js';
import { describeObstacle, groupByObstacle } from './obstacles.js';

const MOST_REASONS = 3;
const MOST_NAMED = 2;

const namesOf = (items: Candidate[]): string =>
  abridged(
    items.map(({ resource }) => show(resource.name)),
    MOST_NAMED,
  );

/** What a resource that the app has in tile memory saves there. */
export const savedAlready = ({ resource, accesses }: Candidate): number =>
  resource.inTileMemory ? neededBytes(accesses) : 0;

/** The obstacles that keep the most traffic out of tile memory. */
export function whyNothingIsSaved(candidates: Candidate[]): string {
  const causes = groupByObstacle(candidates)
    .map((group) => ({ ...group, bytes: movedBy(trafficOf(group.items.flatMap(({ accesses }) => accesses))) }))
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes)
    .slice(0, MOST_REASONS)
    .map(
      ({ obstacle, items, bytes }) =>
        `${namesOf(items)} (${formatBytes(bytes)} a frame): ${describeObstacle(obstacle)}.`,
    );
  const saving = candidates.filter(savedAlready);
  const lead =
    saving.length > 0
      ? `The app already saves ${formatBytes(sum(saving.map(savedAlready)))} a frame with ${namesOf(saving)} in tile memory, and this plan adds nothing to that.`
      : 'No resource that would save traffic can go in tile memory.';
  return [lead, ...causes].join(' ');
}
