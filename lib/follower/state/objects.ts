// The Vulkan objects that are alive at one point of a capture, by their handles.

import type { Buffer, Image, Memory, View } from '../steps/resources.js';
import { TileState } from '../tiles/tile-state.js';
import { Devices } from './devices.js';
import type { Fields } from './fields.js';
import type { DescriptorSet, Pipeline, SetLayout, Template } from './object-types.js';
import type { Framebuffer, RenderPass } from './pass-types.js';
import { PooledTable } from './pooled-table.js';
import type { CommandBuffer, Recording } from './recording.js';
import { Table } from './table.js';

/** Hears of each image with its `VkImageCreateInfo` and its device's handle. */
export type ImageListener = (image: Image, info: Fields, device: unknown) => void;

export class Objects {
  onImage: ImageListener | undefined;
  /** The index of the call in hand. */
  call: number | undefined;
  readonly devices = new Devices();
  readonly queueNames = new Table<{ name?: string }>();
  readonly tiles = new TileState();
  readonly memories = new Table<Memory>();
  readonly images = new Table<Image>();
  readonly views = new Table<View>();
  readonly buffers = new Table<Buffer>();
  readonly bufferViews = new Table<Buffer>();
  readonly swapchains = new Table<{ info: Fields; images: Set<number> }>();
  readonly renderPasses = new Table<RenderPass>();
  readonly framebuffers = new Table<Framebuffer>();
  readonly setLayouts = new Table<SetLayout>();
  /** Each is the layouts of its sets. */
  readonly pipelineLayouts = new Table<(SetLayout | undefined)[]>();
  readonly pipelines = new Table<Pipeline>();
  readonly shaderModules = new Table<Fields>();
  readonly shaders = new Table<Pipeline>();
  readonly templates = new Table<Template>();
  readonly sets = new PooledTable<DescriptorSet>();
  readonly commandBuffers = new PooledTable<CommandBuffer>();
  /** Whether a template for pushing descriptors has been made, and whether a push by any has been seen. */
  pushTemplates: 'none' | 'made' | 'used' = 'none';
  /** Once a buffer has an address, this stands for all that shaders may reach by one. */
  addressed: Buffer | undefined;
  /** The live images with external memory, in the order of their creation. */
  readonly runtimeImages = new Set<Image>();
}

/** What to do for each call, by its name without a vendor's suffix. */
export type Handlers = Record<string, (args: Fields, objects: Objects) => void>;

/** The same for commands, which go into a command buffer. */
export type Recorders = Record<string, (args: Fields, recording: Recording, objects: Objects) => void>;
