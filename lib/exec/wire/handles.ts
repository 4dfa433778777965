// A driver's handles are too wide for a number, come again once freed, and may be the same for objects of different
// types, devices or processes. So each object gets a number of its own, as it does in GFXReconstruct's captures.
import { type Fields, items, struct } from '../../follower/state/fields.js';

interface Entry {
  number: number;
  /** The handle's two words. */
  low: number;
  high: number;
  /** The table that finds it, and the next one there that has the same key. */
  table: Map<number, Entry>;
  next: Entry | undefined;
  /** Of a pool or a swapchain, what dies with it. */
  children?: Set<number>;
  parent?: Entry;
}

/** A small integer, which a map finds quickest. */
const hashOf = (low: number, high: number): number => (low ^ Math.imul(high, 0x9e37_79b1)) >> 1;

function unlist(entry: Entry): void {
  const { table, next } = entry;
  const key = hashOf(entry.low, entry.high);
  let before = table.get(key) as Entry;
  if (before !== entry) {
    while (before.next !== entry) before = before.next as Entry;
    before.next = next;
  } else if (next) table.set(key, next);
  else table.delete(key);
}

/** Those of one device. */
export class Handles {
  readonly #tables: Map<number, Entry>[] = [];
  readonly #entries = new Map<number, Entry>();
  readonly #next: () => number;

  constructor(next: () => number) {
    this.#next = next;
  }

  /** `type` is any small number that stands for the handle's type. */
  numberOf(type: number, low: number, high: number): number {
    if (low === 0 && high === 0) return 0;
    this.#tables[type] ??= new Map();
    const table = this.#tables[type];
    const key = hashOf(low, high);
    const first = table.get(key);
    for (let entry = first; entry; entry = entry.next)
      if (entry.low === low && entry.high === high) return entry.number;
    const entry = { number: this.#next(), low, high, table, next: first };
    table.set(key, entry);
    this.#entries.set(entry.number, entry);
    return entry.number;
  }

  adopt(parentNumber: unknown, numbers: unknown): void {
    const parent = this.#entries.get(parentNumber as number);
    for (const number of items(numbers) as number[]) {
      const child = this.#entries.get(number);
      if (!parent || !child) continue;
      child.parent = parent;
      parent.children ??= new Set();
      parent.children.add(number);
    }
  }

  release(numbers: unknown): void {
    for (const number of items(numbers) as number[]) {
      const entry = this.#entries.get(number);
      this.empty(number);
      if (entry) unlist(entry);
      entry?.parent?.children?.delete(number);
      this.#entries.delete(number);
    }
  }

  empty(number: unknown): void {
    const children = this.#entries.get(number as number)?.children;
    if (children) this.release([...children]);
  }
}

export type Lifetime = (args: Fields, handles: Handles) => void;

const POOLED: Record<string, Lifetime> = {
  vkAllocateCommandBuffers: (args, handles) =>
    handles.adopt(struct(args.pAllocateInfo).commandPool, args.pCommandBuffers),
  vkAllocateDescriptorSets: (args, handles) =>
    handles.adopt(struct(args.pAllocateInfo).descriptorPool, args.pDescriptorSets),
  vkGetSwapchainImagesKHR: (args, handles) => handles.adopt(args.swapchain, args.pSwapchainImages),
  vkResetDescriptorPool: (args, handles) => handles.empty(args.descriptorPool),
};

/** What a call does to the lives of handles. `last` names its last argument, which is what one that destroys does. */
export function lifetimeOf(call: string, last: string | undefined): Lifetime | undefined {
  if (last && /^vk(Destroy|Free)/.test(call)) return (args, handles) => handles.release(args[last]);
  return Object.hasOwn(POOLED, call) ? POOLED[call] : undefined;
}
