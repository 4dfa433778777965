// A frame that has been checked, with its names resolved and its contents followed. Passes go by their position.
import type { ClearValue, DrawDescription, ShaderInputs } from '../model/description/draw-state.js';
import type { Aspect } from '../model/description/formats.js';
import type { Ops, Pass, PassDescription } from '../model/description/pass.js';
import type { ResourceDescription, ResourceSpec } from '../model/description/resource.js';
import type { AspectUse, CaptureId, FrameBuffer, FrameEffect, FrameOps, UntiledCause } from './frame.js';
import type { WhichFrames } from './which-frames.js';

export type Area = Pass['area'];

/** An image or buffer, and what the frame does with it. */
export interface UsedResource {
  name: string;
  /** With the usage that its passes need. */
  description: ResourceDescription;
  /** Its shape, with the format looked up. */
  spec: ResourceSpec;
  external: boolean;
  externalBecause: string | undefined;
  presented: boolean;
  mayBeReadLater: boolean;
  /** Each of two that share memory lists the other. */
  aliases: UsedResource[];
  inTileMemory: boolean;
  unmodelled: string[];
  handle: CaptureId | undefined;
  needlessBits: string[];
  neededBits: string[];
  tileBytes: number | undefined;
  place: FrameBuffer['place'];
  resolveTarget: boolean;
  /** The passes that use any part of it, and those that change any. */
  touches: number[];
  writers: number[];
}

/** What a name stands for: a range of a resource's mips and layers. A buffer has one of each. */
export interface UsedPart {
  name: string;
  resource: UsedResource;
  mip: number;
  mips: number;
  layer: number;
  layers: number;
}

export interface UsedSubpass {
  name: string | undefined;
  color: UsedPart[];
  depth: UsedPart | undefined;
  /** Entries go with those of `color`. */
  resolve: (UsedPart | undefined)[];
  depthResolve: UsedPart | undefined;
  input: UsedPart[];
  /** In the order of their bindings. An attachment that is named in `reads` only to have it loaded is left out. */
  reads: UsedPart[];
  writes: UsedPart[];
  /** Members of `writes`. */
  keeps: UsedPart[];
  scratch: UsedPart[];
  shader: string | undefined;
  vertexShader: string | undefined;
  draws: number | undefined;
  covers: boolean;
  /** `none` where it has no such attachment. */
  depthUse: AspectUse;
  stencilUse: AspectUse;
  shaderResolve: boolean;
  /** Given only where it draws several samples to attachments of one. */
  samples: number | undefined;
  /** Those that the frame gives, checked, and as `render` and `dispatch` take them. */
  options: DrawDescription & ShaderInputs;
}

export interface UsedAttachment {
  part: UsedPart;
  /** What the frame's `ops` say. The pass's `render` has the ops in force. */
  stated: FrameOps;
}

export interface Move {
  /** What goes to or from ordinary memory. That is nothing for a resource in tile memory. */
  bytes: number;
  /** What would, were the resource in ordinary memory. */
  ordinaryBytes: number;
}

/** What a pass reads from memory. A `keep` moves nothing: it is what lies around a write of only a part. */
export interface Read extends Move {
  kind: 'load' | 'read' | 'keep';
  /** Whether any of it is defined, and whether all of it is. */
  defined: boolean;
  whollyDefined: boolean;
  /** The earlier passes whose results it reads. */
  writers: number[];
  /** Some of it is what the resource held before the frame. That is defined only where the resource is external. */
  fromBefore: boolean;
}

/** What a pass writes to memory. */
export interface Write extends Move {
  kind: 'store' | 'write';
  /** It has `readers`, or the resource is external. */
  needed: boolean;
  /** The later passes that load, read or keep any of it. */
  readers: number[];
  /** The last pass that could see any of it. */
  until: number;
  /** Some of it is still there when the frame ends. */
  outlastsFrame: boolean;
  /** Were the frame run again, a pass would read some of it as what the resource held before. */
  readNextFrame: boolean;
  /** A pass with `hiddenReads` that runs while it is there, in this frame or the next. */
  hiddenReader: number | undefined;
}

/** What becomes of one aspect in an access. Its bytes are those of all the aspects. */
export interface Flow {
  access: Access;
  aspect: Aspect;
  /** For an attachment, those of this aspect. */
  ops?: Ops;
  read?: Read;
  write?: Write;
  /** The flows whose results it reads, and those that read its own. */
  sources: Flow[];
  readers: Flow[];
}

/** One use of one part by one pass. An attachment that is cleared and discarded neither reads nor writes anything. */
export interface Access {
  pass: number;
  part: UsedPart;
  by: 'attachment' | 'shader' | 'copy' | 'clear';
  /** For an attachment, its position in the pass. */
  attachment?: number;
  /** Absent where it is all of the part. */
  area: Area | undefined;
  flows: Flow[];
  /** Of its flows together. */
  read?: Read;
  write?: Write;
}

export interface UsedBarrier {
  command: string | undefined;
  part: UsedPart | undefined;
  from: string | undefined;
  to: string | undefined;
}

export interface UsedEffect extends UsedBarrier {
  at: FrameEffect['at'];
}

export interface UsedPass {
  name: string;
  batch: number;
  /** Counts the calls of vkQueueSubmit. */
  submit: number;
  /** A pass that draws with no attachments is `compute` too. */
  kind: 'render' | 'compute' | 'copy' | 'clear';
  /** A compute pass has one, and a copy or a clear none. */
  subpasses: UsedSubpass[];
  /** In the order of `render.attachments`. */
  attachments: UsedAttachment[];
  /** With every op filled in. */
  render?: Pass;
  /** What a device is asked for its tiles. */
  description?: PassDescription;
  /** As the frame gives it. */
  area: Area | undefined;
  /** With `keeps`, an unknown part of the target is written. */
  copy?: { kind: 'copy' | 'blit' | 'resolve'; from: UsedPart; to: UsedPart; keeps: boolean };
  clear?: { target: UsedPart; value: ClearValue | undefined; keeps: boolean };
  hiddenReads: boolean;
  groups?: number[];
  call: CaptureId | undefined;
  /** Those before it. */
  barriers: UsedBarrier[];
  unmodelled: string[];
  unmodelledBefore: string[];
  sideEffects: boolean | 'unordered';
  writesAfter: number | undefined;
  effects: UsedEffect[];
  dynamicRendering: boolean;
  localReads: boolean;
  untiledBy: UntiledCause[];
  settings: string[];
  /** Its attachments first, in their order. */
  accesses: Access[];
}

export interface FrameGraph {
  /** Images and buffers; parts are not among them. */
  resources: UsedResource[];
  passes: UsedPass[];
  /** Absent where no pass renders. */
  main: number | undefined;
  capturedFrames: number | undefined;
  others: OtherShape[];
  unjudgedFrames: number;
}

/** Another shape that frames of the capture have. Its passes have the names of the chosen frame's that they are. */
export interface OtherShape {
  which: WhichFrames;
  unfinished: boolean;
  graph: FrameGraph;
  /** For a resource of the chosen frame, those that it is here. It is several where like images swap roles. */
  standIns: Map<UsedResource, UsedResource[]>;
}
