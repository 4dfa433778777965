// Finds the frames of an app that never presents: each draws once to each of the OpenXR runtime's swapchains.
import { type Image, type ImageRegion, likenessOf } from '../../follower/steps/resources.js';
import type { Step } from '../../follower/steps/steps.js';

/** The runtimes of Meta, Monado and SteamVR make swapchains of three images. */
const USUAL_LENGTHS = [3, 4];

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

export class RuntimeImages {
  readonly #live: ReadonlySet<Image>;
  /** What this frame has written, by its swapchain. */
  readonly #written = new Map<string, { image: Image; places: Set<string> }>();
  #writes = 0;
  #writesOfLastFrame = 0;

  constructor(live: ReadonlySet<Image>) {
    this.#live = live;
  }

  get exist(): boolean {
    return this.#live.size > 0;
  }

  /** Whether the frame in hand has done as much as the one before it. */
  get complete(): boolean {
    return this.#writes > 0 && this.#writes >= this.#writesOfLastFrame;
  }

  reset(): void {
    this.#written.clear();
    this.#writes = this.#writesOfLastFrame = 0;
  }

  /** Takes the steps of one batch, and says what they are to the frame in hand. */
  add(steps: Step[]): 'unrelated' | 'sameFrame' | 'nextFrame' {
    if (!this.exist) return 'unrelated';
    const writes = steps
      .flatMap(writesOf)
      .filter(({ part }) => this.#live.has(part.image))
      .map(({ part: { image, region }, replaces }) => ({
        image,
        replaces,
        swapchain: this.#swapchainOf(image),
        place: `${region.mip} ${region.layer} ${region.x} ${region.y}`,
      }));
    if (writes.length === 0) return 'unrelated';
    const repeats = writes.some(({ image, replaces, swapchain, place }) => {
      const earlier = this.#written.get(swapchain);
      return earlier && (earlier.image !== image || (replaces && earlier.places.has(place)));
    });
    if (repeats) {
      const count = this.#writes;
      this.reset();
      this.#writesOfLastFrame = count;
    }
    for (const { image, swapchain, place } of writes)
      this.#written.set(swapchain, {
        image,
        places: (this.#written.get(swapchain)?.places ?? new Set<string>()).add(place),
      });
    this.#writes += writes.length;
    return repeats ? 'nextFrame' : 'sameFrame';
  }

  /** A swapchain's images are alike and are made one after another. Each eye may have a swapchain of its own. */
  #swapchainOf(image: Image): string {
    const likeness = likenessOf(image);
    const alike = [...this.#live].filter((other) => likenessOf(other) === likeness);
    const length = USUAL_LENGTHS.find((usual) => alike.length % usual === 0) ?? alike.length;
    return `${likeness} ${Math.floor(alike.indexOf(image) / length)}`;
  }
}
