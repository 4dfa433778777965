// Takes the calls of all a program's processes, and hands each to the follower, the answers and the saved calls.
import { messageOf } from '../base/tilekit-error.js';
import { Follower } from '../follower/follower.js';
import { NO_LISTENER } from '../follower/listener.js';
import { type Fields, items, struct } from '../follower/state/fields.js';
import { Objects } from '../follower/state/objects.js';
import { TILE_MEMORY_HEAP, TILE_PROPERTIES } from '../gpu/device/vulkan-values.js';
import type { TileDevice } from '../model/profiles/device.js';
import type { TileReport } from '../tile-memory/tile-report.js';
import { Answers } from './answers/answers.js';
import { Placer } from './placing/placer.js';
import type { SavedRun } from './placing/saved-run.js';
import type { SavedCallsWriter } from './saving/saved-calls-writer.js';
import { Decoder } from './wire/decoder.js';
import { Handles, lifetimeOf } from './wire/handles.js';
import { copyingPlan } from './wire/plan.js';
import { MOMENT } from './wire/protocol.js';
import { type Type, Types } from './wire/types.js';

/** One kind of call. Its arguments are in `bytes`, from `at`. */
export interface CallKind {
  name: string;
  number: number;
  type: Type;
  moment: number;
  take(bytes: Buffer, at: number, handles: Handles): void;
  answer(bytes: Buffer, at: number, handles: Handles): number[];
}

const MOST_NOTES = 50;

/**
 * What ends an object's life, or hands work to another thread, is sent before the driver has it, and what makes an
 * object after. So no call is overtaken by one that depends on it, and one that crashes the driver is on record.
 */
function momentOf(name: string, { members, returnsResult }: Type): number {
  if (/^vk(Queue(Submit|Present)|(Create|Destroy)Device$)/.test(name)) return MOMENT.beforeAndAtOnce;
  if (returnsResult && !/^vk(Free|Reset|Signal|MapMemory)/.test(name)) return MOMENT.afterSuccess;
  return members.some(({ pointer }) => pointer?.output) ? MOMENT.after : MOMENT.before;
}

export class Watcher {
  readonly notes = new Set<string>();
  /** Some calls were missed, so the run must not pass. */
  failed = false;
  /** The tile extensions that some device enabled. */
  readonly enabled = new Set<string>();
  calls = 0;
  submits = 0;
  readonly kinds: CallKind[] = [];
  readonly answers: Answers;
  readonly plan: Uint32Array;
  readonly #types = new Types();
  readonly #decoder = new Decoder(this.#types);
  readonly #follower: Follower;
  readonly #saved: SavedCallsWriter | undefined;
  readonly #placer: Placer | undefined;
  #objects = 0;

  constructor(device: TileDevice, report: TileReport, saved: SavedCallsWriter | undefined, planned?: SavedRun) {
    const objects = new Objects();
    this.#follower = new Follower(objects, NO_LISTENER, report);
    this.answers = new Answers(device, objects, (note) => this.note(note));
    this.#placer = planned && new Placer(planned, device, objects, this.#types.named('VkFormat').names ?? new Map());
    this.plan = copyingPlan(this.#types);
    this.#saved = saved;
  }

  note(text: string): void {
    if (this.notes.size < MOST_NOTES) this.notes.add(text);
  }

  fail(note: string): void {
    this.failed = true;
    this.note(note);
  }

  newHandles(): Handles {
    return new Handles(() => ++this.#objects);
  }

  describe(name: string): CallKind {
    const kind = this.kinds.find((known) => known.name === name) ?? this.#newKind(name);
    this.kinds[kind.number] = kind;
    return kind;
  }

  finish(): void {
    this.#follower.finish();
    const { placed = true, notes = [] } = this.#placer?.finish() ?? {};
    this.failed ||= !placed;
    for (const note of [...notes, ...this.#follower.notes]) this.note(note);
  }

  #newKind(name: string): CallKind {
    const tabled = this.#types.has(name);
    const type = this.#types.named(tabled ? name : name.startsWith('vkCmd') ? 'anyCommand' : 'anyCall');
    const decode = this.#decoder.of(type);
    const save = this.#saved?.of(name, type);
    const follow = this.#follower.handlerFor(name);
    const keep = name === 'vkCreateDevice' ? this.#noteDevice : this.answers.handlers[name];
    const question = this.answers.questions[name] ?? this.#placer?.questions[name];
    const lifetime = lifetimeOf(name, type.members.at(-1)?.name);
    const submits = Number(name.startsWith('vkQueueSubmit'));
    // A call that sets state may take a float, which the layer's hooks cannot pass on.
    const wanted = tabled ? follow || keep || lifetime : follow && /^vk(Cmd(?!Set)|Copy|Queue|Device|Frame)/.test(name);
    return {
      name,
      number: this.kinds.length,
      type,
      moment: wanted ? momentOf(name, type) : MOMENT.never,
      take: (bytes, at, handles) => {
        const args = decode(bytes, at, handles);
        this.#follower.call = ++this.calls;
        this.submits += submits;
        save?.(this.calls, args);
        try {
          follow?.(args);
        } catch (error) {
          this.fail(`${name} could not be followed, so a problem may have been missed: ${messageOf(error)}`);
        }
        if (submits) this.#placer?.submitted();
        keep?.(args);
        lifetime?.(args, handles);
      },
      answer: (bytes, at, handles) => question?.(decode(bytes, at, handles)) ?? [],
    };
  }

  readonly #noteDevice = ({ pCreateInfo }: Fields): void => {
    const names = items(struct(pCreateInfo).ppEnabledExtensionNames);
    for (const name of [TILE_PROPERTIES, TILE_MEMORY_HEAP]) if (names.includes(name)) this.enabled.add(name);
  };
}
