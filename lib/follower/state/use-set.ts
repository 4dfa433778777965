// What shaders use of a descriptor set: what their code touches where that is known, and otherwise all that it holds.
import type { Uncertainty } from '../../tile-memory/faults.js';
import type { Buffer, ImageRegion } from '../steps/resources.js';
import type { Doubt, Work } from '../steps/work.js';
import type { Binding, Descriptor, DescriptorSet } from './object-types.js';
import { ALWAYS_READS, ALWAYS_WRITES, READS, type SetUse, WRITES } from './shader-use.js';

const BINDLESS: Doubt = {
  hides: 'images',
  note: 'Descriptors are bindless, so the capture does not show which images are really read. All that are bound count as read.',
};
export const UNKNOWN_SET: Doubt = {
  hides: 'images',
  note: 'A descriptor set is unreadable, because the capture does not show what was put in it, so any image may be read.',
};

const LARGE_SET = 256;

/** What shaders do with one descriptor of tile memory. */
export interface TileUse {
  target: ImageRegion | Buffer;
  reads: boolean;
  writes: boolean;
  doubt?: Uncertainty;
}

/** The buffers of a large bindless set would swamp the frame, so they are dropped. Its hidden reads stand for them. */
function summarise({ layout, descriptors }: DescriptorSet): NonNullable<DescriptorSet['summary']> {
  const textures: ImageRegion[] = [];
  const others: Descriptor[] = [];
  for (const descriptor of descriptors.values()) {
    const { target, storage } = descriptor;
    if (target.kind === 'part' && !storage && !target.image.renderable) textures.push(target);
    else if (target.kind === 'part' || !layout?.bindless) others.push(descriptor);
  }
  return { textures: { all: textures, unsettled: textures }, others };
}

function use({ target, storage }: Descriptor, mayWrite: boolean, work: Work): void {
  if (target.kind === 'part') (storage && mayWrite ? work.storageImages : work.sampled).add(target);
  else (storage && mayWrite ? work.storageBuffers : work.buffers).add(target);
}

function useAll(set: DescriptorSet, work: Work): void {
  if (set.layout?.bindless) work.doubts.add(BINDLESS);
  if (set.unwritten.length > 0) work.doubts.add(set.unreadable ?? UNKNOWN_SET);
  if (set.descriptors.size > LARGE_SET) set.summary ??= summarise(set);
  if (set.summary) work.shareTextures(set.summary.textures);
  for (const descriptor of set.summary?.others ?? set.descriptors.values()) use(descriptor, true, work);
}

function useBinding(set: DescriptorSet, binding: Binding, access: number, work: Work): void {
  if (binding.bindless) work.doubts.add(BINDLESS);
  if (set.unwritten.includes(binding)) work.doubts.add(set.unreadable ?? UNKNOWN_SET);
  for (let number = binding.start; number < binding.start + binding.count; number++) {
    const descriptor = set.descriptors.get(number);
    if (descriptor) use(descriptor, (access & WRITES) !== 0, work);
  }
}

/** Counts what the set now holds as used by `work`. */
export function useSet(set: DescriptorSet, used: SetUse | undefined, work: Work): void {
  if (set.unreadable) work.doubts.add(set.unreadable);
  for (const name of set.unmodelled) work.unmodelled.add(name);
  for (const [number, access] of used ?? []) {
    const binding = set.layout?.bindings.get(number);
    if (binding && binding.count <= LARGE_SET) useBinding(set, binding, access, work);
    else useAll(set, work);
  }
  if (!used) useAll(set, work);
}

function bindingOf({ layout }: DescriptorSet, number: number): Binding | undefined {
  for (const binding of layout?.bindings.values() ?? []) if (number < binding.start + binding.count) return binding;
  return undefined;
}

/** The same for what it holds of tile memory. */
export function tileUsesOf(set: DescriptorSet, used: SetUse | undefined): TileUse[] {
  return [...(set.inTileMemory ?? [])].flatMap(([number, { target, storage }]): TileUse[] => {
    const binding = bindingOf(set, number);
    if (!used || !binding) return [{ target, reads: true, writes: storage, doubt: 'unknown-shader' }];
    const access = used.get(binding.number);
    if (!access) return [];
    const doubtUnless = (always: number): Uncertainty | undefined =>
      binding.count > 1 ? 'descriptor-array' : access & always ? undefined : 'switch';
    const read = { target, reads: true, writes: false, doubt: doubtUnless(ALWAYS_READS) };
    const write = { target, reads: false, writes: true, doubt: doubtUnless(ALWAYS_WRITES) };
    return [...(access & READS ? [read] : []), ...(storage && access & WRITES ? [write] : [])];
  });
}
