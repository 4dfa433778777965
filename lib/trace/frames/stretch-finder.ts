// Divides a trace into stretches of like frames, such as a menu and a level, holding two blocks of its lines at a time.
// A block is several frames. Where one is unlike the stretch so far, the change is sought in it and the one before.
import { sum } from '../../base/numbers.js';
import { best } from '../surfaces/ranking.js';
import { type Execution, type OtherWork, weightOf } from '../surfaces/shape.js';
import { ALIKE, changeIn, likenessOf, type Mix, mixOf } from './likeness.js';
import { PassCollector, type Passes } from './pass-collector.js';

/** A block is so many marked frames; or, with no marks, so many passes that together take so long. */
const BLOCK = { frames: 16, passes: 128, ms: 250, mostPasses: 4096 };
/** Fewer frames than this are no stretch of their own. */
const FEWEST_FRAMES = 4;
/** Past this many, the stretch in which the GPU worked least is forgotten. */
export const MAX_STRETCHES = 16;
const MAX_KINDS = 64;

export interface FoundStretch {
  /** From 1, in the order in which they first come. */
  number: number;
  line: number;
  passes: Passes;
}

interface OpenStretch extends Omit<FoundStretch, 'passes'> {
  collector: PassCollector;
  /** What later lines must be like to be of it. Absent where it has no frame to be like. */
  mix: Mix | undefined;
  ms: number;
}

export class StretchFinder {
  /** How many there have been, with those that were forgotten. */
  count = 0;
  readonly #presents: () => boolean;
  #stretches: OpenStretch[] = [];
  /** The one that the last lines went to, and whether those in hand go on from them. */
  #current: OpenStretch | undefined;
  #goesOn = false;
  #held: Execution[] = [];
  #block: Execution[] = [];
  #filled = { frames: 0, ms: 0 };
  #work: OtherWork | undefined;

  /** `presents` says whether the driver's marks are those of frames. */
  constructor(presents: () => boolean) {
    this.#presents = presents;
  }

  get isEmpty(): boolean {
    return this.#block.length === 0 && this.#held.length === 0 && !this.#current;
  }

  addCompute(ms: number): void {
    this.#work ??= {};
    this.#work.computeMs = (this.#work.computeMs ?? 0) + ms;
  }

  addTransfer(kind: string, ms: number): void {
    this.#work ??= {};
    this.#work.transfers ??= new Map();
    const { transfers } = this.#work;
    if (transfers.has(kind) || transfers.size < MAX_KINDS) transfers.set(kind, (transfers.get(kind) ?? 0) + ms);
  }

  add(execution: Execution): void {
    [execution.before, this.#work] = [this.#work, undefined];
    if (this.#isFullBefore(execution)) this.#endBlock();
    this.#push(execution);
  }

  finish(): FoundStretch[] {
    // The end of a trace may be a part of a frame, which is unlike any whole one.
    const isEnough = this.#isMarked(this.#block)
      ? this.#filled.frames > FEWEST_FRAMES
      : 2 * this.#block.length >= this.#held.length || 2 * this.#filled.ms >= sum(this.#held.map(weightOf));
    if (isEnough && this.#block.length > 0) this.#endBlock();
    this.#pass([...this.#held, ...this.#block]);
    [this.#held, this.#block] = [[], []];
    if (this.#work) this.#current?.collector.addWork(this.#work);
    this.#work = undefined;
    return this.#stretches.map(({ number, line, collector }) => ({ number, line, passes: collector.finish() }));
  }

  #push(execution: Execution): void {
    if (execution.frame !== this.#block.at(-1)?.frame) this.#filled.frames++;
    this.#filled.ms += weightOf(execution);
    this.#block.push(execution);
  }

  #isMarked([first]: Execution[]): boolean {
    return first?.frame !== undefined && this.#presents();
  }

  #isFullBefore({ frame }: Execution): boolean {
    const { length } = this.#block;
    if (length >= BLOCK.mostPasses) return true;
    if (!this.#isMarked(this.#block)) return length >= BLOCK.passes && this.#filled.ms >= BLOCK.ms;
    return this.#filled.frames >= BLOCK.frames && frame !== this.#block.at(-1)?.frame;
  }

  #endBlock(): void {
    const [held, block] = [this.#held, this.#block];
    [this.#held, this.#block, this.#filled] = [block, [], { frames: 0, ms: 0 }];
    if (held.length === 0) return;
    const soFar = (this.#goesOn && this.#current?.mix) || mixOf(held);
    if (likenessOf(soFar, mixOf(block)) > ALIKE) {
      this.#pass(held);
      return;
    }
    const both = [...held, ...block];
    const startsFrame = (position: number): boolean => both[position]?.frame !== both[position - 1]?.frame;
    const byMarks = this.#framesIn(both) >= BLOCK.frames;
    const change = changeIn(
      both,
      (position) => both.length - position <= 2 * BLOCK.mostPasses && (!byMarks || startsFrame(position)),
    );
    this.#pass(both.slice(0, change));
    [this.#held, this.#goesOn] = [[], false];
    for (const execution of both.slice(change)) this.#push(execution);
  }

  /** By the driver's marks, and so 0 without them. */
  #framesIn(lines: Execution[]): number {
    return this.#isMarked(lines) ? new Set(lines.map(({ frame }) => frame)).size : 0;
  }

  /** Hands lines that are all alike to their stretch. */
  #pass(lines: Execution[]): void {
    const [first] = lines;
    if (!first) return;
    if (!this.#goesOn) this.#choose(lines, first.line);
    const stretch = this.#current as OpenStretch;
    for (const execution of lines) {
      stretch.ms += weightOf(execution);
      stretch.collector.add(execution);
    }
  }

  /** Too few lines for a stretch, such as an app's start or one frame that bakes a map, go with their neighbours. */
  #choose(lines: Execution[], line: number): void {
    const mix = mixOf(lines);
    this.#goesOn = this.#framesIn(lines) >= FEWEST_FRAMES || lines.length >= 2 * FEWEST_FRAMES * mix.size;
    const left = this.#current;
    if (left && !this.#goesOn) return;
    if (left && !left.mix) {
      left.mix = mix;
      return;
    }
    const likeness = (stretch: OpenStretch): number => (stretch.mix ? likenessOf(stretch.mix, mix) : 0);
    const like = best(this.#stretches, likeness);
    const known = like && likeness(like) > ALIKE ? like : undefined;
    if (left && known !== left && !left.collector.interrupt()) left.mix = undefined;
    if (!known && this.#stretches.length === MAX_STRETCHES) {
      const least = best(this.#stretches, ({ ms }) => -ms);
      this.#stretches = this.#stretches.filter((stretch) => stretch !== least);
    }
    this.#current = known ?? {
      number: ++this.count,
      line,
      collector: new PassCollector(this.#presents),
      mix: this.#goesOn ? mix : undefined,
      ms: 0,
    };
    if (!known) this.#stretches.push(this.#current);
  }
}
