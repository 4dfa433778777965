import { sum } from '../base/numbers.js';
import { type Block, Problem, splitByTime } from './problem.js';
import { Search } from './search.js';

export interface Solution {
  /** The offset of each block that is placed, by its position. */
  offsets: Map<number, number>;
  weight: number;
  upperBound: number;
}

/**
 * Places blocks for the greatest weight, so that those alive together do not overlap and no pass binds more than its
 * cap. Each must fit alone. `deadline` is on the clock of `performance.now()`.
 */
export function solve(blocks: readonly Block[], caps: readonly number[], deadline: number): Solution {
  const timed = blocks.map((block, index) => ({
    ...block,
    block: index,
    first: block.touches[0] as number,
    last: block.touches.at(-1) as number,
  }));
  const searches = splitByTime(timed).map((group) => new Search(new Problem(group, caps), deadline));
  for (
    let open = searches;
    open.length > 0 && performance.now() < deadline;
    open = open.filter(({ proved }) => !proved)
  ) {
    for (const search of open) if (!search.proved && performance.now() < deadline) search.round();
  }
  return {
    offsets: new Map(
      searches.flatMap(({ layout, problem }) =>
        [...layout].map(([{ block }, offset]): [number, number] => [block, offset * problem.unit]),
      ),
    ),
    weight: sum(searches.map(({ weight, problem }) => weight * problem.weightUnit)),
    upperBound: sum(searches.map(({ bound, weight, problem }) => Math.max(bound, weight) * problem.weightUnit)),
  };
}
