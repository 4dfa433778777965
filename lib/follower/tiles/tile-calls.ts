// The rules of tile memory for calls that make and bind objects. Each runs after the object's own handler.
import { placingFaults, type ResolveForm } from '../../tile-memory/faults.js';
import { chained, type Fields, type Flag, hasFlag, hasOnly, struct, structs, whole } from '../state/fields.js';
import type { Handlers, Objects } from '../state/objects.js';
import type { Memory, Resource, View } from '../steps/resources.js';
import type { PassLayout } from '../steps/steps.js';
import { checkReserveSize } from './reserves.js';
import { allocationSubject, isInTileMemory, subjectOf } from './tile-state.js';

const FORBIDDEN_BUFFER_FLAGS: Flag[] = [
  [0x1, 'SPARSE_BINDING_BIT'],
  [0x2, 'SPARSE_RESIDENCY_BIT'],
  [0x4, 'SPARSE_ALIASED_BIT'],
  [0x8, 'PROTECTED_BIT'],
];
const BUFFER_USAGES: Flag[] = [
  [0x4, 'UNIFORM_TEXEL_BUFFER_BIT'],
  [0x8, 'STORAGE_TEXEL_BUFFER_BIT'],
  [0x10, 'UNIFORM_BUFFER_BIT'],
  [0x20, 'STORAGE_BUFFER_BIT'],
  [0x2_0000, 'SHADER_DEVICE_ADDRESS_BIT'],
  [0x800_0000, 'TILE_MEMORY'],
];
const WITH_TRANSFERS: Flag[] = [...BUFFER_USAGES, [0x1, 'TRANSFER_SRC_BIT'], [0x2, 'TRANSFER_DST_BIT']];

function checkFeature(made: Resource | Memory, device: unknown, { devices, tiles }: Objects): void {
  if (devices.get(device).tileMemoryHeap !== false) return;
  if ('kind' in made) tiles.report.add({ kind: 'feature-off', of: made.kind, resource: subjectOf(made) });
  else tiles.report.add({ kind: 'feature-off', of: 'allocation', resource: allocationSubject(made) });
}

function checkBuffer({ device, pCreateInfo, pBuffer }: Fields, objects: Objects): void {
  const buffer = objects.buffers.get(pBuffer);
  if (!buffer?.tileUsage) return;
  const info = struct(pCreateInfo);
  const [{ report }, resource] = [objects.tiles, subjectOf(buffer)];
  const refuse = (reason: string): void => report.add({ kind: 'buffer-usage', resource, reason });
  checkFeature(buffer, device, objects);
  if (FORBIDDEN_BUFFER_FLAGS.some((flag) => hasFlag(info.flags, flag))) report.add({ kind: 'buffer-flags', resource });
  const { usage } = chained(info, 'BUFFER_USAGE_FLAGS_2') ?? info;
  if (!hasOnly(usage, WITH_TRANSFERS))
    refuse('such a buffer can only be a uniform, storage or texel buffer, or be reached by its address');
  else if (!hasOnly(usage, BUFFER_USAGES) && objects.devices.get(device).physical.tileBufferTransfers === false)
    refuse('transfer usage needs tileBufferTransfers, which this heap lacks');
}

function noteRequirements(resource: Resource | undefined, answer: unknown, { tiles }: Objects): void {
  const given = chained(struct(answer), 'TILE_MEMORY_REQUIREMENTS');
  if (!resource || !given) return;
  const [size, known] = [whole(given.size), tiles.requirements.has(resource)];
  tiles.requirements.set(resource, { size, alignment: whole(given.alignment) });
  if (size === 0 && resource.tileUsage && !known) tiles.report.refuse(resource, 'Its size in tile memory is 0.');
}

function checkPlacing(resource: Resource | undefined, byInfo: boolean, { tiles }: Objects): void {
  if (!resource?.placement) return;
  const { memory } = resource.placement;
  const requirements = tiles.requirements.get(resource);
  if (!memory.tile) {
    if (resource.tileUsage && requirements?.size !== 0)
      tiles.report.refuse(resource, 'It has the tile usage, and the program bound it to ordinary memory.');
    return;
  }
  const binding = { of: resource.kind, resource: subjectOf(resource), byInfo };
  const [offset, end] = tiles.rangeOf(resource);
  if (resource.tileUsage && requirements?.size !== 0) tiles.report.place(resource, offset, end - offset);
  if (!resource.tileUsage) tiles.report.add({ kind: 'lacks-usage', ...binding });
  else if (requirements)
    tiles.report.add(placingFaults({ ...binding, ...requirements, offset, allocationSize: memory.bytes }));
}

/** An allocation that failed comes with no `pMemory`. */
function checkAllocation({ device, pAllocateInfo, pMemory }: Fields, objects: Objects): void {
  const { tiles, devices, memories } = objects;
  const { allocationSize, memoryTypeIndex } = struct(pAllocateInfo);
  const [size, { tileTypes, heapBytes: heap }] = [whole(allocationSize), devices.get(device).physical];
  if (heap && size > heap && tileTypes?.has(whole(memoryTypeIndex)))
    tiles.report.add({ kind: 'allocation-too-large', size, heap });
  const memory = memories.get(pMemory);
  if (!memory?.tile) return;
  tiles.device = devices.get(device);
  tiles.allocations.set(pMemory, memory);
  checkFeature(memory, device, objects);
}

function checkMap(handle: unknown, byInfo: boolean, { tiles }: Objects): void {
  const memory = tiles.allocations.get(handle);
  if (memory) tiles.report.add({ kind: 'mapped', allocation: allocationSubject(memory), byInfo });
}

export function checkResolves(
  form: ResolveForm,
  { subpasses }: PassLayout,
  views: (View | undefined)[],
  { tiles }: Objects,
): void {
  const targets = new Set(subpasses.flatMap(({ resolve, depthResolve }) => [...resolve, depthResolve]));
  for (const position of targets) {
    const image = views[position ?? -1]?.image;
    if (image && isInTileMemory(image)) tiles.report.add({ kind: 'resolve-target', form, resource: subjectOf(image) });
  }
}

const checkRenderPass: Handlers[string] = ({ device, pCreateInfo }, objects) =>
  checkReserveSize(struct(pCreateInfo), device, objects);

export const TILE_CALLS: Handlers = {
  vkAllocateMemory: checkAllocation,
  vkFreeMemory: ({ memory }, { tiles }) => tiles.allocations.delete(memory),
  vkMapMemory: ({ memory }, objects) => checkMap(memory, false, objects),
  vkMapMemory2: ({ pMemoryMapInfo }, objects) => checkMap(struct(pMemoryMapInfo).memory, true, objects),
  vkCreateImage({ device, pImage }, objects) {
    const image = objects.images.get(pImage);
    if (image?.tileUsage) checkFeature(image, device, objects);
  },
  vkCreateBuffer: checkBuffer,

  vkGetImageMemoryRequirements2: ({ pInfo, pMemoryRequirements }, objects) =>
    noteRequirements(objects.images.get(struct(pInfo).image), pMemoryRequirements, objects),
  vkGetBufferMemoryRequirements2: ({ pInfo, pMemoryRequirements }, objects) =>
    noteRequirements(objects.buffers.get(struct(pInfo).buffer), pMemoryRequirements, objects),
  vkBindImageMemory: ({ image }, objects) => checkPlacing(objects.images.get(image), false, objects),
  vkBindBufferMemory: ({ buffer }, objects) => checkPlacing(objects.buffers.get(buffer), false, objects),
  vkBindImageMemory2({ pBindInfos }, objects) {
    for (const { image } of structs(pBindInfos)) checkPlacing(objects.images.get(image), true, objects);
  },
  vkBindBufferMemory2({ pBindInfos }, objects) {
    for (const { buffer } of structs(pBindInfos)) checkPlacing(objects.buffers.get(buffer), true, objects);
  },

  vkCreateRenderPass: checkRenderPass,
  vkCreateRenderPass2: checkRenderPass,
  vkCreateFramebuffer({ pCreateInfo, pFramebuffer }, objects) {
    const pass = objects.renderPasses.get(struct(pCreateInfo).renderPass);
    const framebuffer = objects.framebuffers.get(pFramebuffer);
    if (!pass || !framebuffer) return;
    if (pass.tileReserve !== undefined) objects.tiles.framebufferReserves.set(framebuffer, pass.tileReserve);
    if (objects.tiles.device) checkResolves('framebuffer', pass, framebuffer.views, objects);
  },
};
