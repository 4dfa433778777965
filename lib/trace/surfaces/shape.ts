// What a trace says of a surface, and the questions that can be asked of it.
import { sum } from '../../base/numbers.js';
import { MAX_EDGE, type Size, sameSize } from '../../model/description/tile.js';
import type { UntiledBy } from '../../model/rules/turnip/untiled.js';

/** A column that the author of a paste may have cut out. */
export type Column = 'color' | 'depth' | 'samples' | 'bins' | 'time' | 'stages';

/** What is the same each time that a surface is rendered. A figure whose column is missing is 0. */
export interface SurfaceShape extends Size {
  colorBits: number;
  depthBits: number;
  /** Null where the profiler printed 64, which some versions do by mistake. */
  stencilBits: number | null;
  samples: number;
  /** Null in older versions, which print none; `Direct` where their line shows as much. */
  mode: string | null;
  /** Null for a direct surface. `depth` is there only where it was printed. */
  tileSize: (Size & { depth?: number }) | null;
  bins: number;
  missing: Column[];
  /** Why it is drawn without tiles, in the driver's words, where the driver says. */
  untiledReason?: string;
  /** Who decided that. Absent where the driver's release does not say. */
  untiledBy?: UntiledBy;
  /** Why the driver turned early depth rejection (LRZ) off, and why it stopped writing to it, in its own words. */
  lrzReason?: string;
  lrzWriteReason?: string;
  /** Only in Turnip's trace. The bytes are for one pixel, over all attachments and samples. Null where not printed. */
  turnip?: Record<'attachments' | 'clearedBytes' | 'loadedBytes' | 'storedBytes', number | null>;
}

/** One pass, drawn once. */
export interface Execution {
  /** Where in the file it begins. */
  line: number;
  /** The profiler's count of surfaces, where it is printed. */
  number?: number | undefined;
  shape: SurfaceShape;
  /** Equal for equal shapes. */
  shapeKey: string;
  rendered: number | undefined;
  /** Absent where the trace has none, or one that cannot be true. `impossible` tells the two apart. */
  ms: number | undefined;
  impossible: boolean;
  /** When it began, where the trace has a clock. */
  clockMs?: number | undefined;
  /** Absent where the list is missing. A time that is not known is NaN. */
  stages: Map<string, number> | undefined;
  /** The list may have lost its end, so a stage that it lacks may still have run. */
  cutOff: boolean;
  draws?: number | undefined;
  lrzOffAtDraw?: number | undefined;
  /** Equal within a frame, where the driver marks frames. */
  frame?: number | undefined;
  /** The work between the last pass and this one. Absent where there was none. */
  before?: OtherWork | undefined;
}

/** What the GPU does outside any pass. */
export interface OtherWork {
  computeMs?: number;
  /** The time of each kind of copy, blit and clear, by the driver's name for it. */
  transfers?: Map<string, number>;
}

export const transferMsOf = (work: OtherWork | undefined): number =>
  work?.transfers ? sum([...work.transfers.values()]) : 0;

/** The kernel resets a GPU that is busy with one submit for a few seconds. */
export const LONGEST_MS = 10_000;

const UNTIMED_MS = 0.001;

export const isPossible = (ms: number): boolean => ms >= 0 && ms <= LONGEST_MS;

export const isEdge = (length: number): boolean => length >= 1 && length <= MAX_EDGE;

export type Aspect = 'color' | 'depth';
export const ASPECTS: readonly Aspect[] = ['color', 'depth'];

const TRANSFERS = {
  load: { color: /^LoadColou?r/, depth: /^Load(Depth|Stencil|DS)/ },
  store: { color: /^StoreColou?r/, depth: /^Store(Depth|Stencil|DS)/ },
};

export type Transfer = keyof typeof TRANSFERS;

/** Those of the named stages that load, or that store, one kind of attachment. */
export function transferStages(names: Iterable<string> = [], transfer: Transfer, aspect: Aspect): string[] {
  return [...names].filter((name) => TRANSFERS[transfer][aspect].test(name));
}

export function isDirect({ mode }: Pick<SurfaceShape, 'mode'>): boolean {
  return mode?.endsWith('Direct') ?? false;
}

/** True also where the paste does not say. */
export function mayHave(shape: SurfaceShape, aspect: Aspect): boolean {
  return (aspect === 'color' ? shape.colorBits : shape.depthBits) > 0 || shape.missing.includes(aspect);
}

export function sameAttachments(a: SurfaceShape, b: SurfaceShape): boolean {
  const agree = (x: number, y: number, column: Column): boolean =>
    x === y || a.missing.includes(column) || b.missing.includes(column);
  return (
    sameSize(a, b) &&
    agree(a.colorBits, b.colorBits, 'color') &&
    agree(a.depthBits, b.depthBits, 'depth') &&
    agree(a.samples, b.samples, 'samples')
  );
}

/** The time of an execution less `Preempt`, which is the compositor's. */
export function appMs({ ms = 0, stages }: Execution): number {
  return Math.max(0, ms - (stages?.get('Preempt') || 0));
}

/** The time of an execution and of the work before it. Where there are no times, each counts the same. */
export function weightOf(execution: Execution): number {
  const { ms, before } = execution;
  return (ms === undefined ? UNTIMED_MS : appMs(execution)) + (before?.computeMs ?? 0) + transferMsOf(before);
}
