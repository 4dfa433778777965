import type { ResourceSpec } from '../../model/description/resource.js';
import { forbiddenBufferUsage } from '../../model/rules/heap.js';
import { errorOf } from '../../tile-memory/fault-text.js';
import { placingFaults } from '../../tile-memory/faults.js';
import type { Device } from '../device/device.js';
import { bindOwnMemory, createUnbound } from './create-and-bind.js';
import { EmulatedHeap } from './emulated-heap.js';
import type { HeapAccess } from './heap-access.js';
import { type Allocation, type Placement, type Resource, withImpliedUsage } from './resource-records.js';

/** Makes and ends a device's images, buffers and tile allocations. It holds each until it is closed. */
export class ResourceFactory {
  readonly device: Device;
  readonly #heap: HeapAccess;
  readonly #open = new Set<Resource | Allocation>();
  #arena: EmulatedHeap | undefined;
  #made = 0;

  constructor(device: Device, heap: HeapAccess) {
    this.device = device;
    this.#heap = heap;
  }

  allocate(size: number): Allocation {
    const allocation = this.#heap.allocate(this.device, size, `tile memory ${++this.#made}`);
    this.#open.add(allocation);
    return allocation;
  }

  create(spec: ResourceSpec, name: string | undefined, tile: Omit<Placement, 'size'> | undefined): Resource {
    const { device } = this;
    const label = name === undefined ? `${spec.kind} ${++this.#made}` : JSON.stringify(name);
    const placement = tile && { ...tile, size: this.#checkPlacement(spec, label, tile) };
    const tileMemory = placement?.allocation.id;
    const inHeap = tileMemory !== undefined;
    const resource = device.building((scope): Resource => {
      const unbound = createUnbound(device, scope, inHeap ? spec : withImpliedUsage(spec), inHeap);
      let aliases = inHeap;
      if (!placement) bindOwnMemory(device, scope, unbound);
      else if (inHeap) unbound.bind(tileMemory, placement.offset);
      else aliases = this.#emulation().place(scope, unbound, placement.offset, placement.size);
      const objects = { id: unbound.id, ids: scope.ids, views: new Map() };
      return { device, label, closed: false, spec, ...objects, placement, aliases, hasLayout: false };
    });
    placement?.allocation.residents.add(resource);
    this.#open.add(resource);
    return resource;
  }

  /** An allocation takes the resources in it along. */
  close(item: Resource | Allocation): void {
    if (!this.#open.delete(item)) return;
    item.closed = true;
    if ('residents' in item) {
      for (const resident of item.residents) this.close(resident);
      if (item.id !== undefined) this.device.retire([item.id]);
    } else {
      item.placement?.allocation.residents.delete(item);
      this.device.retire(item.ids);
    }
  }

  /** For a device that is closing, and destroys the objects itself. */
  forgetAll(): void {
    for (const item of this.#open) item.closed = true;
    this.#open.clear();
  }

  #emulation(): EmulatedHeap {
    this.#arena ??= new EmulatedHeap(this.device, this.#heap.describe());
    return this.#arena;
  }

  /** The bytes that the resource takes there. */
  #checkPlacement(spec: ResourceSpec, label: string, { allocation, offset }: Omit<Placement, 'size'>): number {
    const forbidden = spec.kind === 'buffer' && forbiddenBufferUsage(spec, this.#heap.figures);
    if (forbidden) throw errorOf({ kind: 'buffer-usage', resource: label, reason: forbidden });
    const requirements = this.#heap.requirements(spec);
    const [fault] = placingFaults({
      ...requirements,
      of: spec.kind,
      resource: label,
      offset,
      allocationSize: allocation.size,
    });
    if (fault) throw errorOf(fault);
    return requirements.size;
  }
}
