// Answers the questions of native/layer/placing.cc, and so puts a plan's images in tile memory in a live program.
import { sum } from '../../base/numbers.js';
import { formatBytes, plural } from '../../base/words.js';
import { type Fields, items, sampleCount, struct, whole } from '../../follower/state/fields.js';
import type { Objects } from '../../follower/state/objects.js';
import { type Image, likenessOf } from '../../follower/steps/resources.js';
import type { TileDevice } from '../../model/profiles/device.js';
import { imageVerdict, type Verdict } from '../answers/requirements.js';
import { CreationOrder } from './creation-order.js';
import { type Heap, type Layout, layOut, type Spot, type Wanted, wantedImages } from './layout.js';
import type { SavedRun } from './saved-run.js';

const NOT_FOUND =
  'It was not found again: this run made no image of its format, size and usage at its place in their order.';
const NOT_BOUND = 'It was created, and never bound to memory.';
const NO_ALLOCATION = 'The device would not allocate the tile memory.';
const NO_HEAP = 'The program made no device that has a tile heap.';
const MERGES = 'Some images are in use across batches. `tilekit plan` of the same calls says which submits to merge.';
/** A program may end with a few submits of its own. More than these, and a tenth of all, are worth a note. */
const CLOSING_SUBMITS = 10;

export class Placer {
  readonly #run: SavedRun;
  /** By `queueSubmitBoundary`. */
  readonly #wanted = new Map<boolean, Wanted[]>();
  readonly #device: TileDevice;
  readonly #objects: Objects;
  readonly #formats: Map<string, number>;
  readonly #order = new CreationOrder();
  /** By the sizes that they were made from, and by the device's handle. */
  readonly #layouts = new Map<string, Layout>();
  readonly #ofDevice = new Map<unknown, Layout>();
  /** The layer has been told of these, and has not yet said that they were created. */
  readonly #pending: Spot[] = [];
  readonly #created = new Map<string, Image>();
  #modelled = false;
  #submits = 0;
  /** The last submit that used tile memory, and the report's count of uses then. */
  #lastUse = { submit: 0, uses: 0 };

  readonly questions: Record<string, (args: Fields) => number[]> = {
    /** For a driver to size. */
    tilekitListImages: ({ device }) =>
      this.#wantedWith(this.#boundaryOf(device)).flatMap(({ image, info }) => [
        ...[this.#formats.get(image.format) ?? 0, image.width, image.height, image.mips, image.layers],
        ...[sampleCount(info.samples), info.usage, info.flags],
      ]),
    tilekitPlan: ({ device, heapSize, modelled, pAnswers }) => {
      this.#modelled = whole(modelled) > 0;
      const heap = { size: whole(heapSize), queueSubmitBoundary: this.#boundaryOf(device) };
      const layout = this.#layoutFor(heap, this.#modelled ? undefined : items(pAnswers).map(whole));
      this.#ofDevice.set(device, layout);
      return [layout.bytes];
    },
    tilekitPlaceImage: ({ device, pCreateInfo }) => {
      const spot = this.#ofDevice.get(device)?.spots.get(this.#order.next(device, struct(pCreateInfo)));
      if (!spot) return [];
      this.#pending.push(spot);
      return [spot.info.usage, spot.info.flags, spot.offset];
    },
  };

  /** `formats` has the names of `VkFormat` by their values. */
  constructor(run: SavedRun, device: TileDevice, objects: Objects, formats: Map<number, string>) {
    this.#run = run;
    this.#device = device;
    this.#objects = objects;
    this.#formats = new Map([...formats].map(([value, name]) => [name, value]));
    objects.onImage = (image) => image.tileUsage && this.#adopt(image);
  }

  #boundaryOf(device: unknown): boolean {
    return this.#objects.devices.get(device).physical.queueSubmitBoundary === true;
  }

  #wantedWith(queueSubmitBoundary: boolean): Wanted[] {
    const wanted = this.#wanted.get(queueSubmitBoundary) ?? wantedImages(this.#run, this.#device, queueSubmitBoundary);
    this.#wanted.set(queueSubmitBoundary, wanted);
    return wanted;
  }

  #adopt(image: Image): void {
    const at = this.#pending.findIndex((spot) => likenessOf(spot.image) === likenessOf(image));
    for (const { key, removed, resource, image: saved } of at < 0 ? [] : this.#pending.splice(at, 1)) {
      // An image that the program does not name goes by the name that `plan` gives it.
      Object.assign(image, { removed, viewName: saved.name ? undefined : resource.name });
      this.#created.set(key, image);
    }
  }

  submitted(): void {
    const { uses } = this.#objects.tiles.report;
    this.#submits++;
    if (uses > this.#lastUse.uses) this.#lastUse = { submit: this.#submits, uses };
  }

  /** Lists in the report what did not get its place. Gives notes, and whether anything did. */
  finish(): { placed: boolean; notes: string[] } {
    const { report, device: allocated } = this.#objects.tiles;
    const refuse = ({ resource: { name, handle } }: Wanted, reason: string): void =>
      report.refuse({ kind: 'image', name, handle }, reason);
    const layout = [...this.#ofDevice.values()].at(-1);
    if (!layout) {
      for (const wanted of this.#wantedWith(false)) refuse(wanted, NO_HEAP);
      return { placed: false, notes: [`Nothing was placed. ${NO_HEAP}`] };
    }

    const placed: Spot[] = [];
    const notes = layout.wantsMerges ? [MERGES] : [];
    for (const [wanted, reason] of layout.leftOut) refuse(wanted, reason);
    for (const spot of layout.spots.values()) {
      const image = this.#created.get(spot.key);
      if (image?.placement?.memory.tile) placed.push(spot);
      else refuse(spot, image ? NOT_BOUND : allocated ? NOT_FOUND : NO_ALLOCATION);
      if (image?.name && spot.image.name && image.name !== spot.image.name)
        notes.push(
          `${JSON.stringify(image.name)} got the place of ${JSON.stringify(spot.image.name)}, since this run made its images in another order.`,
        );
    }
    if (placed.length === 0)
      return { placed: false, notes: [`Nothing was placed. ${layout.reason ?? ''}`.trim(), ...notes] };
    const saved = formatBytes(sum(placed.map(({ traffic }) => traffic)));
    notes.unshift(`By the plan, what was placed saves ${saved} of memory traffic a frame.`);
    const idle = this.#submits - this.#lastUse.submit;
    if (idle > Math.max(CLOSING_SUBMITS, this.#submits / 10))
      notes.push(
        `The last ${idle} of the run's ${this.#submits} submits used nothing that was placed, so they did not try the plan. Images that a program makes anew, as for another size or scene, are in ordinary memory.`,
      );
    if (layout.overbound > 0 && !this.#modelled)
      notes.push(
        `${formatBytes(layout.bytes)} were bound throughout. The plan binds less in ${plural(layout.overbound, 'render pass', 'render passes')}, so an engine that follows it may be faster than this run.`,
      );
    return { placed: true, notes };
  }

  /** A driver's `answers` are a size and an alignment for each image. Without them, the model's serve. */
  #layoutFor(heap: Heap, answers: number[] | undefined): Layout {
    const verdictOn = ({ info, unknownLink }: Wanted, index: number): Verdict => {
      if (unknownLink) return { size: 0, alignment: 0, reason: `it is created with a ${unknownLink}` };
      if (!answers) return imageVerdict(this.#device, info);
      const plain = info.imageType === 'VK_IMAGE_TYPE_2D' && info.tiling === 'VK_IMAGE_TILING_OPTIMAL';
      const [size = 0, alignment = 0] = plain ? answers.slice(2 * index) : [];
      return { size, alignment, reason: 'the driver does not take it' };
    };
    const key = `${heap.size} ${heap.queueSubmitBoundary} ${answers}`;
    const wanted = this.#wantedWith(heap.queueSubmitBoundary);
    const verdicts = (): Map<Wanted, Verdict> => new Map(wanted.map((each, at) => [each, verdictOn(each, at)]));
    const layout = this.#layouts.get(key) ?? layOut(this.#run, verdicts(), heap, this.#device, answers !== undefined);
    this.#layouts.set(key, layout);
    return layout;
  }
}
