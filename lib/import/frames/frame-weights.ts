// Compares the frames of a capture, without keeping them.
import { type Image, rectangleOf, texelBytes } from '../../follower/steps/resources.js';
import type { Attachment, Step } from '../../follower/steps/steps.js';
import { lengthOf } from '../../model/description/region.js';

/** For a format that tilekit lacks. */
const USUAL_TEXEL = 4;

export interface Weight {
  /** Render passes and dispatches. */
  passes: number;
  /** What its attachments load and store. */
  bytes: number;
}

export interface Variety {
  /** The last of the heaviest, apart from start-up frames. */
  heaviest: Weight & { number: number };
  /** How many frames have as many passes as it has. */
  asMany: number;
}

function bytesMoved(attachment: Attachment): number {
  const { ops, image, region } = attachment;
  const moves = Number(ops.some(({ load }) => load === 'load')) + Number(ops.some(({ store }) => store === 'store'));
  if (moves === 0) return 0;
  const { width, height } = rectangleOf(attachment);
  return moves * width * height * lengthOf(region.layer) * image.samples * (texelBytes(image) ?? USUAL_TEXEL);
}

export function weightOf(steps: Step[]): Weight {
  const weight = { passes: 0, bytes: 0 };
  for (const step of steps) {
    if (step.kind === 'render' || step.kind === 'shader') weight.passes++;
    if (step.kind === 'render') for (const attachment of step.attachments) weight.bytes += bytesMoved(attachment);
  }
  return weight;
}

export function isHeavier(one: Weight, other: Weight): boolean {
  return (one.bytes - other.bytes || one.passes - other.passes) > 0;
}

export class FrameWeights {
  readonly #framesByPasses = new Map<number, number>();
  #count = 0;
  #heaviest: Variety['heaviest'] | undefined;
  #differ = false;
  /** Some frame has drawn to what leaves the app. */
  #shown = false;

  /** Takes the images that the frame writes, and those that no frame used before it. */
  add(weight: Weight, written: Set<Image>, fresh: Set<Image>): void {
    const earlier = this.#framesByPasses.get(weight.passes) ?? 0;
    this.#count++;
    this.#framesByPasses.set(weight.passes, earlier + 1);
    // A start-up frame is unlike any before it, and fills new render targets: any at first, or most of them later on.
    const targets = [...written].filter(({ renderable }) => renderable);
    const isNew = (image: Image): boolean => fresh.has(image) && (this.#count === 1 || !image.sharedWith);
    // Bakes that each end in a wait look like frames, until one comes that has none of their targets.
    if (!this.#shown && targets.length > 0 && targets.every((image) => fresh.has(image)))
      [this.#heaviest, this.#differ] = [undefined, false];
    this.#shown ||= [...written].some(({ sharedWith, readBack }) => sharedWith ?? readBack);
    if (earlier === 0 && targets.filter(isNew).length > (this.#heaviest ? targets.length / 2 : 0)) return;
    const heaviest = this.#heaviest ?? weight;
    this.#differ ||= weight.passes !== heaviest.passes || weight.bytes !== heaviest.bytes;
    if (!isHeavier(heaviest, weight)) this.#heaviest = { ...weight, number: this.#count };
  }

  /** Absent where all the frames after start-up are alike. */
  variety(): Variety | undefined {
    const heaviest = this.#differ ? this.#heaviest : undefined;
    return heaviest && { heaviest, asMany: this.#framesByPasses.get(heaviest.passes) ?? 0 };
  }
}
