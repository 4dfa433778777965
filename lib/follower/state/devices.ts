// What the calls show of each device's tile heap.
import type { CapturedDriver } from '../../model/profiles/captured-driver.js';
import { Table } from './table.js';

/** What is missing was never asked for in the calls. */
export interface PhysicalDevice {
  /** The indices of the memory types in a tile heap. */
  tileTypes?: ReadonlySet<number>;
  /** That of the largest tile heap. */
  heapBytes?: number;
  queueSubmitBoundary?: boolean;
  tileBufferTransfers?: boolean;
}

export interface Device {
  physical: PhysicalDevice;
  /** Whether the feature is enabled; missing where the calls do not show the device being made. */
  tileMemoryHeap?: boolean;
}

/** One that gives tiles, as the layer of `exec` tells of it. */
export type Driver = Omit<CapturedDriver, 'passes'>;

export class Devices {
  driver: Driver | undefined;
  readonly #physical = new Table<PhysicalDevice>();
  readonly #devices = new Table<Device>();
  /** For a device that the calls do not show being made, and for calls that name none. */
  #latest: Device = { physical: {} };
  /** Some device enables VK_EXT_shader_tile_image. */
  hasTileImages = false;

  physical(handle: unknown): PhysicalDevice {
    const known = this.#physical.get(handle);
    const physical = known ?? (handle === undefined ? this.#latest.physical : {});
    this.#physical.set(handle, physical);
    if (this.#latest.tileMemoryHeap === undefined) this.#latest = { physical };
    return physical;
  }

  add(handle: unknown, device: Device): void {
    this.#devices.set(handle, device);
    this.#latest = device;
  }

  delete(handle: unknown): void {
    this.#devices.delete(handle);
  }

  get(handle: unknown): Device {
    return this.#devices.get(handle) ?? this.#latest;
  }
}
