// Results as self-contained pages and pictures.
import type { Audit } from '../../audit/audit.js';
import { writeUp } from '../../base/markup.js';
import { invalid } from '../../base/tilekit-error.js';
import { list, numberIn, optional, record, text } from '../../base/validate.js';
import { plural } from '../../base/words.js';
import { type DeviceChoice, resolveDevice, type TileDevice } from '../../model/profiles/device.js';
import type { ExtentInput, GridTile } from '../../model/rules/grid.js';
import type { TileAdvice } from '../../model/sizes/advice.js';
import type { DensityMap } from '../../model/sizes/density.js';
import type { Plan } from '../../plan/plan.js';
import type { RunResult } from '../../plan/run-result.js';
import type { Trace } from '../../trace/trace.js';
import { densityPicture } from '../pictures/density-picture.js';
import { gridPicture } from '../pictures/grid-picture.js';
import { misuseBlocks } from '../text/problems.js';
import { MAX_HZ, type ReportOptions } from '../text/saving.js';
import { tilesBlocks } from '../text/tiles.js';
import { auditPage } from './audit-page.js';
import { execBlocks } from './exec-page.js';
import { figure, fold, page, words } from './page.js';
import { countChart } from './pass-figures.js';
import { type PagePicture, planPage } from './plan-page.js';
import { tracePage } from './trace-page.js';

export interface PageOptions extends ReportOptions {
  title?: string;
  /** The device behind the result, which is asked again for the chart of tile counts. A built-in one need not be given. */
  device?: DeviceChoice;
  /** Sentences for the foot of the page, such as the notes of `importCapture`. */
  notes?: readonly string[];
  /** For the page of a run: the images that it drew, as PNG files. */
  pictures?: readonly PagePicture[];
}

interface CheckedOptions extends ReportOptions {
  device: TileDevice | undefined;
  pictures: PagePicture[];
}

const MAX_NOTES = 10_000;
const MAX_PICTURES = 64;

function picture(value: unknown, what: string): PagePicture {
  const { name, png } = record(value, what, ['name', 'png']);
  if (!(png instanceof Uint8Array)) throw invalid(`${what}.png must be the bytes of a PNG file, as a Uint8Array.`);
  return { name: text(name, `${what}.name`), png };
}

function write(
  source: string,
  result: unknown,
  defaultTitle: string,
  options: PageOptions,
  body: (options: CheckedOptions) => unknown[],
): string {
  const given = record(options, 'The options', ['title', 'device', 'notes', 'refreshHz', 'pictures']);
  const refreshHz = optional(given.refreshHz, 'refreshHz', (value, what) => numberIn(value, what, 1, MAX_HZ));
  const pictures = list(given.pictures, 'pictures', MAX_PICTURES, picture);
  const device = optional(given.device, 'device', resolveDevice);
  const notes = list(given.notes, 'notes', MAX_NOTES, text);
  const foot = notes.length > 0 && fold('Notes', plural(notes.length, 'note'), words(notes));
  return writeUp(source, result, () =>
    page(optional(given.title, 'title', text) ?? defaultTitle, [body({ device, refreshHz, pictures }), foot]),
  );
}

export function tilesHtml(advice: TileAdvice & Pick<Plan, 'problems'>, options: PageOptions = {}): string {
  return write('adviseTiles()', advice, 'Tiles', options, ({ device }) => {
    const { pass, profile, tiles, suggestions, densityMap } = advice;
    const [summary, ...rest] = words(tilesBlocks(advice));
    const pictures = figure(
      ...tiles.map((tile) => gridPicture(pass, tile)),
      countChart({ pass, profile: profile.name, source: tiles[0]?.source, suggestions }, device),
    );
    return [
      words(misuseBlocks(advice)),
      summary,
      pictures,
      rest,
      densityMap && figure(densityPicture(densityMap, tiles[0])),
    ];
  });
}

/** Takes the result of `planFrame` or of `runFrame`. */
export function planHtml(plan: Plan | RunResult, options: PageOptions = {}): string {
  return write('planFrame() or runFrame()', plan, 'Frame plan', options, (given) =>
    planPage(plan, given.device, given, given.pictures),
  );
}

export function auditHtml(audit: Audit, options: PageOptions = {}): string {
  return write('auditFrame()', audit, 'Frame audit', options, (given) => auditPage(audit, given));
}

export function traceHtml(trace: Trace, options: PageOptions = {}): string {
  return write('parseTrace()', trace, 'Trace', options, ({ device }) => tracePage(trace, device));
}

/** Takes the result of `execProgram` or `execApp`, or the text or bytes of the file that `exec --report` wrote. */
export function execHtml(report: { checked: boolean } | string | Uint8Array, options: PageOptions = {}): string {
  const blocks = execBlocks(report);
  return write('execProgram()', blocks, 'Tile memory in a run', options, () => words(blocks));
}

/** The grid over an attachment, with partial tiles hatched, as an SVG document. */
export function gridSvg(size: ExtentInput, tile: GridTile): string {
  return gridPicture(size, tile).text;
}

/** A density map as an SVG document. With `tile`, the tile grid is drawn over it. */
export function densitySvg(map: DensityMap, tile?: GridTile): string {
  return writeUp('densityMap()', map, () => densityPicture(map, tile));
}
