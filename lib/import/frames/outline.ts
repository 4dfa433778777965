// A frame's outline is what is left of it without all that changes from frame to frame and bears on no advice: which
// of several like images it uses, its textures and uploads, how many draws it makes, and numbers in labels and sizes.
// Every other field of a step counts, so a new one needs no mention here.

import { LazySet } from '../../follower/steps/lazy-set.js';
import {
  type Image,
  type ImageRegion,
  type Resource,
  rectangleOf,
  resourceOf,
} from '../../follower/steps/resources.js';
import { batchBetween, isPass, type PassStep, type Step } from '../../follower/steps/steps.js';
import { Work } from '../../follower/steps/work.js';
import type { Region, Span } from '../../model/description/region.js';
import { aliasesAmong } from './aliases.js';
import { BufferHazards, unlistedWrites } from './buffer-hazards.js';
import { clearedAspects } from './cleared-aspects.js';
import { isUpload, targetsOf } from './targets.js';

export interface Outline {
  /** Equal for frames of one shape. */
  key: string;
  /** The images that it draws or writes to, in order. The same position is the same role in any frame of the shape. */
  images: Image[];
}

/** Of a value that bears on nothing. */
const IGNORED = 0;

export const withoutNumbers = (name: string = ''): string => name.replace(/\d+/g, '');

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return ((mixed ^ (mixed >>> 15)) + 0x7f4a7c15) | 0 || 1;
}

const ZERO = '0'.charCodeAt(0);

function hashOfText(text: string, skipDigits: boolean = false): number {
  let hash = 5;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (!skipDigits || code < ZERO || code > ZERO + 9) hash = Math.imul(hash, 0x01000193) ^ code;
  }
  return mix(hash, 5);
}

/** Whatever their order, and however often each comes. */
function mixAll(hashes: number[]): number {
  let total = 0;
  for (const hash of hashes.length > 1 ? new Set(hashes) : hashes) total = (total + hash) | 0;
  return total;
}

/** Each number's place among them all, which keeps which rectangle holds which under any resolution. */
function ranksOf(numbers: Set<number>): Map<number, number> {
  const ranks = new Map<number, number>();
  for (const number of [...numbers].sort((a, b) => a - b)) ranks.set(number, ranks.size);
  return ranks;
}

/** With `ranks`, its edges go by those. */
function mixSpan(hash: number, span: Span, ranks?: Map<number, number>): number {
  if (span[0] === 0 && span[1] === Infinity) return mix(hash, -2);
  return ranks ? mix(mix(hash, ranks.get(span[0]) ?? -1), ranks.get(span[1]) ?? -1) : mix(mix(hash, span[0]), span[1]);
}

const constants = new WeakMap<object, number>();

class Outliner {
  readonly images: Image[] = [];
  /** What is uploaded to between the same two passes has one role, below 0. */
  readonly #roles = new Map<Resource, number>();
  readonly #settings = new Map<string, number>();
  readonly #ranks: Record<'x' | 'y', Map<number, number>>;
  /** The render area of the pass in hand. */
  #area: ImageRegion | undefined;

  constructor(steps: Step[]) {
    const [xs, ys] = [new Set<number>(), new Set<number>()];
    const uploads: [Resource, number][] = [];
    let passes = 0;
    for (const step of steps.filter(isPass)) {
      if (isUpload(step)) {
        if (passes > 0) uploads.push([resourceOf(step.to), -passes]);
        continue;
      }
      passes++;
      for (const target of targetsOf(step)) {
        const resource = resourceOf(target);
        if (!this.#roles.has(resource)) {
          this.#roles.set(resource, this.#roles.size + 1);
          if (resource.kind === 'image') this.images.push(resource);
        }
        if (target.kind === 'buffer') continue;
        xs.add(target.image.width).add(target.region.x[0]).add(target.region.x[1]);
        ys.add(target.image.height).add(target.region.y[0]).add(target.region.y[1]);
      }
    }
    for (const [resource, role] of uploads) if (!this.#roles.has(resource)) this.#roles.set(resource, role);
    this.#ranks = { x: ranksOf(xs), y: ranksOf(ys) };
  }

  /** Whether the step is one of those that are told apart only by the two passes that they stand between. */
  isBetween(step: Step): boolean {
    return !isPass(step) || (isUpload(step) && (this.#roles.get(resourceOf(step.to)) ?? 0) <= 0);
  }

  ofStep(step: Step): number {
    if (step.kind === 'discard') return this.#of(step.part);
    if (step.kind === 'transfer' && this.isBetween(step)) return this.#of([step.op, step.unmodelled]);
    this.#area = step.kind === 'render' ? step.attachments[0] : undefined;
    const hash = this.#ofFields(step);
    if (step.kind !== 'render' || step.work.every(({ clears }) => clears.length === 0)) return hash;
    return mix(hash, this.#of(step.attachments.map((attachment) => clearedAspects(step, attachment))));
  }

  ofImages(): number {
    const aliases = aliasesAmong(this.images.filter(({ placement }) => placement));
    return this.#of(
      this.images.map((image) => [
        [image.format, image.samples, image.layers, image.mips, image.sharedWith, image.unmodelled],
        [this.#ranks.x.get(image.width), this.#ranks.y.get(image.height), image.placement?.memory.tile],
        this.#ofAll(aliases.get(image) ?? []),
      ]),
    );
  }

  #of(value: unknown): number {
    if (value === undefined) return 1;
    if (typeof value === 'string') return hashOfText(value);
    if (typeof value !== 'object' || value === null) return mix(2, Number(value));
    if (Array.isArray(value)) {
      let hash = 3;
      for (let at = 0; at < value.length; at++) hash = mix(hash, this.#of(value[at]));
      return hash;
    }
    if (value instanceof LazySet) return value.size === 0 ? IGNORED : this.#ofAll(value);
    const { kind } = value as { kind?: string };
    if (kind !== 'part' && kind !== 'image' && kind !== 'buffer') return this.#ofFields(value);
    const role = this.#roles.get(kind === 'part' ? (value as ImageRegion).image : (value as Resource));
    if (role === undefined) return IGNORED;
    return kind === 'part' && role > 0 ? this.#ofFields(value) : mix(4, role);
  }

  #ofAll(items: Iterable<unknown>): number {
    const hashes: number[] = [];
    for (const item of items) {
      const hash = this.#of(item);
      if (hash !== IGNORED) hashes.push(hash);
    }
    return mixAll(hashes);
  }

  #ofRegion({ aspect, mip, layer, x, y }: Region): number {
    const hash = mixSpan(mixSpan(mixSpan(7, aspect), mip), layer);
    return mixSpan(mixSpan(hash, x, this.#ranks.x), y, this.#ranks.y);
  }

  /** For what names no resource, and is shared by every frame that begins the same pass. */
  #ofConstant(value: object): number {
    let hash = constants.get(value);
    if (hash === undefined) {
      hash = this.#of(value);
      constants.set(value, hash);
    }
    return hash;
  }

  /** It matters only which passes have the same setting, and a density map's offsets follow the eye. */
  #rankOf(setting: string): number {
    if (!this.#settings.has(setting)) this.#settings.set(setting, this.#settings.size);
    return this.#settings.get(setting) as number;
  }

  #ofFields(owner: object): number {
    let hash = 6;
    for (const key in owner) {
      const value: unknown = owner[key as keyof object];
      hash = mix(hash, value === false || value === undefined ? 2 : this.#ofField(owner, key, value));
    }
    return hash;
  }

  #ofField(owner: object, key: string, value: unknown): number {
    switch (key) {
      case 'call':
      case 'batch':
      case 'submit':
      case 'textureLists':
      case 'pipeline':
      case 'driverTiles':
        return IGNORED;
      case 'label':
      case 'objectName':
        return value ? hashOfText(value as string, true) : IGNORED;
      case 'region':
        return this.#ofRegion(value as Region);
      case 'subpasses':
      case 'ops':
        return this.#ofConstant(value as object);
      case 'settings':
        return this.#of((value as string[]).map((setting) => this.#rankOf(setting)));
      case 'barriers':
        return this.#ofAll((value as unknown[] | undefined) ?? []);
    }
    if (!(owner instanceof Work)) return this.#of(value);
    switch (key) {
      case 'draws':
        return Math.min(owner.draws - owner.clearCalls, 2);
      case 'clearCalls':
        return Math.min(owner.clearCalls, 2);
      case 'quad':
        return Number(this.#area !== undefined && owner.covers(rectangleOf(this.#area)));
      case 'clears':
        return owner.clears.length > 0 ? this.#ofAll(owner.clears.map(({ target }) => target)) : IGNORED;
      default:
        return this.#of(value);
    }
  }
}

export function outlineOf(steps: Step[]): Outline {
  const outliner = new Outliner(steps);
  // Two hashes of 32 bits, since frames that are taken for one shape have one say.
  let [low, high, passes] = [outliner.ofImages(), 0, 0];
  const add = (hash: number): void => {
    high = mix(high, (hash + low) | 0);
    low = mix(low, hash);
  };
  let between: number[] = [];
  let before: PassStep | undefined;
  // A buffer that no pass is known to write has no role, so only its hazards tell two frames apart.
  const hazards = new BufferHazards(steps);
  for (const step of steps) {
    if (step.kind === 'mark') for (const barrier of step.barriers ?? []) hazards.depend(barrier);
    if (!outliner.isBetween(step)) {
      const { newBatch, sameSubmit } = batchBetween(before, step as PassStep);
      before = step as PassStep;
      const own = mix(mix(outliner.ofStep(step), mixAll(between)), sameSubmit ? 2 : Number(newBatch ?? false));
      add(mix(mix(own, hazards.add(before, ++passes) ?? 0), Number(unlistedWrites(before).length > 0)));
      between = [];
    } else if (bearsOnAdvice(step, before === undefined)) between.push(outliner.ofStep(step));
  }
  return { key: `${low} ${high} ${mixAll(between)}`, images: outliner.images };
}

/** A frame file has no barriers before its first pass, and no advice reaches the uploads there. */
function bearsOnAdvice(step: Step, beforeFirstPass: boolean): boolean {
  if (!beforeFirstPass || step.kind === 'discard') return true;
  return step.kind === 'mark' && (!step.barriers || step.unmodelled.length > 0);
}
