// What a command list holds. Vulkan sees none of it until it is submitted.
import type { Id } from '../../addon/vulkan.js';
import type { DeviceFunctions, Rect } from '../../addon/vulkan-device.js';
import type { Blend, Comparison, Filter, SamplerDescription } from '../../model/description/draw-state.js';
import type { Pass } from '../../model/description/pass.js';
import type { BindingKind } from '../../spirv/descriptors.js';
import type { Stage } from '../../spirv/enums.js';
import type { Groups } from '../../spirv/invocations.js';
import type { ImagePart, Part } from '../memory/parts.js';
import type { Allocation, Resource } from '../memory/resource-records.js';
import type { StencilState } from './stencil.js';

export interface Code {
  stage: Stage;
  entry: string;
  /** Equal for two exactly when their SPIR-V is, which a generated shader need not be written to tell. */
  key: string;
  bytes(): Uint8Array;
}

export interface Sampler {
  filter: Filter;
  address: NonNullable<SamplerDescription['address']>;
  compare: Comparison | undefined;
}

/** One descriptor of set 0. */
export interface Bound {
  binding: number;
  kind: BindingKind;
  /** Absent for a separate sampler. */
  part?: Part;
  /** The shader takes the image as an array, though it may have one layer. */
  layered?: boolean;
  sampler?: Sampler;
}

/** Shaders and what they are given. */
export interface Program {
  code: Code[];
  bindings: Bound[];
  constants: Uint8Array;
}

export interface Draw {
  program: Program;
  vertices: number;
  instances: number;
  blend: Blend | undefined;
  depthTest: { compare: Comparison; write: boolean } | undefined;
  stencilTest?: StencilState | undefined;
  /** For each colour attachment, a bit for each channel that is written. */
  channels: number[];
}

export interface RenderPass {
  kind: 'render';
  /** Its reserve is left at 0, since only the encoder knows what is really bound. */
  pass: Pass;
  /** These two are in the order of the pass's attachments. */
  attachments: ImagePart[];
  clearValues: Uint8Array[];
  /** One for each subpass, and none for one that draws nothing. */
  draws: (Draw | undefined)[];
  secondary: boolean;
  /** One subpass's shaders use what another's write. */
  throughMemory: boolean;
}

export interface Dispatch {
  kind: 'dispatch';
  program: Program;
  groups: Groups;
}

export interface Transfer {
  kind: 'transfer';
  record(vk: DeviceFunctions, commands: Id): void;
}

/** What Vulkan is asked to do. A copy or a clear can take one for each mip and layer. */
export type Operation = RenderPass | Dispatch | Transfer;

/** Without an area it is the whole part, and with one, that area of the part's first mip. */
export interface Region {
  part: Part;
  area?: Rect;
}

/** What a command does to contents, in the order that it does it. */
export interface Effects {
  /** Attachments whose contents are not loaded. */
  drops: Region[];
  /** One that is `inferred` was named only as written, and a shader's code reads it. */
  reads: (Region & { inferred?: boolean })[];
  /** What a caller's shader writes is not `certain`, since it may leave some out. */
  writes: (Region & { certain: boolean })[];
  /** Attachments whose contents are not stored. */
  discards: Region[];
}

/** Vulkan's term for a command that does work. Each one discards the tile memory that is not bound. */
export interface Action extends Effects {
  kind: 'render' | 'dispatch' | 'copy' | 'clear';
  name: string | undefined;
  bound: Allocation | undefined;
  /** All that it names. */
  resources: Resource[];
  operations: Operation[];
}

/** A command that has been checked, but for what depends on the list that it goes in. */
export type Command = Pick<Action, 'kind' | 'name' | 'operations'> & Partial<Effects> & { parts: Part[] };

export type Step =
  | Action
  | { kind: 'bind'; bound: Allocation | undefined }
  | { kind: 'execute'; steps: Step[]; bound: Allocation | undefined };

/** The actions in the order that they run, with those of secondaries in their place. */
export function actionsOf(steps: Step[]): Action[] {
  return steps.flatMap((step) =>
    step.kind === 'bind' ? [] : step.kind === 'execute' ? actionsOf(step.steps) : [step],
  );
}
