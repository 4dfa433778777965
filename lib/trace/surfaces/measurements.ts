// The executions of one surface, summed up.
import { sum } from '../../base/numbers.js';
import { type Grid, tileGrid } from '../../model/rules/grid.js';
import {
  type Aspect,
  appMs,
  type Execution,
  isDirect,
  isPossible,
  type SurfaceShape,
  type Transfer,
  transferMsOf,
  transferStages,
} from './shape.js';
import { Tally } from './tally.js';

export interface MeasuredSurface extends SurfaceShape {
  executions: number;
  /** As printed. */
  medianMs: number;
  /** Less `Preempt`, which is the compositor's time. */
  medianAppMs: number;
  /** How far `medianAppMs` varies from frame to frame. Null where it was timed only once. */
  spreadMs: number | null;
  /** The median count, where the driver gives one. */
  draws?: number;
  /** The median draw from which `lrzReason`, or else `lrzWriteReason`, holds. */
  lrzOffAtDraw?: number;
  /** The median time of the compute work that comes just before it, where most executions have some. */
  computeBeforeMs?: number;
  /** The mean time of the copies that come just before it, where there are any. */
  transferBeforeMs?: number;
  /** Null for a direct surface. */
  grid: Grid | null;
  /** The median count of bins that were rendered, of `bins`. Null where it is not printed. */
  renderedBins: number | null;
  /** The median of each stage, over the executions that have it. */
  stages: Record<string, number>;
  /** The share of executions that have each stage, 0 to 1. */
  stageFrequency: Record<string, number>;
}

const MAX_STAGES = 64;
const EMPTY_PASS_MS = 0.05;

export class Measurements {
  readonly shape: SurfaceShape;
  executions = 0;
  readonly #printed = new Tally();
  readonly #app = new Tally();
  readonly #rendered = new Tally();
  readonly #draws = new Tally();
  readonly #lrzOff = new Tally();
  readonly #compute = new Tally();
  readonly #stages = new Map<string, { count: number; times: Tally }>();
  #wholeLists = 0;
  #transferMs = 0;

  constructor(shape: SurfaceShape) {
    this.shape = shape;
  }

  add(execution: Execution): void {
    const { ms, rendered, stages, cutOff, draws, lrzOffAtDraw, before } = execution;
    this.executions++;
    if (rendered !== undefined) this.#rendered.add(rendered);
    if (draws !== undefined) this.#draws.add(draws);
    if (lrzOffAtDraw !== undefined) this.#lrzOff.add(lrzOffAtDraw);
    if (before?.computeMs !== undefined) this.#compute.add(before.computeMs);
    this.#transferMs += transferMsOf(before);
    if (ms !== undefined) {
      this.#printed.add(ms);
      this.#app.add(appMs(execution));
    }
    if (!stages) return;
    // A list that may be cut off is whole if it has every stage that the others always have.
    if (!cutOff || [...this.#stages].every(([name, { count }]) => count < this.#wholeLists || stages.has(name)))
      this.#wholeLists++;
    for (const [name, time] of stages) {
      const stage = this.#stages.get(name) ?? { count: 0, times: new Tally() };
      if (this.#stages.size < MAX_STAGES) this.#stages.set(name, stage);
      stage.count++;
      if (isPossible(time)) stage.times.add(time);
    }
  }

  /** Without `timed`, the times that it has are not to be believed. */
  summary(timed: boolean): MeasuredSurface {
    const { shape } = this;
    const { tileSize } = shape;
    const median = (times: Tally): number => (timed ? times.median() : 0);
    const stages = [...this.#stages];
    return {
      ...shape,
      tileSize: tileSize && { ...tileSize },
      missing: [
        ...shape.missing,
        ...(!timed || this.#printed.total === 0 ? (['time'] as const) : []),
        ...(this.#stages.size === 0 ? (['stages'] as const) : []),
      ],
      executions: this.executions,
      medianMs: median(this.#printed),
      medianAppMs: median(this.#app),
      spreadMs: timed ? this.#app.spread() : null,
      ...(this.#draws.total > 0 && { draws: Math.round(this.#draws.median()) }),
      ...(this.#lrzOff.total > 0 && { lrzOffAtDraw: Math.round(this.#lrzOff.median()) }),
      ...(2 * this.#compute.total >= this.executions && { computeBeforeMs: median(this.#compute) }),
      ...(timed && this.#transferMs > 0 && { transferBeforeMs: roundMs(this.#transferMs / this.executions) }),
      grid: tileSize && tileGrid(shape, { tileSize }),
      renderedBins: this.#rendered.total > 0 ? Math.round(this.#rendered.median()) : null,
      stages: Object.fromEntries(stages.map(([name, { times }]) => [name, median(times)])),
      stageFrequency: Object.fromEntries(
        stages.map(([name, { count }]) => [name, count / Math.max(count, this.#wholeLists)]),
      ),
    };
  }
}

export const roundMs = (ms: number): number => Math.round(ms * 1000) / 1000;

/** What the named stages cost in an average execution, though only some may have them. */
export function stageCost({ stages, stageFrequency }: MeasuredSurface, names: readonly string[]): number {
  return roundMs(sum(names.map((name) => (stages[name] ?? 0) * (stageFrequency[name] ?? 0))));
}

/** The surface's stages that load, or that store, any of `aspects`. */
export function transfersOf(surface: MeasuredSurface, transfer: Transfer, ...aspects: Aspect[]): string[] {
  return aspects.flatMap((aspect) => transferStages(Object.keys(surface.stages), transfer, aspect));
}

/** Foveation merges the bins at the edge of the view, so fewer are rendered than exist. */
export function skipsBins({ tileSize, bins, renderedBins }: MeasuredSurface): boolean {
  return tileSize !== null && (renderedBins ?? bins) < bins;
}

/** A direct pass that has no draws, or takes next to no time, has only bound its target, or cleared it. */
export function drawsNothing(surface: MeasuredSurface): boolean {
  const { draws, medianAppMs, missing } = surface;
  return (
    isDirect(surface) && (draws === undefined ? medianAppMs < EMPTY_PASS_MS && !missing.includes('time') : draws === 0)
  );
}
