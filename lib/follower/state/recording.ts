// A command buffer: the commands that matter, and what is bound while it is recorded.
import { pastLimit } from '../steps/errors.js';
import type { Buffer, Memory } from '../steps/resources.js';
import type { Discard, DriverTiles, Mark, Rendering, Transfer } from '../steps/steps.js';
import { type Doubt, Work } from '../steps/work.js';
import { BindPoint } from './bind-point.js';
import type { DrawState } from './draw-state.js';
import type { DescriptorSet, Pipeline } from './object-types.js';
import type { SetUse } from './shader-use.js';
import type { TileUse } from './use-set.js';

/** A run of draws counts as one. */
export const MAX_COMMANDS = 250_000;

/** The places in `Recording.geometry` that are not for vertices. */
export const INDEX_BINDING = -1;
export const PREDICATE_BINDING = -2;

export interface CommandBuffer {
  name?: string;
  /** Missing where the calls do not show it being allocated. */
  primary?: boolean;
  recording?: Recording;
}

/** A run of draws, a dispatch or an unknown call. Its sets are read at submit, since they may change until then. */
export interface ShaderCommand {
  kind: 'draws' | 'dispatch';
  title: string;
  /** That of the first draw or the dispatch. A command that is not followed has none. */
  name: string | undefined;
  call: number | undefined;
  pipeline: Pipeline | undefined;
  firstDraw: DrawState | undefined;
  work: Work;
  /** With what the shaders use of each, where that is known. */
  sets: Map<DescriptorSet, SetUse | undefined>;
  /** Of pushed descriptors. */
  tileUses: TileUse[];
  /** Its shaders may reach buffers by their addresses, or anything by descriptors in memory. */
  addresses: boolean;
  opaque: boolean;
}

export interface BeginCommand {
  kind: 'begin';
  rendering: Rendering;
  /** Its render pass and framebuffer, which may be named later. */
  objects?: { name?: string }[];
  call?: number;
  driverTiles?: DriverTiles;
  resuming?: boolean;
  suspending?: boolean;
}

export type Command =
  | ShaderCommand
  | BeginCommand
  | Transfer
  | Discard
  | Mark
  | { kind: 'nextSubpass' | 'end' | 'endLabel' | 'frameMarker' }
  | { kind: 'label'; label: string | undefined }
  /** A barrier that waits for shaders' writes, to one buffer or to any. */
  | { kind: 'shaderWrites'; buffer?: Buffer }
  | { kind: 'bindTileMemory'; memory: Memory | undefined }
  /** A query or a timestamp, which touches no resource and is still an action command. */
  | { kind: 'action'; name: string }
  | { kind: 'execute'; secondary: CommandBuffer | undefined };

export class Recording {
  readonly commands: Command[] = [];
  readonly graphics = new BindPoint();
  readonly compute = new BindPoint();
  readonly rayTracing = new BindPoint();
  /** Vertex buffers by their binding, with the index buffer and the predicate of conditional rendering below 0. */
  readonly geometry = new Map<number, Buffer>();
  /** What conditional rendering was last begun with. */
  predicate = '';
  feedbackBuffers: Buffer[] = [];
  /** What commands have set, and what was in force at the latest draw. */
  readonly dynamic: DrawState = {};
  state: DrawState = {};
  /** Dynamic state, for each colour attachment. */
  readonly blends = new Map<number, boolean>();
  readonly masks = new Map<number, boolean>();
  /** Descriptor buffers or heaps are bound. */
  opaqueDescriptors: Doubt | undefined;
  /** Something was bound since the last draw. */
  changed = true;
  /** The same for the pipeline and the dynamic state. */
  stateChanged = true;
  /**
   * What a secondary that continues a render pass inherits. It is `unknown` beneath Khronos's validation layer, which
   * passes on a handle of its own there.
   */
  inherited: { tileMemory: Memory | undefined; unknown: boolean } | undefined;
  tileMemory: Memory | undefined;
  /** The pass that is open. */
  pass: BeginCommand | undefined;
  readonly #clock: { call: number | undefined };

  constructor(clock: { call: number | undefined }) {
    this.#clock = clock;
  }

  add(command: Command): void {
    if (command.kind === 'begin') this.pass = command;
    else if (command.kind === 'end') this.pass = undefined;
    if (this.commands.push(command) > MAX_COMMANDS)
      throw pastLimit('The number of passes, copies and labels in one command buffer', MAX_COMMANDS);
  }

  addShaders(kind: ShaderCommand['kind'], title: string): ShaderCommand {
    const command = {
      kind,
      title,
      name: undefined,
      call: this.#clock.call,
      pipeline: undefined,
      firstDraw: undefined,
      work: new Work(),
      sets: new Map(),
      tileUses: [],
      addresses: false,
      opaque: false,
    };
    this.add(command);
    return command;
  }

  /** The run of draws that the next draw joins. */
  draws(): ShaderCommand {
    const last = this.commands[this.commands.length - 1];
    if (last?.kind === 'draws') return last;
    this.changed = this.stateChanged = true;
    return this.addShaders('draws', 'draws');
  }
}
