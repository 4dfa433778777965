import { isRefusal } from '../../addon/results.js';
import { memo } from '../../base/memo.js';
import { TileKitError } from '../../base/tilekit-error.js';
import { parseResource, type ResourceSpec } from '../../model/description/resource.js';
import { answersFrom, resourceKey } from '../../model/profiles/recorded-memory.js';
import {
  checkReserve,
  emulatedHeap,
  emulatedRequirements,
  forbiddenBufferUsage,
  type TileHeap,
  type TileMemoryRequirements,
} from '../../model/rules/heap.js';
import type { Adapter } from '../device/adapter.js';
import type { Device } from '../device/device.js';
import { type Fallback, permitFallback, type Support } from '../device/fallback.js';
import { MEMORY, TILE_MEMORY_HEAP, TILE_MEMORY_HEAP_FLAG } from '../device/vulkan-values.js';
import { allocate, createUnbound, obstacleToCreating } from './create-and-bind.js';
import type { Allocation } from './resource-records.js';

const CACHED_REQUIREMENTS = 1024;
const ALIGNMENT_PROBE = parseResource({ width: 64, height: 64, format: 'rgba8' });

/** An answer is contradictory where it gives a resource a size in tile memory, and yet no way to bind it there. */
type DriverAnswer = TileMemoryRequirements & { isContradictory?: boolean };

/** The memory type of the largest tile heap. */
export function findTileMemory({ memory }: Adapter): { type: number; size: number; flags: number } | undefined {
  const found = memory.types.flatMap(({ heapIndex, propertyFlags }, type) => {
    const heap = propertyFlags & MEMORY.protected ? undefined : memory.heaps[heapIndex];
    return heap && heap.flags & TILE_MEMORY_HEAP_FLAG && heap.size > 0 ? [{ type, ...heap }] : [];
  });
  return found.sort((a, b) => b.size - a.size)[0];
}

export function obstacleToHeapExtension(device: Device): string | undefined {
  return device.obstacleTo(TILE_MEMORY_HEAP, 'tileMemoryHeap', 'vkCmdBindTileMemoryQCOM');
}

/** The tile heap: the driver's where there is one, and else an emulated one under the same rules. */
export class HeapAccess {
  readonly support: Support['tileMemory'];
  /** What is known without a call to the driver. */
  readonly figures: Omit<TileHeap, 'alignment'>;
  readonly #emulated: TileHeap;
  readonly #driver: { device: Device; type: number } | undefined;
  readonly #fallback: Fallback;
  readonly #listed: boolean;
  readonly #cache = memo<DriverAnswer>(CACHED_REQUIREMENTS);
  readonly #handles = new BigUint64Array(2);
  readonly #bind: (() => void) | undefined;

  /** `device` is the one to ask, or the reason that there is none. */
  constructor(device: Device | string, fallback: Fallback) {
    this.#fallback = fallback;
    this.#listed = typeof device !== 'string' && device.enabled.extensions.includes(TILE_MEMORY_HEAP);
    this.#emulated = emulatedHeap(fallback.profile);
    const modelled = typeof device === 'string' ? undefined : device.whyModelled(TILE_MEMORY_HEAP);
    const forbidden = fallback.allowed ? undefined : modelled;
    const obstacle = typeof device === 'string' ? device : (obstacleToHeapExtension(device) ?? forbidden);
    const found = typeof device === 'string' || obstacle ? undefined : findTileMemory(device.adapter);
    if (typeof device === 'string' || !found) {
      const reason = obstacle ?? `${TILE_MEMORY_HEAP} is listed, but no memory heap is a tile heap.`;
      this.support = { source: fallback.allowed ? 'emulated' : 'none', reason };
      this.figures = this.#emulated;
      return;
    }
    const { queueSubmitBoundary, tileBufferTransfers } = device.adapter;
    const source = modelled ? 'emulated' : 'driver';
    this.support = { source, ...(modelled && { reason: modelled }) };
    this.figures = { size: found.size, queueSubmitBoundary, tileBufferTransfers, source, onDevice: true };
    this.#driver = { device, type: found.type };
    this.#bind = device.vk.vkCmdBindTileMemoryQCOM(new Uint8Array(this.#handles.buffer));
  }

  /** Whether the heap is reached through Vulkan: the driver's, or that of tilekit's own layer. */
  get isCalled(): boolean {
    return this.#driver !== undefined;
  }

  get onDevice(): boolean {
    return this.figures.onDevice;
  }

  /** A driver states no alignment for its heap, so that of a plain colour image is given. */
  describe(): TileHeap {
    // A heap that is simply absent is the driver's own answer. One that is listed and broken is not.
    if (this.#listed) this.permitUse();
    return this.#driver
      ? { ...this.figures, alignment: this.requirements(ALIGNMENT_PROBE).alignment }
      : { ...this.#emulated };
  }

  checkReserve(reserve: number): void {
    checkReserve(reserve, this.figures);
  }

  /** Throws where tile memory would have to be emulated, and may not be. */
  permitUse(): void {
    if (this.support.reason) permitFallback(this.#fallback, this.support.reason);
  }

  requirements(spec: ResourceSpec): TileMemoryRequirements {
    const { isContradictory: _, ...requirements } = this.answer(spec);
    return requirements;
  }

  answer(spec: ResourceSpec): Readonly<DriverAnswer> {
    this.permitUse();
    const driver = this.#driver;
    if (!driver) return emulatedRequirements(spec, this.#emulated, answersFrom(this.#fallback.profile.memoryRules));
    return this.#cache(resourceKey(spec), () => this.#askDriver(driver.device, driver.type, spec));
  }

  #askDriver(device: Device, type: number, spec: ResourceSpec): DriverAnswer {
    const { source } = this.figures;
    const ineligible = (reason: string): DriverAnswer => ({ size: 0, alignment: 1, source, reason });
    const contradictory = (reason: string): DriverAnswer => ({ ...ineligible(reason), isContradictory: true });
    const forbidden = spec.kind === 'buffer' && forbiddenBufferUsage(spec, this.figures);
    if (forbidden) return ineligible(forbidden);
    const impossible = obstacleToCreating(device, spec, false);
    if (impossible) throw impossible;
    if (obstacleToCreating(device, spec, true))
      return ineligible('the driver does not allow such an image in tile memory');
    const { tileSize, tileAlignment, memoryTypeBits } = device.briefly(
      (scope) => createUnbound(device, scope, spec, true).requirements,
    );
    if (tileSize === 0) return ineligible('the driver gives it a tile memory size of 0');
    if (tileAlignment === 0) return contradictory('the driver gives it a tile memory size, and an alignment of 0');
    if (!((memoryTypeBits >>> type) & 1)) return contradictory("its memoryTypeBits leave out the tile heap's type");
    return { size: tileSize, alignment: tileAlignment, source };
  }

  allocate(device: Device, size: number, label: string): Allocation {
    if (size > this.figures.size) {
      throw new TileKitError(
        'TILE_RULE',
        `${size} bytes of tile memory were asked for, and the heap holds ${this.figures.size}.`,
        {
          vuid: 'VUID-vkAllocateMemory-pAllocateInfo-01713',
        },
      );
    }
    const emulated: Allocation = {
      device,
      label,
      closed: false,
      size,
      source: 'emulated',
      reason: this.support.reason,
      reserve: size,
      id: undefined,
      handle: 0n,
      residents: new Set(),
    };
    if (!this.#driver) return emulated;
    const { type } = this.#driver;
    try {
      const id = device.building((scope) => allocate(device, scope, size, type));
      return { ...emulated, source: this.figures.source, id, handle: device.vk.handleOf(id) };
    } catch (error) {
      if (!isRefusal(error) || !this.#fallback.allowed) throw error;
      return { ...emulated, reserve: 0, reason: `The tile allocation was refused: ${error.message}` };
    }
  }

  /** Records the binding. A `memory` of 0 binds nothing, and emulation has nothing to record. */
  cmdBind(commands: bigint, memory: bigint): void {
    if (!this.#bind) return;
    this.#handles[0] = commands;
    this.#handles[1] = memory;
    this.#bind();
  }
}
