// A frame as its file has it. docs/formats.md explains each key.

import type { ClearValue, DrawDescription, ShaderInputs } from '../model/description/draw-state.js';
import type { Aspect } from '../model/description/formats.js';
import type { FrameLoadOp, StoreOp } from '../model/description/pass.js';
import type { CapturedDriver } from '../model/profiles/captured-driver.js';

export const PLACES = ['always', 'never'] as const;
export const ASPECT_USES = ['none', 'test', 'write'] as const;
export const EFFECT_TIMES = ['begin', 'inside', 'end'] as const;
export const UNTILED_CAUSES = ['tessellation', 'dependency', 'barrier', 'feedbackLoop'] as const;

/** The most that any draw does with depth or stencil. `write` may also test. */
export type AspectUse = (typeof ASPECT_USES)[number];
/**
 * What can keep a driver from tiling a pass: a draw with tessellation shaders; a dependency between two subpasses that
 * lacks BY_REGION or names a stage outside framebuffer space; a barrier inside the pass that names such a stage; a
 * pipeline or dynamic state that enables an attachment feedback loop.
 */
export type UntiledCause = (typeof UNTILED_CAUSES)[number];
/** A call's index or an object's handle, as the capture's own text writes it. */
export type CaptureId = number | string;

interface FrameMemory {
  /** Its contents come from or go to outside the frame. */
  external?: boolean;
  /** Why it is external, as a clause: "it is presented". */
  externalBecause?: string;
  /** It is a swapchain's, so nothing outside reads it before the frame ends. */
  presented?: boolean;
  /** It is not external, but the capture ends before it shows whether a later frame reads what this one leaves. */
  mayBeReadLater?: boolean;
  /** The images and buffers whose memory overlaps its own. One of each two need say so. */
  aliases?: readonly string[];
  /** The app has already bound it to tile memory. */
  inTileMemory?: boolean;
  /** Its structures, flags and usages that tilekit does not model. No finding about it is certain. */
  unmodelled?: readonly string[];
  handle?: CaptureId;
  /** The size that a driver gave it in tile memory, in place of an estimate. 0 means not eligible. */
  tileBytes?: number;
  /** Pins it in tile memory, or keeps it out. */
  place?: (typeof PLACES)[number];
}

export interface FrameImage extends FrameMemory {
  size: readonly number[];
  format: string;
  samples?: number;
  layers?: number;
  mips?: number;
  /** The app's usages and flags that tile memory is not assured to take, by Vulkan's names: those that no call needs. */
  needlessBits?: readonly string[];
  /** The others. They keep it out of tile memory, unless `tileBytes` says that a driver takes it. */
  neededBits?: readonly string[];
}

export interface FrameBuffer extends FrameMemory {
  bytes: number;
}

/** Some mips and layers of an image, as an image view is. */
export interface FramePart {
  of: string;
  /** The first mip, and how many (default 1). Without `mip`, all of them. */
  mip?: number;
  mips?: number;
  /** The first layer, and how many (default 1). Without `layer`, all of them. */
  layer?: number;
  layers?: number;
  /** A part is external where its image is. */
  external?: never;
}

export interface FrameOps {
  /** Default: `load` where an earlier pass wrote the attachment, and otherwise `clear`. */
  load?: FrameLoadOp;
  /** Default: `store` where the contents are needed, and otherwise `dontCare`. */
  store?: StoreOp;
  clear?: ClearValue;
  /** Default: `load` and `store`. */
  stencilLoad?: FrameLoadOp;
  stencilStore?: StoreOp;
  /** From 0 to 255. Default 0. */
  stencilClear?: number;
  /** The aspects that vkCmdClearAttachments clears, over all of the render area and layers, before anything uses them. */
  cleared?: readonly Aspect[];
  /** The format of the view, where that is not the image's. */
  format?: string;
  /** The pass's shaders may also sample it, or use it as storage, while it is drawn to. */
  feedback?: boolean;
  /** The aspects whose layout is read-only when the pass first uses them, so that its load op cannot write them. */
  readOnly?: readonly Aspect[];
  /** It is a resolve target of dynamic rendering, whose ops the program cannot set. */
  implied?: boolean;
}

/** A barrier. Without `resource` it is a memory barrier, or is on something that the frame leaves out. */
export interface FrameBarrier {
  /** In place of the other keys: another command that no render pass can hold, such as one on an event. */
  command?: string;
  resource?: string;
  /** The layouts of a transition, by their names without `VK_IMAGE_LAYOUT_`. */
  from?: string;
  to?: string;
}

/**
 * Something that a render pass does besides drawing: a layout transition, a `command` such as a timestamp, or, with
 * neither, a subpass dependency.
 */
export interface FrameEffect extends FrameBarrier {
  at: (typeof EFFECT_TIMES)[number];
}

/** What one shader draws or computes. The lists hold names of resources. */
export interface FrameSubpass extends DrawDescription, ShaderInputs {
  name?: string;
  color?: readonly string[];
  depth?: string;
  /** A target for each of the first so many of `color`, or null for one that is not resolved. */
  resolve?: readonly (string | null)[];
  depthResolve?: string;
  input?: readonly string[];
  reads?: readonly string[];
  writes?: readonly string[];
  /** Those of `writes` that are written only in part, so that what they held is still needed. */
  keeps?: readonly string[];
  /** Those of `writes` that are replaced wholly, with no regard to what they held. */
  scratch?: readonly string[];
  /** Paths of SPIR-V files. */
  shader?: string;
  vertexShader?: string;
  /** How many draw calls it makes, where that is known. With 0 it only clears or resolves. */
  draws?: number;
  /** Whether it makes one draw that probably covers the render area. Default: one draw, with no depth test. */
  covers?: boolean;
  /** Default: `none` with no draws or with `depthTest: false`, `test` where that has `write: false`, or else `write`. */
  depthUse?: AspectUse;
  /** Default: `depthUse`. */
  stencilUse?: AspectUse;
  /** Its shader does the resolve, as under VK_QCOM_render_pass_shader_resolve. */
  shaderResolve?: boolean;
  /** The samples that it draws to attachments which have one, under VK_EXT_multisampled_render_to_single_sampled. */
  samples?: number;
}

/** A pass renders if it has attachments, and computes if it has none, unless it is a `copy` or a `clear`. */
export interface FramePass extends FrameSubpass {
  /** In place of the keys of one subpass. */
  subpasses?: readonly FrameSubpass[];
  ops?: Record<string, FrameOps>;
  /** x, y, width and height: the render area, or the part of the target that a `copy` or `clear` writes. */
  area?: readonly number[];
  /** It has a fragment density map. */
  foveated?: boolean;
  /** A copy, blit or resolve outside a render pass. */
  copy?: { from: string; to: string };
  /** What a clear command outside a render pass fills, and with what. */
  clear?: string;
  value?: ClearValue;
  /** Its shaders may read images that are not listed, as bindless ones do. */
  hiddenReads?: boolean;
  /** Workgroups for a compute `shader`. */
  groups?: readonly number[];
  newBatch?: boolean;
  /** Its new batch is in the same vkQueueSubmit as the one before. */
  sameSubmit?: boolean;
  /** The pass whose tiles are hinted. Default: the first with colour and several views, or else with colour. */
  main?: boolean;
  /** The call that begins it. */
  call?: CaptureId;
  /** Those between the pass before and this one. */
  barriers?: readonly FrameBarrier[];
  /** The structures, flags, layouts and commands in it that tilekit does not model. No finding about it is certain. */
  unmodelled?: readonly string[];
  /** Those between the pass before and this one. No change that reaches across them is certain. */
  unmodelledBefore?: readonly string[];
  /** It does something that the frame does not list, such as counting for a query. `unordered`: no pass waits for it. */
  sideEffects?: boolean | 'unordered';
  /** The last earlier pass that it waits for over a buffer, which either may write though `writes` does not list it. */
  writesAfter?: string;
  /** What it does besides drawing. Advice that drops or joins it keeps these. */
  effects?: readonly FrameEffect[];
  /** It is begun by vkCmdBeginRendering, so advice about it names no subpass. */
  dynamicRendering?: boolean;
  /** Its draws may read its attachments as inputs, under VK_KHR_dynamic_rendering_local_read. */
  localReads?: boolean;
  untiledBy?: readonly UntiledCause[];
  /** What holds for all of a render pass, such as `density map 12`. Two join for certain only where these agree. */
  settings?: readonly string[];
}

/**
 * Another shape that frames of the capture have. A pass or a resource with a name that the chosen frame has is that
 * one, or stands in its place. A resource is external here if it is there.
 */
export interface OtherFrame extends Pick<Frame, 'resources' | 'passes'> {
  /** The numbers of the first few frames that have it. */
  frames: readonly number[];
  /** How many have it. Default: as many as are numbered. */
  count?: number;
  /** The capture ends inside it, so its last passes may be missing. */
  unfinished?: boolean;
  /** For a resource, the chosen frame's others that take its place in some of these frames. */
  swaps?: Record<string, readonly string[]>;
}

/** A frame file's contents. */
export interface Frame {
  $schema?: string;
  version: number;
  resources: Record<string, FrameImage | FrameBuffer | FramePart>;
  passes: FramePass[];
  /** For a frame of a capture, how many whole frames that holds. */
  capturedFrames?: number;
  /** They move no bytes. A finding is certain only if it holds in them too, and a plan is valid in them all. */
  otherFrames?: OtherFrame[];
  /** How many frames have a shape that is past the limits, and so is not among those. Nothing is then certain. */
  unjudgedFrames?: number;
}

/** A rule of tile memory that a capture's calls break, and how often. */
export interface CaptureProblem {
  code: string;
  vuid?: string | null;
  message: string;
  count: number;
}

/** A frame with what its reader had to say, as `readCapture` gives it. */
export interface NotedFrame {
  frame: Frame;
  notes?: readonly string[];
  /** Those of `notes` that say which frame this is, and how it compares with the others. */
  frameNotes?: readonly string[];
  problems?: readonly CaptureProblem[];
  suspicions?: readonly CaptureProblem[];
  driver?: CapturedDriver;
}
