// A frame's images and buffers on a GPU, in ordinary memory or as a plan places them.
import type { FrameGraph, UsedPart, UsedResource } from '../../frame/graph.js';
import { isBuffer, samePart, wholeOf } from '../../frame/parts.js';
import type { Gpu } from '../../gpu/gpu.js';
import type { GpuBuffer } from '../../gpu/memory/gpu-buffer.js';
import { GpuImage } from '../../gpu/memory/gpu-image.js';
import type { GpuResource } from '../../gpu/memory/gpu-resource.js';
import type { TileMemory } from '../../gpu/memory/tile-memory.js';
import { type Aspect, parseFormat } from '../../model/description/formats.js';
import type { Plan } from '../../plan/plan.js';
import { within } from '../prepare/naming.js';

export type Placing = Pick<Plan, 'allocations' | 'resources' | 'passes'>;

/** Each layer of each mip of the part. */
export function slicesOf(part: UsedPart): UsedPart[] {
  return Array.from({ length: part.mips * part.layers }, (_, index) => ({
    ...part,
    mip: part.mip + Math.floor(index / part.layers),
    mips: 1,
    layer: part.layer + (index % part.layers),
    layers: 1,
  }));
}

/** The depth and the stencil of an image that has both, and otherwise all of the resource. */
export function aspectsOf(resource: GpuResource): [Aspect, GpuResource][] {
  if (!(resource instanceof GpuImage)) return [['color', resource]];
  const { aspects } = parseFormat(resource.format);
  return aspects.map((aspect) => [aspect, aspect === 'color' ? resource : resource.part({ aspect })]);
}

export class FrameResources {
  readonly gpu: Gpu;
  readonly memory: TileMemory[] = [];
  readonly #resources = new Map<UsedResource, GpuResource>();
  readonly #spares = new Map<string, GpuResource>();

  constructor(gpu: Gpu) {
    this.gpu = gpu;
  }

  /** Makes those that a pass uses. With no `plan`, nothing is in tile memory. */
  create({ resources }: FrameGraph, plan: Placing | undefined): void {
    const { gpu } = this;
    for (const { size } of plan?.allocations ?? []) this.memory.push(gpu.allocateTileMemory(size) as TileMemory);
    for (const resource of resources.filter(({ touches }) => touches.length > 0)) {
      const { name, description } = resource;
      const place = plan?.resources[name];
      const tile =
        place && 'offset' in place
          ? { memory: this.memory[place.allocation] as TileMemory, offset: place.offset }
          : undefined;
      const create = (): GpuResource =>
        'bytes' in description
          ? gpu.createBuffer({ ...description, name, tile })
          : gpu.createImage({ ...description, name, tile });
      this.#resources.set(resource, within('resource', name, create));
    }
  }

  entries(): [UsedResource, GpuResource][] {
    return [...this.#resources];
  }

  get(part: UsedPart): GpuResource {
    const whole = this.#resources.get(part.resource) as GpuResource;
    if (isBuffer(part) || samePart(part, wholeOf(part.resource))) return whole;
    const { mip, mips, layer, layers } = part;
    return (whole as GpuImage).part({ mip, mips, layer, layers });
  }

  image(part: UsedPart): GpuImage {
    return this.get(part) as GpuImage;
  }

  /** An ordinary buffer for work of `run`'s own. Passes share it, but each subpass of one pass has its own. */
  spare(bytes: number, subpass: number = 0): GpuBuffer {
    const key = `${bytes} ${subpass}`;
    const buffer = this.#spares.get(key) ?? this.gpu.createBuffer({ bytes, usage: ['storage', 'transfer'] });
    this.#spares.set(key, buffer);
    return buffer as GpuBuffer;
  }

  /** An ordinary image that is like the part, but for its samples. */
  multisampled(part: UsedPart, samples: number): GpuImage {
    const key = JSON.stringify([part.name, samples]);
    const { width, height, layers, format } = this.image(part);
    const usage = [parseFormat(format).depth ? 'depth' : 'color', 'sampled', 'input'];
    const image = this.#spares.get(key) ?? this.gpu.createImage({ width, height, layers, format, samples, usage });
    this.#spares.set(key, image);
    return image as GpuImage;
  }

  close(): void {
    for (const object of [...this.#resources.values(), ...this.#spares.values(), ...this.memory]) object.close();
  }
}
