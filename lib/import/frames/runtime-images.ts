// Finds the frames of an app that never presents: each draws once to each of the OpenXR runtime's swapchains.
import { groupBy } from '../../base/groups.js';
import { type Image, type ImageRegion, likenessOf } from '../../follower/steps/resources.js';
import { isPass, type Step } from '../../follower/steps/steps.js';
import { targetsOf } from './targets.js';

/** The runtimes of Meta, Monado and SteamVR make swapchains of three images. */
const USUAL_LENGTHS = [3, 4];
/** How many batches may be held while the first turn through new, unseen images goes on. */
const MOST_HELD = 64;

interface Write {
  part: ImageRegion;
  /** It does not build on what the image held. */
  replaces: boolean;
}

function writesOf(step: Step): Write[] {
  if (step.kind === 'discard' || step.kind === 'mark') return [];
  if (step.kind === 'transfer') return step.to.kind === 'part' ? [{ part: step.to, replaces: !step.irregular }] : [];
  if (step.kind === 'shader') return [...step.work[0].storageImages].map((part) => ({ part, replaces: false }));
  return step.attachments
    .filter(({ ops }) => ops.some(({ store }) => store === 'store'))
    .map((part) => ({ part, replaces: part.ops.every(({ load }) => load !== 'load') }));
}

const lengthFor = (count: number): number => USUAL_LENGTHS.find((usual) => count % usual === 0) ?? count;
const placeOf = ({ region }: ImageRegion): string => `${region.mip} ${region.layer} ${region.x} ${region.y}`;

interface Batch {
  writes: Write[];
  /** The position after its last step. */
  end: number;
}

export class RuntimeImages {
  /** The position after the last batch that wrote one. */
  lastWrite = 0;
  readonly #live: ReadonlySet<Image>;
  /** What this frame has written, by its swapchain. */
  readonly #written = new Map<string, { image: Image; places: Set<string> }>();
  /** The swapchain of each image that was not seen to be made. */
  readonly #dealt = new WeakMap<Image, string>();
  #held: Batch[] = [];
  #hasUnseen = false;
  #writes = 0;
  #writesOfLastFrame = 0;

  constructor(live: ReadonlySet<Image>) {
    this.#live = live;
  }

  get exist(): boolean {
    return this.#live.size > 0 || this.#hasUnseen;
  }

  /** Whether the frame in hand has done as much as the one before it. */
  get complete(): boolean {
    return this.#writes > 0 && this.#writes >= this.#writesOfLastFrame;
  }

  reset(): void {
    this.#held = [];
    this.#written.clear();
    this.#writes = this.#writesOfLastFrame = 0;
  }

  /**
   * Takes the steps of one batch, and gives the positions at which frames are now known to have ended. Nothing says how
   * many unseen images there are until one is written again, so batches are held till then.
   */
  add(steps: Step[], end: number): number[] {
    const isRuntimes = (image: Image): boolean => image.unseen || this.#live.has(image);
    const writes = steps
      .filter(
        (step) => isPass(step) && targetsOf(step).some((target) => target.kind === 'part' && isRuntimes(target.image)),
      )
      .flatMap(writesOf)
      .filter(({ part }) => isRuntimes(part.image));
    if (writes.length === 0) return [];
    const comesAgain = ({ part, replaces }: Write): boolean =>
      replaces &&
      this.#held.some((batch) =>
        batch.writes.some((earlier) => earlier.part.image === part.image && placeOf(earlier.part) === placeOf(part)),
      );
    const isNew = writes.some(({ part: { image } }) => image.unseen && !this.#dealt.has(image));
    const waits = this.#held.length > 0 ? !writes.some(comesAgain) && this.#held.length < MOST_HELD : isNew;
    this.#hasUnseen ||= isNew;
    this.#held.push({ writes, end });
    return waits ? [] : this.flush();
  }

  /** Judges the batches that are held. */
  flush(): number[] {
    const batches = this.#held.splice(0);
    const images = new Set(batches.flatMap(({ writes }) => writes.map(({ part }) => part.image)));
    const fresh = [...images].filter((image) => image.unseen && !this.#dealt.has(image));
    // Each frame takes the next image of each swapchain.
    for (const [likeness, alike] of groupBy(fresh, likenessOf)) {
      const swapchains = alike.length / lengthFor(alike.length);
      for (const [index, image] of alike.entries()) this.#dealt.set(image, `${likeness} ${index % swapchains}`);
    }
    return batches.flatMap((batch) => {
      const previous = this.lastWrite;
      this.lastWrite = batch.end;
      return this.#beginsFrame(batch.writes) ? [previous] : [];
    });
  }

  #beginsFrame(given: Write[]): boolean {
    const writes = given.map(({ part, replaces }) => ({
      image: part.image,
      replaces,
      swapchain: this.#dealt.get(part.image) ?? this.#swapchainOf(part.image),
      place: placeOf(part),
    }));
    const repeats = writes.some(({ image, replaces, swapchain, place }) => {
      const earlier = this.#written.get(swapchain);
      return earlier && (earlier.image !== image || (replaces && earlier.places.has(place)));
    });
    if (repeats) {
      this.#written.clear();
      [this.#writesOfLastFrame, this.#writes] = [this.#writes, 0];
    }
    for (const { image, swapchain, place } of writes)
      this.#written.set(swapchain, {
        image,
        places: (this.#written.get(swapchain)?.places ?? new Set<string>()).add(place),
      });
    this.#writes += writes.length;
    return repeats;
  }

  /** A swapchain's images are alike and are made one after another. Each eye may have a swapchain of its own. */
  #swapchainOf(image: Image): string {
    const likeness = likenessOf(image);
    const alike = [...this.#live].filter((other) => likenessOf(other) === likeness);
    return `${likeness} ${Math.floor(alike.indexOf(image) / lengthFor(alike.length))}`;
  }
}
