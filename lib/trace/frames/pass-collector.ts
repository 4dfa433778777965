// Sorts the lines of one stretch of a trace into the passes of its frame, holding only so many lines at a time.

import { groupBy } from '../../base/groups.js';
import { sum } from '../../base/numbers.js';
import { TileKitError } from '../../base/tilekit-error.js';
import { sameSize } from '../../model/description/tile.js';
import { Kinds } from '../surfaces/kinds.js';
import { type MeasuredSurface, Measurements } from '../surfaces/measurements.js';
import { best } from '../surfaces/ranking.js';
import { appMs, type Execution, type OtherWork } from '../surfaces/shape.js';
import type { Tally } from '../surfaces/tally.js';
import { FrameTotals } from './frame-totals.js';
import { align, markedPattern, type Pattern, positionsInOneFrame } from './pattern.js';
import { patternAcrossSeams } from './seams.js';

export interface Passes {
  /** In the order that they first appear. */
  surfaces: MeasuredSurface[];
  /** One frame, from wherever in it the trace begins. */
  frame: MeasuredSurface[];
  /** 1 where nothing repeats. */
  frameCount: number;
  /** The driver says where each frame begins, so `frame` begins there. */
  marked: boolean;
  /** In an average frame, the time of compute work, of copies, and of work that only some frames have. */
  otherMs: { compute: number; transfer: number; occasional: number };
  /** The driver's names for its copies, the costliest first. */
  transferKinds: string[];
  intervalMs: number | null;
  /** How far the time of a whole frame varies. */
  spreadMs: number | null;
  /** The upper end of that. */
  slowMs: number | null;
  /** What was drawn just before a surface, as far back as its own last execution. */
  leadIns: Map<MeasuredSurface, MeasuredSurface[]>;
}

/** The frame is found in the first batch. The later ones are small, so that their lines die young. */
const FIRST_BATCH = 4096;
const BATCH = 128;
const MAX_SURFACES = 4096;
/** More lines than this with nothing repeated are not one frame. */
const LONGEST_SINGLE_FRAME = 512;
const LEAD_IN = 32;
const MAX_KINDS = 64;
/** Where so many times as many times are impossible as are possible, those few are only luck. */
const LUCK = 3;

interface Collected {
  /** Its place in the frame, if it has one. */
  position: number | undefined;
  measurements: Measurements;
  leadIn: Collected[];
}

export class PassCollector {
  #batch: Execution[] = [];
  #pattern: Pattern | undefined;
  #lastPosition: number | undefined;
  /** The position of each pass of the frame, in order. */
  #order: number[] | undefined;
  readonly #collected = new Map<string, Collected>();
  readonly #recent: Collected[] = [];
  readonly #frames = new FrameTotals();
  readonly #totalMs = { compute: 0, occasional: 0 };
  readonly #transfers = new Map<string, number>();
  readonly #times = { possible: 0, impossible: 0 };
  readonly #presents: () => boolean;
  #marked = false;
  #lastMark: number | undefined;

  /** `presents` says whether the driver's marks are those of frames. */
  constructor(presents: () => boolean) {
    this.#presents = presents;
  }

  addWork({ computeMs = 0, transfers }: OtherWork): void {
    this.#totalMs.compute += computeMs;
    for (const [kind, ms] of transfers ?? [])
      if (this.#transfers.has(kind) || this.#transfers.size < MAX_KINDS)
        this.#transfers.set(kind, (this.#transfers.get(kind) ?? 0) + ms);
  }

  add(execution: Execution): void {
    if (execution.before) this.addWork(execution.before);
    if (execution.impossible) this.#times.impossible++;
    else if (execution.ms !== undefined) this.#times.possible++;
    if (this.#batch.length === (this.#order ? BATCH : FIRST_BATCH)) this.#flush();
    this.#batch.push(execution);
  }

  /** Ends a run of lines. Only where it has found a frame can another follow. */
  interrupt(): boolean {
    this.#flush();
    this.#frames.interrupt();
    this.#lastPosition = undefined;
    return this.#pattern !== undefined;
  }

  finish(): Passes {
    this.#flush();
    const timed = this.#times.impossible <= LUCK * this.#times.possible;
    const all = [...this.#collected.values()];
    const summaries = new Map(all.map((entry) => [entry, entry.measurements.summary(timed)]));
    const summary = (entry: Collected): MeasuredSurface => summaries.get(entry) as MeasuredSurface;
    const at = (position: number): MeasuredSurface[] => all.filter((entry) => entry.position === position).map(summary);
    // Under dynamic resolution a position has a surface for each size, and the frame must keep to one size.
    const anchor = best(at(0), ({ executions }) => executions);
    const usual = (position: number): MeasuredSurface | undefined =>
      best(at(position), (surface) => surface.executions * (anchor && sameSize(surface, anchor) ? MAX_SURFACES : 1));
    const repeats = this.#marked ? this.#frames.count : sum(at(0).map(({ executions }) => executions));
    const frameCount = this.#pattern ? repeats : 1;
    const { whole, intervals } = this.#frames;
    const isMeasured = timed && this.#pattern !== undefined;
    return {
      surfaces: all.map(summary),
      frame: (this.#order ?? []).flatMap((position) => usual(position) ?? []),
      frameCount,
      marked: this.#marked,
      otherMs: timed ? this.#otherMs(frameCount) : { compute: 0, transfer: 0, occasional: 0 },
      transferKinds: [...this.#transfers].sort(([, a], [, b]) => b - a).map(([kind]) => kind),
      intervalMs: isMeasured && intervals.total > 0 ? intervals.median() : null,
      spreadMs: isMeasured ? whole.spread() : null,
      slowMs: isMeasured ? whole.high() : null,
      leadIns: new Map(all.map((entry) => [summary(entry), entry.leadIn.map(summary)])),
    };
  }

  /** Work counts for its mean, kept within what whole frames have: an app's start may hold seconds, and a cut lose some. */
  #otherMs(frameCount: number): Passes['otherMs'] {
    const usual = (totalMs: number, frames: Tally): number =>
      this.#pattern ? frames.within(totalMs / frameCount) : totalMs;
    const transferMs = sum([...this.#transfers.values()]);
    const [compute, transfer] = [
      usual(this.#totalMs.compute, this.#frames.compute),
      usual(transferMs, this.#frames.transfer),
    ];
    const all = (this.#totalMs.compute + transferMs + this.#totalMs.occasional) / frameCount;
    return { compute, transfer, occasional: Math.max(0, all - compute - transfer) };
  }

  #flush(): void {
    if (this.#batch.length === 0) return;
    const positions = this.#order ? this.#follow() : this.#learn();
    const order = this.#order ?? [];
    this.#batch.forEach((execution, index) => {
      const position = positions[index];
      this.#collect(execution, position);
      if (position === undefined) {
        this.#totalMs.occasional += appMs(execution);
        this.#frames.skip(execution);
      } else this.#frames.add(execution, this.#marked ? execution.frame : position === order[0], order.length);
    });
    this.#batch = [];
  }

  #learn(): (number | undefined)[] {
    const sample = this.#batch;
    const kinds = new Kinds(sample);
    const marked = this.#presents() ? markedPattern(sample, kinds) : undefined;
    this.#marked = marked !== undefined;
    this.#pattern = marked ?? patternAcrossSeams(sample, kinds);
    if (!this.#pattern && sample.length <= LONGEST_SINGLE_FRAME) {
      this.#order = positionsInOneFrame(sample, kinds);
      return this.#order;
    }
    this.#pattern ??= { kindOf: kinds.of, kinds: [...new Set(sample.map(kinds.of))] };
    const positions = this.#follow();
    const { length } = this.#pattern.kinds;
    const first = marked ? 0 : (positions.find((position) => position !== undefined) ?? 0);
    this.#order = Array.from({ length }, (_, step) => (first + step) % length);
    return positions;
  }

  #follow(): (number | undefined)[] {
    const pattern = this.#pattern;
    if (!pattern) return [];
    const runs = this.#marked ? [...groupBy(this.#batch, ({ frame }) => `${frame}`).values()] : [this.#batch];
    return runs.flatMap((run) => {
      if (this.#marked && run[0]?.frame !== this.#lastMark) this.#lastPosition = pattern.kinds.length - 1;
      this.#lastMark = run[0]?.frame;
      const positions = align(run.map(pattern.kindOf), pattern.kinds, this.#lastPosition);
      for (const position of positions) this.#lastPosition = position ?? this.#lastPosition;
      return positions;
    });
  }

  #collect(execution: Execution, position: number | undefined): void {
    const { line } = execution;
    const key = `${position ?? this.#pattern?.kindOf(execution)} ${execution.shapeKey}`;
    let entry = this.#collected.get(key);
    if (!entry) {
      entry = { position, measurements: new Measurements(execution.shape), leadIn: [] };
      if (this.#collected.set(key, entry).size > MAX_SURFACES) {
        const message = `By line ${line} the trace has more than the limit of ${MAX_SURFACES} different surfaces.`;
        throw new TileKitError('LIMIT_EXCEEDED', message, { line });
      }
    }
    // The second execution has a whole frame before it, where the first may not.
    if (entry.measurements.executions < 2) entry.leadIn = this.#recent.slice(this.#recent.lastIndexOf(entry) + 1);
    entry.measurements.add(execution);
    if (this.#recent.push(entry) > LEAD_IN) this.#recent.shift();
  }
}
