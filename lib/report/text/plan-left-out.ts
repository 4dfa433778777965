// The resources that a plan leaves in ordinary memory, and why.
import { sum } from '../../base/numbers.js';
import { abridged, formatBytes, plural, sentence } from '../../base/words.js';
import { describeObstacle, groupByObstacle, type Obstacle } from '../../plan/obstacles.js';
import type { LeftOutResource, Plan } from '../../plan/plan.js';
import type { Table } from './blocks.js';
import { foldedName, foldRows, heaviest, MAX_ROWS, stem } from './folding.js';
import type { ShortNames } from './names.js';

const MAX_OBSTACLES = 8;
const NAMED_IN_A_ROW = 4;
const NAMED_IN_THE_FOOT = 2;

type LeftOut = LeftOutResource & { name: string };

interface Group {
  obstacle: Obstacle;
  items: LeftOut[];
}

const forgoneBy = (items: LeftOut[]): number => sum(items.map(({ forgoneBytes }) => forgoneBytes));

/** With no heap every resource has the same obstacle, so the table shows what a heap could save. */
function tableWithoutHeap(wouldSave: LeftOut[], names: ShortNames): Table {
  const likeness = ({ name, bytes }: LeftOut): string => [stem(name), bytes].join();
  const { rows, rest } = foldRows(wouldSave, MAX_ROWS, likeness, ({ forgoneBytes }) => forgoneBytes);
  const cells = rows.map((row) => [
    foldedName(names.of(row[0].name), row.length),
    formatBytes(row[0].bytes),
    formatBytes(forgoneBy(row)),
  ]);
  if (rest.length > 0) cells.push([`${rest.length} more`, '', formatBytes(forgoneBy(rest))]);
  return {
    title: 'Traffic between passes, which a tile heap could save',
    header: ['Resource', 'Size', 'Traffic'],
    rows: cells,
  };
}

/** A line that counts the resources which the table does not name. */
function countOfOthers(others: LeftOut[]): string | false {
  const saving = forgoneBy(others) > 0 ? formatBytes(forgoneBy(others)) : 'no traffic';
  return (
    others.length > 0 &&
    `${plural(others.length, 'other resource')} would save ${saving}; --json says why each is left out.`
  );
}

/** A row for each obstacle, the one that costs most first. Resources that would save nothing go in the foot. */
export function leftOutTable({ resources, heap, savedBytes }: Plan, names: ShortNames): Table {
  const all = Object.entries(resources)
    .flatMap(([name, resource]) => ('obstacle' in resource ? [{ name, ...resource }] : []))
    .sort((a, b) => b.forgoneBytes - a.forgoneBytes || b.bytes - a.bytes);
  const wouldSave = all.filter(({ forgoneBytes }) => forgoneBytes > 0);
  if (!heap.onDevice) return tableWithoutHeap(wouldSave, names);

  const cost = ({ items }: Group): number => forgoneBy(items);
  const costliestFirst = groupByObstacle(wouldSave).sort((a, b) => cost(b) - cost(a));
  const [inRows] = heaviest(costliestFirst, MAX_OBSTACLES, cost);

  // What would save nothing is only counted, unless it explains an empty plan or the user may want to overrule it.
  const worthNaming = all.filter(
    ({ forgoneBytes, obstacle }) => forgoneBytes === 0 && (savedBytes === 0 || obstacle.kind === 'external'),
  );
  const [inFoot] = heaviest(groupByObstacle(worthNaming), MAX_OBSTACLES, ({ items }) => items.length);

  const named = new Set([...inRows, ...inFoot].flatMap(({ items }) => items));
  const who = ({ items }: Group, most: number): string =>
    abridged(
      items.map(({ name }) => names.of(name)),
      most,
    );
  const why = ({ obstacle }: Group): string => sentence(describeObstacle(obstacle, names.quoted));
  return {
    title: 'In ordinary memory',
    header: ['Resources', 'Would save', 'Why not in tile memory'],
    rows: inRows.map((group) => [who(group, NAMED_IN_A_ROW), formatBytes(cost(group)), why(group)]),
    foot: [
      ...inFoot.map((group) => `${who(group, NAMED_IN_THE_FOOT)}: ${why(group)}`),
      countOfOthers(all.filter((item) => !named.has(item))),
    ],
  };
}
