// What is kept to check a program's use of tile memory, and its objects as the subjects of faults.
import { ALL, one, type Region, type Span } from '../../model/description/region.js';
import type { Subject } from '../../tile-memory/subjects.js';
import type { History, Residents } from '../../tile-memory/tile-contents.js';
import { TileReport } from '../../tile-memory/tile-report.js';
import type { Device } from '../state/devices.js';
import { Table } from '../state/table.js';
import { type Memory, type Placement, type Resource, wholeOf } from '../steps/resources.js';

/** A buffer counts as one texel, since the calls do not show which bytes a shader touches. */
export const BUFFER: Region = { aspect: one(0), mip: one(0), layer: one(0), x: ALL, y: ALL };

export function subjectOf(resource: Resource, aspect?: 'depth' | 'stencil'): Subject {
  if (resource.kind === 'buffer') {
    const { kind, name, handle, bytes } = resource;
    return name ? { kind, name } : { kind, number: handle, bytes };
  }
  const { kind, name = resource.viewName, handle, format, width, height } = resource;
  return name ? { kind, name, aspect } : { kind, number: handle, shape: [format, width, height], aspect };
}

export function allocationSubject({ name, handle, bytes }: Memory): Subject {
  return { kind: 'allocation', ...(name ? { name } : { number: handle }), bytes };
}

export const isInTileMemory = (resource: Resource | undefined): boolean => resource?.placement?.memory.tile === true;

export class TileState implements Residents<Resource> {
  report = new TileReport();
  /** The device of the latest allocation of tile memory. Until there is one, there are no contents to follow. */
  device: Device | undefined;
  /** The live allocations of tile memory. */
  readonly allocations = new Table<Memory>();
  /** From `VkTileMemoryRequirementsQCOM`. */
  readonly requirements = new WeakMap<Resource, { size: number; alignment: number }>();
  /** The reserves of the render passes that framebuffers were made with. */
  readonly framebufferReserves = new WeakMap<object, number>();
  /** The tile queries about a framebuffer, or about rendering to a view. */
  readonly queried = new WeakMap<object, { others: string; reserve: number | undefined }[]>();
  readonly history: History<Resource> = new WeakMap();
  readonly subjectOf = subjectOf;

  get isUsed(): boolean {
    return this.device !== undefined || this.report.queries > 0;
  }

  regionsOf(resource: Resource): Region[] {
    return [resource.kind === 'image' ? wholeOf(resource) : BUFFER];
  }

  /** Buffers, and images that were made to alias, read what another wrote to their memory. */
  shareBytes(a: Resource, b: Resource): boolean {
    return (
      a.placement?.memory === b.placement?.memory && [a, b].every((each) => each.kind === 'buffer' || each.aliasable)
    );
  }

  /** Where the calls lack its size in tile memory, its ordinary size serves. */
  rangeOf(resource: Resource): Span {
    const { bytes } = resource.placement as Placement;
    const size = this.requirements.get(resource)?.size;
    return size ? [bytes[0], bytes[0] + size] : bytes;
  }
}
