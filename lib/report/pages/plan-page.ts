import { type Markup, markup } from '../../base/markup.js';
import { plural } from '../../base/words.js';
import type { PassDescription } from '../../model/description/pass.js';
import type { TileDevice } from '../../model/profiles/device.js';
import type { Plan, PlannedPass } from '../../plan/plan.js';
import type { RunResult } from '../../plan/run-result.js';
import { heapPicture } from '../pictures/heap-picture.js';
import { MAX_ROWS } from '../text/folding.js';
import type { ShortNames } from '../text/names.js';
import { planHeadline, warningTable } from '../text/plan.js';
import { changeTable, mergeTable } from '../text/plan-changes.js';
import { leftOutTable } from '../text/plan-left-out.js';
import { passTable, placedTable, planNames } from '../text/plan-tables.js';
import { misuseBlocks } from '../text/problems.js';
import { runHeadline, timeTable } from '../text/run.js';
import type { ReportOptions } from '../text/saving.js';
import { figure, fold, foldedAndWhole, grid, section, words } from './page.js';
import { countChart, passFigure } from './pass-figures.js';

/** Besides the main pass, only this many are pictured: those that pay the most tiles for the reserve. */
const MAX_PICTURED = 3;

const price = ({ tileCount, tileCountWithoutReserve }: PlannedPass): number => tileCount - tileCountWithoutReserve;

function tileGrids({ passes, profile }: Plan, device: TileDevice | undefined): Markup | false {
  const paying = passes.filter((pass) => !pass.main && price(pass) > 0).sort((a, b) => price(b) - price(a));
  const pictured = [...passes.filter(({ main, tileCount }) => main && tileCount > 1), ...paying.slice(0, MAX_PICTURED)];
  const figures = pictured.map(({ name, description, tiles, main }) => {
    const pass = { ...(description as PassDescription), reserve: tiles[0]?.reserve };
    const chart = main && countChart({ pass, profile, source: tiles[0]?.source, suggestions: [] }, device);
    return passFigure(name, pass, tiles, chart);
  });
  return figures.length > 0 && fold('Tile grids', plural(figures.length, 'pass', 'passes'), figures);
}

/** An image that a run drew. */
export interface PagePicture {
  name: string;
  png: Uint8Array;
}

const PATTERN_NOTE = markup`<p class="key">A pass with no shaders of its own draws a test pattern, made from all that it reads.</p>`;

function pictureSection(pictures: PagePicture[]): Markup | false {
  const images = pictures.map(({ name, png }) => {
    const data = btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(''));
    return markup`<div class="picture"><img alt="${name}" src="data:image/png;base64,${data}"><p class="key">${name}</p></div>`;
  });
  return images.length > 0 && section('What the frame drew', figure(...images), PATTERN_NOTE);
}

/** The heap, and a table of what is in it, each row linked to its box. */
function heapSection(plan: Plan, names: ShortNames): Markup | undefined {
  const picture = heapPicture(plan, names);
  const table = placedTable(plan, names, Infinity);
  const rows = grid(table, (contents, row, column) =>
    column === 0 ? markup`<a href="#place-${row}">${contents}</a>` : contents,
  );
  const { length } = table.rows;
  return (
    picture &&
    section(
      table.title,
      picture,
      length > MAX_ROWS ? fold('Offsets and savings', plural(length, 'resource'), rows) : rows,
    )
  );
}

/** What came of the run, if there was one; the saving and its price; the heap; and then the details. */
export function planPage(
  plan: Plan | RunResult,
  device: TileDevice | undefined,
  options: ReportOptions,
  pictures: PagePicture[],
): unknown[] {
  const run = 'executed' in plan ? plan : undefined;
  const names = planNames(plan);
  return [
    words([...misuseBlocks(plan), run && runHeadline(run), planHeadline(plan, options), warningTable(plan, names)]),
    pictureSection(pictures),
    run?.timing?.passes && section(timeTable(run).title, foldedAndWhole(timeTable(run), timeTable(run, Infinity))),
    heapSection(plan, names),
    words([changeTable(plan, names, Infinity), mergeTable(plan, names), leftOutTable(plan, names)]),
    fold('Passes', `${plan.passes.length}`, grid(passTable(plan, names, Infinity))),
    tileGrids(plan, device),
    names.note && markup`<p class="key">${names.note}</p>`,
  ];
}
