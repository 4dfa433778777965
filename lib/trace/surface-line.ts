// One `Surface` line of ovrgpuprofiler. docs/formats.md shows the forms.
import { MAX_EDGE, type Size } from '../model/tile.js';

const MODES = ['Direct', 'HwBinning', 'SwBinning', 'HwDirect'];

/** What is the same each time that a surface is rendered. */
export interface SurfaceShape extends Size {
  colorBits: number;
  depthBits: number;
  /** Null where the profiler printed 64, which some versions do by mistake. */
  stencilBits: number | null;
  samples: number;
  /** Null in older versions, which print none. */
  mode: string | null;
  /** Null for a direct surface. `depth` is there only where it was printed. */
  tileSize: (Size & { depth?: number }) | null;
  bins: number;
}

export interface Execution {
  shape: SurfaceShape;
  rendered: number | undefined;
  ms: number;
  /** Absent where the list is missing or cut off. */
  stages: Map<string, number> | undefined;
}

/** At the start of a line, or after a log's prefix. */
const START = /^[\s\uFFFD]*Surface ?\s*\d|\bSurface\s+\d+\s*\|/;
const SIZE = /^(\d+) ?x ?(\d+)$/;
const FORMAT =
  /^color (\d+) ?bit, ?depth (\d+) ?bit(?:, ?stencil (\d+) ?bit)?, ?MSAA (\d+)(?:, ?Mode ?: ?(\d+)(?: ?\((\w{1,32})\))?)?/;
const BINS = /^(\d+) (\d+) ?x ?(\d+)(?: ?x ?(\d+))? bins?(?: ?\( ?(\d+) rendered ?\))?$/;
const TIME = /^(\d{1,9}(?:\.\d+)?) ?ms$/;
const STAGE = /\b([A-Za-z]\w{0,39}) ?: ?(\d{1,9}(?:\.\d+)?) ?ms/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colour codes begin with ESC
const COLOUR_CODE = /\x1b\[[\d;]*m/g;

const isEdge = (length: number): boolean => length >= 1 && length <= MAX_EDGE;

function readStages(field: string, ended: boolean): Map<string, number> | undefined {
  if (!ended && !field.endsWith('ms')) return undefined;
  const stages = new Map<string, number>();
  for (const [, name = '', ms] of field.matchAll(STAGE)) stages.set(name, (stages.get(name) ?? 0) + Number(ms));
  return stages.size > 0 ? stages : undefined;
}

/** The execution, or the part that cannot be read; undefined for a line that is no surface. */
export function readSurfaceLine(line: string, ended: boolean): Execution | string | undefined {
  if (!line.includes('Surface')) return undefined;
  const plain = line.replace(COLOUR_CODE, '').replace(/\s+/g, ' ');
  const start = plain.search(START);
  if (start < 0) return undefined;
  const [, ...fields] = plain
    .slice(start)
    .split('|')
    .map((field) => field.trim());
  const [size, format, bins, time] = [SIZE, FORMAT, BINS, TIME].map((pattern, index) =>
    pattern.exec(fields[index] ?? ''),
  );
  const [width, height] = [Number(size?.[1]), Number(size?.[2])];
  if (!isEdge(width) || !isEdge(height)) return 'size';
  if (!format) return 'attachments';
  const mode = format[5] === undefined ? null : (MODES[Number(format[5])] ?? format[6] ?? format[5]);
  const tile = { width: Number(bins?.[2]), height: Number(bins?.[3]), ...(bins?.[4] && { depth: Number(bins[4]) }) };
  const direct = mode?.endsWith('Direct');
  if (!bins || (!direct && !Object.values(tile).every(isEdge))) return 'bins';
  if (!time) return 'time';
  const stencil = Number(format[3] ?? 0);
  const attachments = {
    colorBits: Number(format[1]),
    depthBits: Number(format[2]),
    stencilBits: stencil === 64 ? null : stencil,
    samples: Number(format[4]),
  };
  return {
    shape: { width, height, ...attachments, mode, tileSize: direct ? null : tile, bins: Number(bins[1]) },
    rendered: bins[5] === undefined ? undefined : Number(bins[5]),
    ms: Number(time[1]),
    stages: readStages(fields[4] ?? '', ended),
  };
}
