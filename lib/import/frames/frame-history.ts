// Follows each image's contents through one frame, to find those that come from before it.

import { type Image, type ImageRegion, levelsOf, part, wholeOf } from '../../follower/steps/resources.js';
import type { RenderStep, ShaderStep, Step, Transfer } from '../../follower/steps/steps.js';
import { opEffects } from '../../model/description/op-effects.js';
import { anyOverlaps, contains, one, type Region, subtract, withSpan } from '../../model/description/region.js';
import { sampledBy, storageOf } from './shader-uses.js';

/** An image that is cut finer than this is taken to keep what it held, which is the safe side. */
const MAX_PIECES = 256;
/** No image has this many mips. */
const MIP_STRIDE = 32;
const NOTHING: Region[] = [];

interface Contents {
  /** What still holds what it did before the frame. */
  old: Region[];
  /** What has not been discarded, or was written since. */
  defined: Region[];
  /** What the frame wrote and has not read since. It is followed only where a later frame could sample it. */
  unread: Region[];
}

function remove(regions: Region[], hole: Region): Region[] {
  const left = subtract(regions, hole);
  return left.length > MAX_PIECES ? regions : left;
}

function add(regions: Region[], image: Image, region: Region): Region[] {
  if (regions.some((piece) => contains(piece, region))) return regions;
  const others = subtract(regions, region);
  return others.length < MAX_PIECES ? [...others, region] : [wholeOf(image)];
}

function aspectOf(whole: ImageRegion, aspect: number): ImageRegion {
  return whole.image.aspects === 1 ? whole : part(whole.image, withSpan(whole.region, 'aspect', one(aspect)));
}

export class FrameHistory {
  /** Read while it holds something from before the frame. */
  readonly carried = new Set<Image>();
  readonly read = new Set<Image>();
  /** Copied to a buffer or to a linear image, where the host can see it. */
  readonly readBack = new Set<Image>();
  readonly written = new Set<Image>();
  /** Loaded after a barrier discarded it. */
  readonly loadedAfterBarrier = new Set<Image>();
  /** Loaded where nothing that it holds is defined. */
  readonly loadedUndefined = new Set<Image>();
  /** For each step, the storage images that held nothing, so that its shaders can only have written them. */
  readonly scratch = new Map<Step, ImageRegion[]>();
  readonly #contents = new Map<Image, Contents>();
  /** Images of one shape begin with one list, since a frame may sample many thousands. No list is ever changed. */
  readonly #wholes = new Map<number, Region[]>();
  readonly #behindBarrier = new Set<Image>();

  constructor(steps: Iterable<Step>) {
    for (const step of steps) {
      if (step.kind === 'render') this.#render(step);
      else if (step.kind === 'shader') this.#shade(step);
      else if (step.kind === 'discard') {
        this.#discard(step.part);
        this.#behindBarrier.add(step.part.image);
      } else if (step.kind === 'transfer') this.#transfer(step);
    }
  }

  touched(): Iterable<Image> {
    return this.#contents.keys();
  }

  /** What the frame leaves as it found it. */
  untouched(image: Image): Region[] {
    return this.#of(image).old;
  }

  /** What the frame wrote last, and did not read. */
  unread(image: Image): Region[] {
    return this.#of(image).unread;
  }

  #transfer({ from, to, irregular }: Transfer): void {
    if (from?.kind === 'part') {
      this.#read(from);
      if (to.kind === 'buffer' || to.image.sharedWith === 'linear') this.readBack.add(from.image);
    }
    if (to.kind === 'part') this.#write(to, irregular);
  }

  #render(step: RenderStep): void {
    for (const attachment of step.attachments) {
      attachment.ops.forEach((ops, aspect) => {
        const { fromUndefined } = ops;
        const drawn = aspectOf(attachment, aspect);
        if (fromUndefined) this.#discard(aspectOf(part(drawn.image, levelsOf(drawn)), aspect));
        if (!opEffects(ops).loads || this.#read(drawn)) return;
        this.loadedUndefined.add(drawn.image);
        if (!fromUndefined && this.#behindBarrier.has(drawn.image)) this.loadedAfterBarrier.add(drawn.image);
      });
    }
    this.#shade(step);
    for (const attachment of step.attachments) {
      attachment.ops.forEach((ops, aspect) => {
        const { stores, preserves } = opEffects(ops);
        if (stores) this.#write(aspectOf(attachment, aspect), false);
        else if (!preserves) this.#discard(aspectOf(attachment, aspect));
      });
    }
  }

  #shade(step: RenderStep | ShaderStep): void {
    for (const work of step.work) {
      for (const view of sampledBy(step, work)) this.#read(view);
      for (const list of work.textureLists) {
        list.unsettled = list.unsettled.filter(({ image }) => !image.carried && !this.carried.has(image));
        for (const view of list.unsettled) this.#read(view);
      }
      if (work.storageImages.size === 0) continue;
      const storage = storageOf(step, work);
      const scratch = storage.filter((view) => !this.#read(view));
      this.scratch.set(step, [...(this.scratch.get(step) ?? []), ...scratch]);
      for (const view of storage) this.#write(view, true);
    }
  }

  #of(image: Image): Contents {
    let contents = this.#contents.get(image);
    if (!contents) {
      const shape = (image.layers * MIP_STRIDE + image.mips) * 2 + image.aspects - 1;
      const all = this.#wholes.get(shape) ?? [wholeOf(image)];
      this.#wholes.set(shape, all);
      contents = { old: all, defined: all, unread: NOTHING };
      this.#contents.set(image, contents);
    }
    return contents;
  }

  /** Whether any of it is defined. */
  #read({ image, region }: ImageRegion): boolean {
    const contents = this.#of(image);
    const { old, defined, unread } = contents;
    if (unread.length > 0) contents.unread = remove(unread, region);
    this.read.add(image);
    image.aspectsRead |= (1 << region.aspect[1]) - (1 << region.aspect[0]);
    if (anyOverlaps(old, region)) this.carried.add(image);
    return anyOverlaps(defined, region);
  }

  #write({ image, region }: ImageRegion, inPart: boolean): void {
    const contents = this.#of(image);
    this.written.add(image);
    if (!inPart) contents.old = remove(contents.old, region);
    if (image.readable && !image.sharedWith) contents.unread = add(contents.unread, image, region);
    contents.defined = add(contents.defined, image, region);
  }

  #discard({ image, region }: ImageRegion): void {
    const contents = this.#of(image);
    contents.old = remove(contents.old, region);
    contents.defined = remove(contents.defined, region);
    if (contents.unread.length > 0) contents.unread = remove(contents.unread, region);
  }
}
