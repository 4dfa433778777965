// What passes between the layer and tilekit. native/layer/connection.cc is the other end.
//
// The layer sends records, each with a header. It begins with `hello`, which holds its token if it has one, and is given its settings and the copying plan.
// It has each call described before it first sends one, and waits for a reply to nothing but those and to questions.
import type { Size } from '../../model/description/tile.js';
import type { TileHeap } from '../../model/rules/heap.js';

export const PROTOCOL_VERSION = 3;

export const RECORD = { hello: 0, describe: 1, call: 2, question: 3 } as const;

/** The offsets in a record of its size, its kind, its call's number and its device's. A `hello` has the version for a call. */
export const HEADER = { size: 0, kind: 4, call: 6, device: 8, end: 12 } as const;

/** When the layer sends a call, against when the driver gets it. */
export const MOMENT = { never: 0, before: 1, beforeAndAtOnce: 2, after: 3, afterSuccess: 4 } as const;

/** The file in which records wait to be sent: how many bytes went before them, how many there are, and the records. */
export const SPOOL = { start: 0, used: 8, records: 16, end: 65_536 } as const;

export interface Settings {
  profile: string;
  heap: TileHeap;
  /** What the layer answers a query with once tilekit has gone. */
  lastResortTile: Size;
  /** Offer what the driver lacks. */
  lends: boolean;
  /** Emulate even what the driver has. */
  replacesDriver: boolean;
  /** Watch even a device that enables neither extension. */
  watchesAll: boolean;
  /** Enable the heap, and ask which images go in it. */
  places: boolean;
}

/** For one connection. Each is empty where it is not used. */
export interface Admission {
  /** A path in a private folder, for a process on this machine. */
  spool: string;
  /** The secrets by which tilekit knows the layer, and the layer tilekit, where any process could connect. */
  token: string;
  proof: string;
}

const PROFILE_BYTES = 256;
const PATH_BYTES = 1024;
const PROOF_BYTES = 72;

export function words(...values: (number | boolean)[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(values, Number).buffer);
}

export function longWords(...values: number[]): Uint8Array {
  return new Uint8Array(BigInt64Array.from(values, BigInt).buffer);
}

function text(value: string, size: number): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.write(value, 0, size - 1);
  return bytes;
}

export function greeting(
  { profile, heap, lastResortTile, ...flags }: Settings,
  { spool, proof }: Admission,
  plan: Uint32Array,
): Buffer {
  return Buffer.concat([
    longWords(heap.size, heap.alignment),
    words(heap.queueSubmitBoundary, heap.tileBufferTransfers, flags.lends, flags.replacesDriver, flags.watchesAll),
    words(flags.places, lastResortTile.width, lastResortTile.height),
    text(profile, PROFILE_BYTES),
    text(spool, PATH_BYTES),
    text(proof, PROOF_BYTES),
    words(plan.length),
    new Uint8Array(plan.buffer),
  ]);
}
