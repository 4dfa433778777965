// The `Surface` lines of ovrgpuprofiler, whole or as people paste them. docs/trace.md shows the forms.

import { sum } from '../../base/numbers.js';
import { sameSize } from '../../model/description/tile.js';
import { tileGrid } from '../../model/rules/grid.js';
import { type Column, type Execution, isEdge, isPossible, type SurfaceShape } from '../surfaces/shape.js';
import type { TraceSink } from './source.js';

const MODES = ['Direct', 'HwBinning', 'SwBinning', 'HwDirect'];

/** A number and a bar, after any log's prefix. */
const NUMBERED = /\bSurface ?(\d+) ?\|/;
/** A paste that has lost its bars or its first column. So may prose begin, and so a fault in it is not reported. */
const BARE = /^[ >|`*\uFFFD]*(?:Surface ?\d+:? |\d+ ?\| ?)?(?=\d+ ?x ?\d+)/;

const SIZE = /^[ |]*(\d+) ?x ?(\d+)(?= ?\|| (?!bins?\b)|$)/;
const COLUMNS = {
  color: /\bcolou?r (\d+) ?bit/,
  depth: /\bdepth (\d+) ?bit/,
  stencil: /\bstencil (\d+) ?bit/,
  samples: /\bMSAA (\d+)/,
  mode: /\bMode ?: ?(\d+)(?: ?\((\w{1,32})\))?/,
  bins: /\b(?:(\d+) )?(\d+) ?x ?(\d+)(?: ?x ?(\d+))? bins?\b/,
  binCount: /\b(\d+) bins?\b/,
  rendered: /\( ?(\d+) rendered ?\)/,
};
const TIME = /(?<=[ |])(\d{1,20}(?:\.\d+)?) ?ms\b/;
const STAGE = /\b([A-Z][\w/]{0,39})(?: ?: ?| )(\d{1,9}(?:\.\d+)?) ?ms/g;
const STAGE_LIST = new RegExp(`\\b\\d+ stages?\\b|${STAGE.source}`);
const ELLIPSIS = /\.\.\.|…/;
/** What an author leaves in place of a column, as in `[snip]`, or adds to one, as in `<-- the eye`. */
const REMARK = /\[[a-z ]+\]|<[a-z ]+>|\([a-z ]+\)|(?:<-|-+>|=>|[←→]|\/\/|#| - )[^|]*/gi;
const PUNCTUATION = /[ |,.…`*()[\]]/g;

/** The columns before the time. */
interface Head extends Pick<Execution, 'shape' | 'shapeKey' | 'rendered'> {
  /** Something in them was not understood. */
  damaged: boolean;
}

const MAX_HEADS = 256;
/** A list of stages that stops after a stage's name, or within its time. */
const DANGLING = /\b[A-Z][\w/]* ?:(?: ?[\d.]+ ?m?)? ?$/;
/** A line has lost stages if they explain less than this of the share of its time that they always did before. */
const LOST_STAGES = 0.75;

/** The share of an execution's time that its stages explain. */
const explained = ({ ms, stages }: Execution): number => (ms ? sum([...(stages?.values() ?? [])]) / ms : 1);

/** A surface, or what could not be read of it. `torn`: its text stops in the middle of its stages. */
type Read = (Execution & { torn: boolean }) | Fault;

function readHead(text: string): Head | undefined {
  const size = SIZE.exec(text);
  const [width, height] = [Number(size?.[1]), Number(size?.[2])];
  if (!size || !isEdge(width) || !isEdge(height)) return undefined;
  let rest = text.slice(size[0].length);
  const columns = Object.values(COLUMNS).map((pattern) => {
    const found = pattern.exec(rest);
    rest = rest.replace(pattern, '');
    return found?.slice(1);
  });
  const [color, depth, stencil, samples, modeColumn, binColumn, binCount, rendered] = columns;
  const mode = modeColumn ? (MODES[Number(modeColumn[0])] ?? modeColumn[1] ?? `${modeColumn[0]}`) : null;
  const [across = 0, down = 0, slices] = binColumn?.slice(1).filter(Boolean).map(Number) ?? [];
  const tile = { width: across, height: down, ...(slices !== undefined && { depth: slices }) };
  const direct = mode?.endsWith('Direct');
  const tiled = !direct && Object.values(tile).every(isEdge);
  const present = { color, depth, samples, bins: tiled || direct };
  const stencilBits = Number(stencil?.[0] ?? 0);
  const shape: SurfaceShape = {
    width,
    height,
    colorBits: Number(color?.[0] ?? 0),
    depthBits: Number(depth?.[0] ?? 0),
    stencilBits: stencilBits === 64 || (!stencil && !depth) ? null : stencilBits,
    samples: Number(samples?.[0] ?? 0),
    mode,
    tileSize: tiled ? tile : null,
    bins: Number(
      binColumn?.[0] ?? binCount?.[0] ?? (tiled ? tileGrid({ width, height }, { tileSize: tile }).count : 0),
    ),
    missing: Object.entries(present).flatMap(([column, found]) => (found ? [] : [column as Column])),
  };
  const damaged =
    rest.replace(REMARK, '').replace(PUNCTUATION, '') !== '' || (binColumn !== undefined && !present.bins);
  return { shape, shapeKey: JSON.stringify(shape), rendered: rendered && Number(rendered[0]), damaged };
}

function readStages(list: string): Map<string, number> | undefined {
  const stages = new Map<string, number>();
  for (let found = STAGE.exec(list); found; found = STAGE.exec(list)) {
    const name = found[1] as string;
    stages.set(name, (stages.get(name) ?? 0) + Number(found[2]));
  }
  return stages.size > 0 ? stages : undefined;
}

/** Versions that print no mode show Direct as one bin of the surface's own size, with nothing to store. */
function withImpliedMode<T extends Execution>(execution: T): T {
  const { shape, stages } = execution;
  const isOneBin = shape.mode === null && shape.bins === 1 && shape.tileSize && sameSize(shape, shape.tileSize);
  if (!isOneBin || [...(stages?.keys() ?? [])].some((name) => name.startsWith('Store'))) return execution;
  const direct = { ...shape, mode: 'Direct', tileSize: null };
  return { ...execution, shape: direct, shapeKey: JSON.stringify(direct) };
}

/** What cannot be read of a line that starts like a surface. */
type Fault = 'size' | 'attachments' | 'bins' | 'time';

function faultOf({ missing }: SurfaceShape): Fault {
  if (missing.length === 0) return 'time';
  return missing[0] === 'bins' ? 'bins' : 'attachments';
}

export class SurfaceLines {
  /** A trace repeats a few heads without end. */
  readonly #heads = new Map<string, Head | undefined>();
  readonly #sink: TraceSink;
  #hasTimes = false;
  /** For each shape, how often it has come, and the least that `explained` has been. */
  readonly #seen = new Map<string, { count: number; least: number }>();
  /** The surfaces of a line that may be cut: the first, until the next shows; or the last, if the file ends there. */
  #first: Execution[] | undefined;
  #last: Execution | undefined;

  constructor(sink: TraceSink) {
    this.#sink = sink;
  }

  read(text: string, line: number, ended: boolean): void {
    if (this.#last && /\S/.test(text)) this.#pass(this.#last);
    const compute =
      text.includes('Compute') && /\bCompute\s*\d+\s*\|/.test(text) && TIME.exec(text.replace(/\s/g, ' '));
    if (compute) this.#sink.compute(Number(compute[1]));
    if (line > 1 && !text.includes('Surface') && !text.includes('MSAA')) return;
    const plain = text.replace(/\s{2,}|[^\S ]/g, ' ').replaceAll('×', 'x');
    const isNumbered = NUMBERED.test(plain);
    const surfaces = this.#surfacesOn(plain, line, ended);
    if (line === 1 && !isNumbered && !compute && (surfaces.length > 0 || STAGE_LIST.test(plain))) {
      this.#first = surfaces.filter((surface) => typeof surface !== 'string');
      return;
    }
    if (this.#first && isNumbered) this.#sink.problem(1, 'cut-start');
    if (surfaces.length > 0) this.#passFirst(!isNumbered);
    for (const surface of surfaces) {
      if (this.#last) this.#pass(this.#last);
      if (typeof surface === 'string') this.#sink.problem(line, ended ? surface : 'cut-off');
      else if (this.#mayBeCut(surface)) this.#last = surface;
      else this.#pass(surface);
    }
  }

  /** A last line that is cut is left out, unless it is a pass that the frame would otherwise lack, as in a paste of one. */
  finish(): void {
    this.#passFirst(true);
    const last = this.#last;
    if (!last) return;
    const isKnown = (this.#seen.get(last.shapeKey)?.count ?? 0) > 1;
    this.#sink.problem(last.line, isKnown ? 'cut-off' : 'no-stages');
    if (!isKnown) this.#pass({ ...last, stages: undefined });
  }

  #passFirst(isWhole: boolean): void {
    for (const surface of isWhole ? (this.#first ?? []) : []) this.#pass(surface);
    this.#first = undefined;
  }

  #mayBeCut(surface: Exclude<Read, Fault>): boolean {
    return surface.torn || explained(surface) < LOST_STAGES * (this.#seen.get(surface.shapeKey)?.least ?? 0);
  }

  #pass(execution: Execution): void {
    const { shapeKey, ms } = execution;
    if (this.#seen.size === MAX_HEADS) this.#seen.clear();
    const { count = 0, least = 1 } = this.#seen.get(shapeKey) ?? {};
    this.#seen.set(shapeKey, { count: count + 1, least: Math.min(explained(execution), least) });
    this.#last = undefined;
    this.#hasTimes ||= ms !== undefined;
    this.#sink.pass(execution);
  }

  /** A web page may have run several together. */
  #surfacesOn(plain: string, line: number, ended: boolean): Read[] {
    const [, ...parts] = plain.split(NUMBERED);
    const numbered = parts.flatMap((text, index) =>
      index % 2 ? [this.#readColumns(text, line, ended || index < parts.length - 1, Number(parts[index - 1]))] : [],
    );
    if (numbered.length > 0) return numbered;
    const start = /Surface|MSAA/.test(plain) && BARE.exec(plain);
    const bare = start && this.#readColumns(plain.slice(start[0].length), line, ended);
    return bare && typeof bare === 'object' ? [bare] : [];
  }

  #readColumns(text: string, line: number, ended: boolean, number?: number): Read {
    const listAt = STAGE_LIST.exec(text)?.index ?? text.length;
    const [columns, list] = [text.slice(0, listAt), text.slice(listAt)];
    const time = TIME.exec(columns);
    const headText = columns.slice(0, time?.index);
    if (this.#heads.size === MAX_HEADS) this.#heads.clear();
    if (!this.#heads.has(headText)) this.#heads.set(headText, readHead(headText));
    const head = this.#heads.get(headText);
    if (!head) return 'size';
    const { shape, shapeKey, rendered, damaged } = head;
    const hasEnd = ended || /ms[ `|]*$/.test(list);
    const stages = hasEnd ? readStages(list) : undefined;
    const isWhole = time && shape.missing.length === 0;
    const hasBins = !shape.missing.includes('bins');
    // Among lines with times, one that stops after its attachments was cut short.
    const isUntimed = !this.#hasTimes && shape.missing.every((column) => column === 'bins');
    const isWorthReading = time || stages || (ended && hasBins) || isUntimed;
    if (!isWorthReading || (damaged && !(isWhole && number !== undefined))) return faultOf(shape);
    const impossible = time !== null && !isPossible(Number(time[1]));
    const ms = time && !impossible ? Number(time[1]) : undefined;
    if (impossible) for (const name of stages?.keys() ?? []) stages?.set(name, Number.NaN);
    const torn = DANGLING.test(list) || (!hasEnd && list !== '' && !ELLIPSIS.test(list));
    const cutOff = !ended || torn || ELLIPSIS.test(list);
    return withImpliedMode({ line, number, shape, shapeKey, rendered, ms, impossible, stages, cutOff, torn });
  }
}
