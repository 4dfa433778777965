// Follows Vulkan's state through the calls of a capture, from either tool, or of a live program.

import { TileReport } from '../tile-memory/tile-report.js';
import { BUFFER_CALLS } from './calls/buffers.js';
import { COMMAND_BUFFER_CALLS, isFrameMarker, labelOf, STRUCTURE_COMMANDS } from './calls/command-buffers.js';
import { NAME_CALLS } from './calls/debug-names.js';
import { DESCRIPTOR_CALLS } from './calls/descriptors.js';
import { DEVICE_CALLS } from './calls/devices.js';
import { IMAGE_CALLS } from './calls/images.js';
import { MEMORY_CALLS } from './calls/memory.js';
import { PIPELINE_CALLS } from './calls/pipelines.js';
import { RENDER_PASS_CALLS } from './calls/render-passes.js';
import { SET_LAYOUT_CALLS } from './calls/set-layouts.js';
import { isUnknownOnQueue, marksOf, unknownHandler } from './calls/unknown-calls.js';
import { BARRIER_COMMANDS } from './commands/barriers.js';
import { BIND_COMMANDS } from './commands/binds.js';
import { DYNAMIC_STATE_COMMANDS } from './commands/dynamic-state.js';
import { PASS_COMMANDS } from './commands/passes.js';
import { draw, SHADER_COMMANDS } from './commands/shaders.js';
import { TRANSFER_COMMANDS } from './commands/transfers.js';
import { type Listener, NO_LISTENER } from './listener.js';
import { chained, type Fields, hasFlag, items, struct, structs, whole, withoutVendor } from './state/fields.js';
import { FRAME_BOUNDARY_FRAME_END } from './state/flags.js';
import { DRAWS } from './state/modelled.js';
import { type Handlers, Objects, type Recorders } from './state/objects.js';
import { Queue, type Submission } from './state/queue.js';
import { Schedule } from './state/schedule.js';
import { Table } from './state/table.js';
import type { Mark } from './steps/steps.js';
import type { Doubt } from './steps/work.js';
import { QUERY_CALLS } from './tiles/reserves.js';
import { TILE_CALLS } from './tiles/tile-calls.js';
import { INHERITANCE_CALLS, TILE_COMMANDS } from './tiles/tile-commands.js';
import { TileQueue } from './tiles/tile-queue.js';

export type Handler = (args: Fields) => void;

/** Every table that names a call handles it, in this order. */
const OBJECT_CALLS: Handlers[] = [
  DEVICE_CALLS,
  MEMORY_CALLS,
  IMAGE_CALLS,
  BUFFER_CALLS,
  NAME_CALLS,
  SET_LAYOUT_CALLS,
  DESCRIPTOR_CALLS,
  PIPELINE_CALLS,
  RENDER_PASS_CALLS,
  COMMAND_BUFFER_CALLS,
  TILE_CALLS,
  QUERY_CALLS,
  INHERITANCE_CALLS,
];
const COMMANDS: Recorders[] = [
  BIND_COMMANDS,
  DYNAMIC_STATE_COMMANDS,
  SHADER_COMMANDS,
  PASS_COMMANDS,
  TRANSFER_COMMANDS,
  BARRIER_COMMANDS,
  STRUCTURE_COMMANDS,
  TILE_COMMANDS,
];

/** Vulkan has about 700 calls. */
const MAX_CACHED_CALLS = 4096;
const MOST_ALIKE = 8;
const MAX_CALL_LENGTH = 100;

function allFor<T>(tables: Record<string, T>[], name: string): T[] {
  return tables.flatMap((table) => (Object.hasOwn(table, name) ? [table[name] as T] : []));
}

function endsFrame(info: Fields): boolean {
  return hasFlag(chained(info, 'FRAME_BOUNDARY')?.flags, FRAME_BOUNDARY_FRAME_END);
}

export class Follower {
  /** What the calls so far did wrong with tile memory. */
  readonly report: TileReport;
  readonly #objects: Objects;
  readonly #queues = new Table<Queue>();
  readonly #schedule = new Schedule();
  readonly #handlers: { call: string; handler: Handler | null }[][] = new Array(MAX_CACHED_CALLS);
  /** About calls outside any command buffer. */
  readonly #doubts = new Set<Doubt>();
  readonly #listener: Listener;
  #queueCount = 0;
  #batches = 0;
  #presentedBatches = 0;

  readonly #marker = (): void => this.#schedule.after(() => this.#listener.marker());
  readonly #wait = (): void => this.#schedule.after(() => this.#listener.wait());

  readonly #queueCalls: Record<string, Handler> = {
    vkQueueSubmit: (args) => this.#submit(args),
    vkQueueSubmit2: (args) => this.#submit(args),
    vkQueueBindSparse: ({ queue, pBindInfo }) => {
      for (const info of structs(pBindInfo)) this.#schedule.submit(this.#queue(queue), info, () => {});
    },
    vkQueuePresent: ({ pPresentInfo }) => this.#present(struct(pPresentInfo)),
    vkCreateSwapchain: () => this.#schedule.after(() => this.#listener.newSwapchain()),
    vkCreateSemaphore: ({ pCreateInfo, pSemaphore }) => this.#schedule.create(pSemaphore, struct(pCreateInfo)),
    vkDestroySemaphore: ({ semaphore }) => this.#schedule.destroy(semaphore),
    vkSignalSemaphore: ({ pSignalInfo }) => this.#schedule.signal(struct(pSignalInfo)),
    vkFrameBoundary: this.#marker,
    xrEndFrame: this.#marker,
    vkQueueInsertDebugUtilsLabel: (args) => isFrameMarker(args) && this.#marker(),
    vkQueueBeginDebugUtilsLabel: (args) => this.#queue(args.queue).labels.begin(labelOf(args)),
    vkQueueEndDebugUtilsLabel: ({ queue }) => this.#queue(queue).labels.end(),
    vkWaitForFences: this.#wait,
    vkGetFenceStatus: this.#wait,
    vkWaitSemaphores: this.#wait,
    vkQueueWaitIdle: this.#wait,
    vkDeviceWaitIdle: this.#wait,
  };

  constructor(objects: Objects, listener: Listener, report: TileReport = new TileReport()) {
    this.#objects = objects;
    this.#listener = listener;
    this.report = objects.tiles.report = report;
  }

  /** For one process whose frames are not wanted. Several processes may share a report. */
  static checking(report: TileReport): Follower {
    return new Follower(new Objects(), NO_LISTENER, report);
  }

  /** The index of the call that is handed over next. */
  set call(index: number | undefined) {
    this.#objects.call = index;
  }

  /** There are no more calls. */
  finish(): void {
    this.#schedule.flush();
  }

  /** What is not known of the calls outside any command buffer. */
  get notes(): string[] {
    return [...this.#doubts].map(({ note }) => note);
  }

  /** What to do with a call's arguments; null for a call that does not matter. */
  handlerFor(call: string): Handler | null {
    if (call.length > MAX_CALL_LENGTH) return null;
    // A Map would hash all of each name, which is a new string every time.
    const { length } = call;
    const slot = (length * 61 + call.charCodeAt(length >> 1) * 7 + call.charCodeAt(length - 2)) % MAX_CACHED_CALLS;
    const alike = this.#handlers[slot] ?? [];
    for (const known of alike) if (known.call === call) return known.handler;
    const handler = this.#newHandler(call);
    this.#handlers[slot] = [{ call, handler }, ...alike.slice(0, MOST_ALIKE)];
    return handler;
  }

  /** What came so far only rebuilt the state in which a trimmed capture begins. */
  beginCapture(): void {
    this.#schedule.flush();
    this.#listener.restart();
    for (const image of this.#objects.images.values()) image.established = true;
  }

  /** The capturing tool's own mark, which it also puts after each present. */
  endFrame(): void {
    if (this.#batches > this.#presentedBatches) this.#marker();
  }

  #newHandler(call: string): Handler | null {
    const objects = this.#objects;
    const name = withoutVendor(call);
    const recorders = allFor(COMMANDS, name);
    if (name.startsWith('vkCmdDraw') && DRAWS.has(name.slice('vkCmdDraw'.length)))
      recorders.push(draw(/^vkCmdDraw(Indexed)?IndirectCount$/.test(name) ? name : call));
    if (recorders.length > 0) {
      return (args) => {
        const recording = objects.commandBuffers.get(args.commandBuffer)?.recording;
        if (recording) for (const record of recorders) record(args, recording, objects);
      };
    }
    const handlers = allFor([this.#queueCalls, ...OBJECT_CALLS], name);
    if (handlers.length === 0) {
      const note = (doubt: Doubt): unknown => this.#doubts.size < MAX_CACHED_CALLS && this.#doubts.add(doubt);
      const unknown = unknownHandler(call, objects, note);
      if (!unknown || !isUnknownOnQueue(call)) return unknown;
      handlers.push(unknown, () => this.#mark([{ kind: 'mark', unmodelled: [call] }]));
    }
    return (args) => {
      for (const handle of handlers) handle(args, objects);
    };
  }

  #queue(handle: unknown): Queue {
    const queue = this.#queues.get(handle) ?? new Queue(++this.#queueCount);
    this.#queues.set(handle, queue);
    return queue;
  }

  /** Command buffers and sets are read now, since they may change while a batch waits for its turn. */
  #submit({ queue: handle, pSubmits }: Fields): void {
    const queue = this.#queue(handle);
    const { commandBuffers, queueNames, tiles: state } = this.#objects;
    const name = queueNames.get(handle)?.name;
    const tiles = state.device && new TileQueue(state, { kind: 'queue', name, position: queue.number });
    const batches = structs(pSubmits);
    const submit = this.#batches;
    for (const [index, info] of batches.entries()) {
      const submission: Submission = { submit, steps: marksOf(info), marked: endsFrame(info), tiles };
      const handles = [
        ...items(info.pCommandBuffers),
        ...structs(info.pCommandBufferInfos).map((each) => each.commandBuffer),
      ];
      queue.play(
        handles.map((each) => commandBuffers.get(each)),
        ++this.#batches,
        submission,
      );
      tiles?.endBatch(index + 1, batches.length);
      this.#schedule.submit(queue, info, () => this.#listener.add(submission.steps));
      if (submission.marked) this.#marker();
    }
  }

  #mark(marks: Mark[]): void {
    if (marks.length > 0) this.#schedule.after(() => this.#listener.add(marks));
  }

  #present(info: Fields): void {
    this.#mark(marksOf(info));
    const swapchain = whole(items(info.pSwapchains)[0]);
    this.#presentedBatches = this.#batches;
    if (endsFrame(info)) this.#marker();
    else this.#schedule.after(() => this.#listener.present(swapchain));
  }
}
