// The images that a tile query needs. Nothing ever reads or writes them, so they take as little memory as can be:
// Qualcomm's kernel driver commits and zeroes every page of an ordinary allocation at once (kgsl_sharedmem.c).
import type { Id } from '../../addon/vulkan.js';
import type { Pass } from '../../model/description/pass.js';
import type { ImageSpec } from '../../model/description/resource.js';
import type { Device } from '../device/device.js';
import { ObjectScope } from '../device/object-scope.js';
import { IMAGE_USAGE, MEMORY, SPECIAL_MEMORY } from '../device/vulkan-values.js';
import { allAspects, allocate, createView, obstacleToCreating, ordinaryMemoryType } from '../memory/create-and-bind.js';
import { unboundDensityMap } from '../pass/density-map.js';
import { createImageWithUsage, type UnboundImage } from '../pass/raw-image.js';

/** A search asks about ever larger sizes, and growing in steps saves an allocation for each. */
const GROWTH = 1.5;

export class QueryAttachments {
  readonly #device: Device;
  /** One bit for each lazily allocated memory type. */
  readonly #lazyTypes: number;
  /** The ordinary allocation of each memory type, kept from one query of a search to the next. */
  readonly #kept = new Map<number, { id: Id; size: number }>();

  constructor(device: Device) {
    this.#device = device;
    this.#lazyTypes = device.adapter.memory.types.reduce(
      (bits, { propertyFlags }, type) =>
        (propertyFlags & SPECIAL_MEMORY) === MEMORY.lazilyAllocated ? bits | (1 << type) : bits,
      0,
    );
  }

  /** A view of each attachment of the pass, and then of its density map. All of them alias one another. */
  create(scope: ObjectScope, pass: Pass): Id[] {
    const device = this.#device;
    const images = pass.attachments.map((_, position) => this.#attachment(scope, pass, position));
    if (pass.foveated) images.push(unboundDensityMap(device, scope, pass));
    const types = images.map(({ requirements }) => this.#typeFor(requirements.memoryTypeBits));
    for (const type of new Set(types)) {
      const sharers = images.filter((_, index) => types[index] === type);
      const memory = this.#memory(
        scope,
        type,
        sharers.map(({ requirements }) => requirements.size),
      );
      for (const { bind } of sharers) bind(memory, 0);
    }
    return images.map(({ id, spec }) => createView(device, scope, id, spec, allAspects(spec.format)));
  }

  #attachment(scope: ObjectScope, pass: Pass, position: number): UnboundImage {
    const { width, height, views, attachments, subpasses } = pass;
    const { format, samples } = attachments[position] as Pass['attachments'][number];
    const usage: ('color' | 'depth' | 'input')[] = [format.depth ? 'depth' : 'color'];
    if (subpasses.some(({ input }) => input.includes(position))) usage.push('input');
    const spec: ImageSpec = { kind: 'image', width, height, layers: views, mips: 1, format, samples, usage };
    const obstacle = obstacleToCreating(this.#device, spec, false);
    if (obstacle) throw obstacle;
    const bits = usage.reduce((all, name) => all | IMAGE_USAGE[name], this.#lazyTypes ? IMAGE_USAGE.transient : 0);
    return createImageWithUsage(this.#device, scope, spec, bits);
  }

  #typeFor(memoryTypeBits: number): number {
    const lazy = memoryTypeBits & this.#lazyTypes;
    return lazy ? 31 - Math.clz32(lazy & -lazy) : ordinaryMemoryType(this.#device, memoryTypeBits, false);
  }

  /** Memory that holds each of `sizes` at offset 0. A new allocation is never larger than their sum. */
  #memory(scope: ObjectScope, type: number, sizes: number[]): Id {
    const device = this.#device;
    const needed = Math.max(...sizes);
    // A host may destroy its device as soon as the call returns, so nothing is kept on one.
    if ((this.#lazyTypes >>> type) & 1 || device.enabled.byHost) return allocate(device, scope, needed, type);
    const kept = this.#kept.get(type);
    if (kept && kept.size >= needed) return kept.id;
    this.#release(type);
    const total = sizes.reduce((sum, size) => sum + size, 0);
    const most = Math.min(total, device.adapter.maxMemoryAllocationSize);
    const size = Math.max(needed, Math.min(most, Math.ceil(GROWTH * (kept?.size ?? 0))));
    const id = allocate(device, new ObjectScope(), size, type);
    this.#kept.set(type, { id, size });
    queueMicrotask(() => this.#release(type));
    return id;
  }

  #release(type: number): void {
    const kept = this.#kept.get(type);
    this.#kept.delete(type);
    if (kept && !this.#device.closed) this.#device.vk.destroy([kept.id]);
  }
}
