// Plays submitted command buffers into steps.
import { pastLimit } from '../steps/errors.js';
import type { Buffer } from '../steps/resources.js';
import type { RenderStep, Step, Transfer } from '../steps/steps.js';
import { type Doubt, Work } from '../steps/work.js';
import type { TileQueue } from '../tiles/tile-queue.js';
import { Labels } from './labels.js';
import { type BeginCommand, type Command, type CommandBuffer, MAX_COMMANDS, type ShaderCommand } from './recording.js';
import { useSet } from './use-set.js';

const MISSING_COMMANDS: Doubt = {
  hides: 'images',
  note: 'A command buffer was recorded before the capture began, and its commands are not in it. Capture from earlier on.',
};

const MAX_NESTING = 16;
const REMEMBERED_PASSES = 16;

/** What one call to submit did. */
export interface Submission {
  /** The same for all the batches of one vkQueueSubmit. */
  submit: number;
  steps: Step[];
  /** One of its command buffers has the label that ends a frame. */
  marked: boolean;
  /** Where there is tile memory to follow. */
  tiles?: TileQueue;
}

export class Queue {
  readonly labels = new Labels();
  readonly number: number;
  #pass: RenderStep | undefined;
  #subpass = 0;
  #suspending = false;
  #suspended: RenderStep | undefined;
  /** The latest passes with storage buffers, which a barrier may yet show to have been written. */
  #mayHaveWritten: RenderStep[] = [];
  #submission: Submission = { submit: 0, steps: [], marked: false };
  #batch = 0;
  #played = 0;

  constructor(number: number) {
    this.number = number;
  }

  /** Plays the command buffers of one `VkSubmitInfo`. */
  play(buffers: (CommandBuffer | undefined)[], batch: number, submission: Submission): void {
    [this.#submission, this.#batch, this.#played] = [submission, batch, 0];
    for (const buffer of buffers) {
      this.#playAll(buffer, 0);
      if (this.#pass) this.#end();
    }
  }

  #playAll(buffer: CommandBuffer | undefined, depth: number): void {
    if (depth > MAX_NESTING) throw pastLimit('The nesting of secondary command buffers', MAX_NESTING);
    const recording = buffer?.recording;
    const { tiles } = this.#submission;
    if (!recording) {
      const work = this.#workOf('unknown commands', undefined);
      work.doubts.add(MISSING_COMMANDS);
      work.addUnknownDraw();
      tiles?.loseTrack();
      return;
    }
    this.#played += recording.commands.length;
    if (this.#played > MAX_COMMANDS)
      throw pastLimit('The number of passes, copies and labels in one batch', MAX_COMMANDS);
    const outer = tiles?.buffer;
    const bound = recording.inherited?.unknown ? outer?.bound : recording.inherited?.tileMemory;
    if (tiles) tiles.buffer = { name: buffer.name ?? outer?.name, bound };
    for (const command of recording.commands) this.#playOne(command, depth);
    if (tiles && outer) tiles.buffer = outer;
  }

  #playOne(command: Command, depth: number): void {
    const { tiles } = this.#submission;
    switch (command.kind) {
      case 'begin':
        this.#begin(command);
        break;
      case 'nextSubpass':
        this.#subpass++;
        break;
      case 'end':
        this.#end();
        break;
      case 'draws':
      case 'dispatch':
        this.#shade(command);
        tiles?.shade(command, this.#subpass, this.labels.innermost);
        break;
      case 'transfer':
        this.#transfer(command);
        tiles?.transfer(command, this.labels.innermost);
        break;
      case 'discard':
        this.#submission.steps.push(command);
        tiles?.discard(command.part, this.labels.innermost);
        break;
      case 'bindTileMemory':
        if (tiles) tiles.buffer.bound = command.memory;
        break;
      case 'action':
        tiles?.action(command.name, this.labels.innermost);
        break;
      case 'mark':
        (this.#pass?.marks ?? this.#submission.steps).push(command);
        break;
      case 'shaderWrites':
        this.#noteWrites(command.buffer);
        break;
      case 'execute':
        this.#playAll(command.secondary, depth + 1);
        break;
      case 'label':
        this.labels.begin(command.label);
        break;
      case 'endLabel':
        this.labels.end();
        break;
      case 'frameMarker':
        this.#submission.marked = true;
    }
  }

  #begin({ rendering, objects, call, driverTiles, resuming, suspending = false }: BeginCommand): void {
    this.#subpass = 0;
    this.#suspending = suspending;
    this.#pass = resuming ? this.#suspended : undefined;
    if (this.#pass) return;
    this.labels.beginPass();
    const work = rendering.subpasses.map(() => new Work());
    for (const doubt of rendering.doubts) work[0]?.doubts.add(doubt);
    for (const map of rendering.maps) work[0]?.sampled.add(map);
    const objectName = objects?.find(({ name }) => name)?.name;
    const [label, batch] = [this.labels.innermost, this.#batch];
    this.#pass = {
      kind: 'render',
      ...rendering,
      work,
      marks: [],
      driverTiles,
      title: 'pass',
      label,
      objectName,
      batch,
      submit: this.#submission.submit,
      call,
      queue: this.number,
    };
    this.#submission.steps.push(this.#pass);
    this.#submission.tiles?.beginPass(this.#pass);
  }

  #end(): void {
    const pass = this.#pass;
    this.#suspended = this.#suspending ? pass : undefined;
    this.#pass = undefined;
    if (!pass || this.#suspending) return;
    if (!pass.label) pass.objectName ??= this.labels.ofPass;
    this.#submission.tiles?.endPass();
  }

  #transfer(transfer: Transfer): void {
    const { submit, steps } = this.#submission;
    steps.push({ label: this.labels.innermost, batch: this.#batch, submit, queue: this.number, ...transfer });
  }

  /** Inside a render pass, that of the subpass; outside one, that of a new step. */
  #workOf(title: string, objectName: string | undefined, call?: number): Work {
    const open = this.#pass?.work[this.#subpass];
    if (open) return open;
    const work: [Work] = [new Work()];
    this.#submission.steps.push({
      kind: 'shader',
      work,
      title,
      objectName,
      label: this.labels.innermost,
      batch: this.#batch,
      submit: this.#submission.submit,
      call,
      queue: this.number,
    });
    return work[0];
  }

  #shade(command: ShaderCommand): void {
    const work = this.#workOf(command.title, command.pipeline?.name, command.call);
    work.add(command.work);
    for (const [set, used] of command.sets) useSet(set, used, work);
    const pass = this.#pass;
    if (!pass) return;
    if (command.work.draws > command.work.clearCalls) this.labels.draw();
    // What is not a draw may still draw, so the pass must not seem only to clear.
    if (command.kind === 'dispatch') work.addUnknownDraw();
    if (work.storageBuffers.size > 0 && this.#mayHaveWritten.at(-1) !== pass)
      this.#mayHaveWritten = [...this.#mayHaveWritten.slice(1 - REMEMBERED_PASSES), pass];
  }

  #noteWrites(buffer: Buffer | undefined): void {
    if (this.#pass) this.#pass.shadersWrite = true;
    for (const pass of this.#mayHaveWritten)
      pass.shadersWrite ||= !buffer || pass.work.some(({ storageBuffers }) => storageBuffers.has(buffer));
  }
}
