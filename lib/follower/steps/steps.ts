// What a queue did, in order: what following Vulkan gives, and what frames are cut from.
import type { FrameLoadOp, StoreOp, Subpass } from '../../model/description/pass.js';
import type { Buffer, ImageRegion, View } from './resources.js';
import type { Doubt, Work } from './work.js';

/** The ops of one aspect. With `none` for both, the pass leaves it alone. */
export interface AspectOps {
  load: FrameLoadOp;
  store: StoreOp;
  /** The pass takes it from the layout `UNDEFINED`. */
  fromUndefined: boolean;
  /** The pass first uses it in a layout that allows no write. */
  readOnly?: boolean;
  /** The program did not state them, and cannot. */
  implied?: boolean;
}

/** Its region is the render area, in the layers that are drawn. */
export interface Attachment extends View {
  ops: AspectOps[];
  /** Its layout lets a shader read it while it is attached. */
  sampleable: boolean;
}

export interface SubpassLayout extends Subpass {
  /** The colour attachments as Vulkan lists them, with a gap for each unused one. */
  colorSlots: (number | undefined)[];
  /** The samples drawn to attachments of one sample, under VK_EXT_multisampled_render_to_single_sampled. */
  implicitSamples: number;
  shaderResolve: boolean;
}

/** What a render pass object says, whatever it draws to. */
export interface PassLayout {
  subpasses: SubpassLayout[];
  /** It is of dynamic rendering, and no object. */
  dynamic: boolean;
  /** A dependency or a barrier waits for its shaders' writes. */
  shadersWrite: boolean;
  /** A dependency between two of its subpasses cannot be met tile by tile. */
  waitsAcrossTiles: boolean;
  /** The size in its `VkTileMemorySizeInfoQCOM`. */
  tileReserve: number | undefined;
  unmodelled: readonly string[];
}

/** A render pass instance, apart from its draws. */
export interface Rendering extends PassLayout {
  /** Only those that a subpass uses. */
  attachments: Attachment[];
  foveated: boolean;
  multiview: boolean;
  /** Density and shading-rate maps. */
  maps: ImageRegion[];
  effects: Effect[];
  doubts: Doubt[];
}

/** Of some mips and layers of an image, or where there is none, of buffers or all memory. Layouts are named without their prefix. */
export interface Barrier {
  /** Given where it is no pipeline barrier. */
  command?: string;
  part?: ImageRegion;
  from?: string;
  to?: string;
}

/** A transition that a render pass object makes, or with no layouts one of its dependencies. */
export interface Effect extends Barrier {
  at: 'begin' | 'inside' | 'end';
}

/** A command, in a pass or between two, that bears on what advice is safe. */
export interface Mark {
  kind: 'mark';
  unmodelled: readonly string[];
  barriers?: Barrier[];
  /** Its barriers name a stage outside framebuffer space. */
  waitsAcrossTiles?: boolean;
  /** They wait for what draws may have written to a buffer by its address. */
  waitsForAddresses?: boolean;
  /** 1 where a query begins, and -1 where one ends. */
  query?: 1 | -1;
  feedbackLoop?: boolean;
  /** What the command that begins or ends a pass sets for all of it. */
  settings?: string[];
}

interface Common {
  /** The innermost debug label that is open. */
  label?: string;
  /** The debug name of its render pass, framebuffer or pipeline. */
  objectName?: string;
  /** What to call it where it has neither. */
  title: string;
  /** Counts the `VkSubmitInfo`s of the capture. */
  batch: number;
  /** The same for all the batches of one vkQueueSubmit. */
  submit: number;
  /** The index of the call that begins it. */
  call?: number;
  /** The queue that it ran on. */
  queue?: number;
}

/** What the driver said of a pass, with the reserve that was bound. `tiles` are `VkTilePropertiesQCOM`s, unchecked. */
export interface DriverTiles {
  reserve: number;
  dynamic: boolean;
  tiles: unknown;
}

export interface RenderStep extends Common, Rendering {
  kind: 'render';
  driverTiles?: DriverTiles;
  /** One for each subpass. */
  work: Work[];
  marks: Mark[];
}

/** A dispatch, or a call that is not known. */
export interface ShaderStep extends Common {
  kind: 'shader';
  work: [Work];
}

/** A copy, blit or resolve; or, with no source, a clear, a fill or an update. */
export interface Transfer {
  kind: 'transfer';
  op: 'copy' | 'upload' | 'readBack' | 'blit' | 'resolve' | 'clear' | 'fill' | 'update' | 'copyQueries';
  title: string;
  from?: ImageRegion | Buffer;
  to: ImageRegion | Buffer;
  /** It writes only some of `to`, or in a way that one `copy` cannot say. */
  irregular: boolean;
  call?: number;
  unmodelled?: readonly string[];
}

/** A barrier from the layout `UNDEFINED`. */
export interface Discard {
  kind: 'discard';
  part: ImageRegion;
}

export type TransferStep = Transfer & Common;
export type PassStep = RenderStep | ShaderStep | TransferStep;
export type Step = PassStep | Discard | Mark;

export function isPass(step: Step): step is PassStep {
  return 'title' in step;
}

export function hidesImages(step: Step): boolean {
  return 'work' in step && step.work.some((work) => work.hides('images'));
}

/** What begins between two passes, in the keys of a frame. */
export function batchBetween(before: PassStep | undefined, step: PassStep): { newBatch?: true; sameSubmit?: true } {
  if (!before || before.batch === step.batch) return {};
  return before.submit === step.submit ? { newBatch: true, sameSubmit: true } : { newBatch: true };
}
