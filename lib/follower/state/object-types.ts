// What is kept of descriptor sets and pipelines.
import type { Buffer, View } from '../steps/resources.js';
import type { Doubt, TextureList } from '../steps/work.js';
import type { PipelineState } from './draw-state.js';
import type { Fields } from './fields.js';
import type { ShaderUse } from './shader-use.js';

/** A set's descriptors are numbered straight through its bindings, as an update that overruns a binding goes. */
export interface Binding {
  number: number;
  /** The number of its first descriptor. */
  start: number;
  count: number;
  /** An inline uniform block, which is counted in bytes and takes one number. */
  inline: boolean;
  bindless: boolean;
}

export interface SetLayout {
  bindings: Map<number, Binding>;
  /** The bindings of images that a shader cannot use until they are written. */
  images: readonly Binding[];
  /** Equal for two layouts that are defined alike. */
  shape: string;
  bindless: boolean;
  hasInputs: boolean;
  /** Its descriptors are pushed, or are in a descriptor buffer. */
  pushed: boolean;
  inBuffer: boolean;
  unmodelled: readonly string[];
}

export interface Descriptor {
  target: View | Buffer;
  storage: boolean;
}

export interface DescriptorSet {
  layout: SetLayout | undefined;
  descriptors: Map<number, Descriptor>;
  /** Those of the layout's `images` that nothing has been seen to write. */
  unwritten: readonly Binding[];
  /** Those of `descriptors` that are in tile memory. */
  inTileMemory?: Map<number, Descriptor>;
  /** For a large set, until it next changes. */
  summary?: { textures: TextureList; others: Descriptor[] };
  /** Some of its descriptors were written in a way that the capture does not show. */
  unreadable?: Doubt;
  unmodelled: readonly string[];
}

export interface Template {
  entries: Fields[];
  bindPoint: unknown;
  set: number;
}

/** A pipeline, a library or a shader object. */
export interface Pipeline {
  name?: string;
  handle?: unknown;
  /** These two are missing where the calls do not show them. */
  setLayouts: (SetLayout | undefined)[] | undefined;
  use: ShaderUse | undefined;
  state: PipelineState;
  tessellates: boolean;
  /** Its descriptors are in a heap, of VK_EXT_descriptor_heap. */
  usesHeap: boolean;
  /** It may read attachments that no subpass lists as inputs. */
  fetchesAttachments: boolean;
  unmodelled: readonly string[];
}
