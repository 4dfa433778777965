// Cuts a capture's steps into frames, and holds on to the one that is wanted and one of each shape.
import { invalid } from '../../base/tilekit-error.js';
import { plural } from '../../base/words.js';
import type { Listener } from '../../follower/listener.js';
import { badCapture, pastLimit } from '../../follower/steps/errors.js';
import type { Image } from '../../follower/steps/resources.js';
import { hidesImages, type Step } from '../../follower/steps/steps.js';
import type { Source } from '../sources/source.js';
import { FrameHistory } from './frame-history.js';
import { FrameWeights, type Variety, type Weight, weightOf } from './frame-weights.js';
import { LastStores } from './last-stores.js';
import { RuntimeImages } from './runtime-images.js';
import { type Shape, Shapes } from './shapes.js';

/** What showed that a frame had ended. */
export type Sign = 'marker' | 'present' | 'runtime' | 'wait' | 'capture';

const MAX_STEPS = 100_000;

/** How often a weaker sign must come, with no stronger one between, to be believed. */
const PATIENCE = { present: 4, runtime: 4, wait: 64 };
type WeakSign = keyof typeof PATIENCE;

export interface FoundFrame {
  steps: Step[];
  history: FrameHistory;
  /** Counted from 1. */
  number: number;
  count: number;
  sign: Sign;
  /** The images that nothing used before it. */
  fresh: Set<Image>;
  /** Absent for the first frame. */
  writtenBefore: Set<Image> | undefined;
  /** The frame before or after it has reads that the capture does not show. */
  hiddenNearby: boolean;
  /** What it leaves unread in these, no frame shows to be replaced unread. Empty where the capture has one frame. */
  mayBeReadLater: Set<Image>;
  weight: Weight;
  /** Absent where all frames are alike. */
  variety: Variety | undefined;
  /** Its own shape, unless that is past the limits; all that are kept; and how many frames have none of those. */
  shape: Shape | undefined;
  shapes: Shape[];
  unjudged: number;
}

function isWork(step: Step): boolean {
  if (step.kind !== 'transfer') return 'work' in step;
  return (
    step.to.kind === 'part' && (step.to.image.sharedWith === 'swapchain' || step.to.image.sharedWith === 'runtime')
  );
}

export class FrameFinder implements Listener {
  readonly #wanted: number | undefined;
  readonly #runtime: RuntimeImages;
  readonly #weights = new FrameWeights();
  readonly #shapes = new Shapes();
  readonly #lastStores = new LastStores();
  #pending: Step[] = [];
  /** Positions count the steps of the whole capture. This is that of the first pending one. */
  #start = 0;
  #drew = false;
  #guesses: Record<WeakSign, number[]> = { present: [], runtime: [], wait: [] };
  #sign: Sign | undefined;
  #overflowed = false;
  #windowed = false;
  /** With several windows, the one whose presents end frames comes first. */
  #presented: number[] = [];
  #count = 0;
  #previous: { written: Set<Image>; hidden: boolean } | undefined;
  #chosen:
    | (Omit<FoundFrame, 'count' | 'mayBeReadLater' | 'variety' | 'shapes' | 'unjudged'> & { overflowed: boolean })
    | undefined;

  constructor(wanted: number | undefined, runtimeImages: ReadonlySet<Image>) {
    this.#wanted = wanted;
    this.#runtime = new RuntimeImages(runtimeImages);
  }

  get #end(): number {
    return this.#start + this.#pending.length;
  }

  /** Takes the steps of one batch. */
  add(steps: Step[]): void {
    for (const step of steps) this.#pending.push(step);
    for (const end of this.#runtime.add(steps, this.#end)) this.#guess('runtime', end);
    this.#drew ||= steps.some(isWork);
    if (this.#pending.length > MAX_STEPS) {
      this.#observe(this.#take(this.#end));
      this.#overflowed = true;
    }
  }

  marker(): void {
    this.#cut(this.#end, 'marker');
  }

  newSwapchain(): void {
    this.#windowed = true;
    this.#presented = [];
  }

  present(swapchain: number): void {
    if (this.#presented.length > 0 && !this.#presented.includes(swapchain) && this.#presented.length < PATIENCE.wait) {
      this.#presented.push(swapchain);
      return;
    }
    this.#presented = [swapchain];
    if (this.#sign === 'marker') this.#guess('present', this.#end);
    else this.#cut(this.#end, 'present');
  }

  /** The host waited for the GPU, which is all that parts the frames of an app with neither window nor headset. */
  wait(): void {
    if (this.#windowed || this.#runtime.exist || (this.#sign ?? 'wait') !== 'wait') return;
    if (this.#end > (this.#guesses.wait.at(-1) ?? this.#start)) this.#guess('wait', this.#end);
  }

  restart(): void {
    this.#take(this.#end);
    this.#runtime.reset();
    this.#overflowed = false;
  }

  finish({ oneFrame, mayBeCut }: Pick<Source, 'oneFrame' | 'mayBeCut'>): FoundFrame {
    if (this.#count === 0 && oneFrame) this.#cut(this.#end, 'capture');
    for (const end of this.#runtime.flush()) this.#guess('runtime', end);
    if (this.#guesses.runtime.length > Math.min(this.#count, 1)) this.#believe('runtime');
    if ((this.#count === 0 || this.#sign === 'runtime') && this.#runtime.complete)
      this.#cut(this.#runtime.lastWrite, 'runtime');
    if (this.#count === 0 && !this.#windowed) this.#believe('wait');
    if (this.#count === 0 && mayBeCut) this.#cut(this.#end, 'capture');
    const rest = this.#take(this.#end);
    this.#observe(rest);
    if (!this.#overflowed && rest.some(isWork)) this.#shapes.add(rest, this.#count + 1, true);
    if (this.#count === 0) {
      const cause = this.#drew
        ? 'it ends before a present or a frame marker does'
        : 'nothing in it draws or dispatches';
      throw badCapture(
        `The capture has no whole frame: ${cause}. Capture at least two frames while the app is rendering.`,
      );
    }
    if (!this.#chosen)
      throw invalid(
        `There is no frame ${this.#wanted}: the capture has ${plural(this.#count, 'whole frame')}, counted from 1.`,
      );
    if (this.#chosen.overflowed) throw pastLimit('The number of passes, copies and barriers in the frame', MAX_STEPS);
    const mayBeReadLater = this.#count > 1 ? this.#lastStores.unproved() : new Set<Image>();
    return {
      ...this.#chosen,
      count: this.#count,
      mayBeReadLater,
      variety: this.#weights.variety(),
      shapes: this.#shapes.all,
      unjudged: this.#shapes.unjudged,
    };
  }

  #guess(sign: WeakSign, position: number): void {
    if (this.#guesses[sign].push(position) >= PATIENCE[sign] || sign === this.#sign) this.#believe(sign);
  }

  #believe(sign: WeakSign): void {
    for (const position of this.#guesses[sign]) this.#cut(position, sign);
  }

  #take(position: number): Step[] {
    const steps = this.#pending.splice(0, position - this.#start);
    this.#start += steps.length;
    this.#guesses = { present: [], runtime: [], wait: [] };
    return steps;
  }

  #cut(position: number, sign: Sign): void {
    this.#sign = sign;
    if (sign !== 'runtime') this.#runtime.reset();
    const steps = this.#take(position);
    const [previous, overflowed] = [this.#previous, this.#overflowed];
    const { history, fresh, hidden } = this.#observe(steps);
    this.#overflowed = false;
    if (!overflowed && !steps.some(isWork)) return;
    const number = ++this.#count;
    const weight = weightOf(steps);
    this.#weights.add(weight, history.written, fresh);
    const shape = overflowed ? undefined : this.#shapes.add(steps, number);
    if (overflowed) this.#shapes.unjudged++;
    this.#previous = { written: history.written, hidden };
    if (number !== (this.#wanted ?? number)) {
      this.#lastStores.passFrame();
      return;
    }
    this.#lastStores.choose(history);
    const hiddenNearby = previous?.hidden ?? false;
    this.#chosen = {
      steps,
      history,
      shape,
      number,
      sign,
      fresh,
      writtenBefore: previous?.written,
      hiddenNearby,
      weight,
      overflowed,
    };
  }

  /** Notes in the images what these steps need from before them, which any frame must then leave. */
  #observe(steps: Step[]): { history: FrameHistory; fresh: Set<Image>; hidden: boolean } {
    const history = new FrameHistory(steps);
    const fresh = new Set([...history.touched()].filter((image) => !image.established));
    for (const image of fresh) image.established = true;
    for (const image of history.carried) image.carried = true;
    for (const image of history.readBack) image.readBack = true;
    const hidden = steps.some(hidesImages);
    if (hidden && this.#chosen?.number === this.#count) this.#chosen.hiddenNearby = true;
    this.#lastStores.observe(history, hidden);
    return { history, fresh, hidden };
  }
}
