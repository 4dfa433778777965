// A plan's tables of placed resources and of passes. They stay short on a frame of any size; the JSON has every row.
import { sum } from '../../base/numbers.js';
import { formatBytes, formatSize } from '../../base/words.js';
import type { PlacedResource, Plan, PlannedPass } from '../../plan/plan.js';
import { type Table, withoutEmptyColumns } from './blocks.js';
import { foldedName, foldRows, MAX_ROWS, stem } from './folding.js';
import { type ShortNames, shortNames } from './names.js';

export type Placed = PlacedResource & { name: string };

export function planNames({ passes, resources }: Plan): ShortNames {
  return shortNames([...passes.map(({ name }) => name), ...Object.keys(resources)]);
}

export function placedResources({ resources }: Plan): Placed[] {
  return Object.entries(resources).flatMap(([name, resource]) => ('offset' in resource ? [{ ...resource, name }] : []));
}

function savedBy(resources: Placed[]): string {
  const added = resources.filter(({ inTileMemory }) => !inTileMemory);
  return added.length > 0 ? formatBytes(sum(added.map(({ traffic }) => traffic))) : 'already';
}

/** Such as `gbuffer to lighting`: the first and last passes that use any of the resources. */
function describeLifetime(resources: Placed[], { passes }: Plan, names: ShortNames): string {
  const ends = resources.flatMap(({ lifetime }) => lifetime);
  const [first, last] = [Math.min(...ends), Math.max(...ends)].map((pass) => names.of(`${passes[pass]?.name}`));
  return first === last ? `${first}` : `${first} to ${last}`;
}

/** Past `most` rows, resources of like names that take turns in one place share a row. */
export function placedTable(plan: Plan, names: ShortNames, most: number = MAX_ROWS): Table {
  const all = placedResources(plan);
  const likeness = ({ name, allocation, offset, size }: Placed): string =>
    all.length > most ? [stem(name), allocation, offset, size].join() : name;
  const { rows, rest } = foldRows(all, most, likeness, ({ traffic }) => traffic);
  const cells = rows.map((row) => [
    foldedName(names.of(row[0].name), row.length),
    `#${row[0].allocation}`,
    `${row[0].offset}`,
    formatBytes(row[0].size),
    savedBy(row),
    describeLifetime(row, plan, names),
  ]);
  if (rest.length > 0) cells.push([`${rest.length} more`, '', '', '', savedBy(rest), '']);
  return {
    title: 'In tile memory',
    header: ['Resource', 'Allocation', 'Offset', 'Size', 'Saves', 'In use'],
    rows: cells,
    foot:
      rows.some((row) => row.length > 1) &&
      'The resources of one row take turns in its place, and their savings are added up.',
  };
}

const addedTiles = (pass: PlannedPass): number => pass.tileCount - pass.tileCountWithoutReserve;

/** The cells after the pass's name. */
function passCells(pass: PlannedPass): string[] {
  const binds = pass.allocation === null ? '-' : `#${pass.allocation}, ${formatBytes(pass.reserve)}`;
  const [tile] = pass.tiles;
  if (!tile) return [binds, pass.kind, '-', '-'];
  const added = addedTiles(pass);
  return [binds, formatSize(tile.tileSize), `${pass.tileCount}`, added > 0 ? `+${added}` : `${added || '-'}`];
}

/** Above any pass's own count, so that a tile which the plan adds outweighs all those that were there. */
const WEIGHT_OF_AN_ADDED_TILE = 2 ** 20;

/** Where rows must go, the main pass stays, then those to which the plan adds most tiles, then those with most. */
function importanceOf(pass: PlannedPass): number {
  return pass.main ? Number.MAX_SAFE_INTEGER : addedTiles(pass) * WEIGHT_OF_AN_ADDED_TILE + pass.tileCount;
}

export function passTable({ passes }: Plan, names: ShortNames, most: number = MAX_ROWS): Table {
  const likeness = (pass: PlannedPass): string => [stem(pass.name), pass.main, passCells(pass)].join();
  const { rows, rest } = foldRows(passes, most, likeness, importanceOf);
  return withoutEmptyColumns({
    title: 'Passes',
    header: ['Pass', 'Binds', 'Tile size', 'Tiles', 'Added by the plan'],
    rows: rows.map(([pass, ...like]) => [
      foldedName(`${names.of(pass.name)}${pass.main ? ' (main)' : ''}`, 1 + like.length),
      ...passCells(pass),
    ]),
    foot: rest.length > 0 && `And ${rest.length} more passes, which --html and --json list.`,
  });
}
