// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
import { seeded } from './random.js';

export const HEAP = 8_355_840;
export const ALIGNMENT = 12_288;

/**
 * A seeded frame of buffers. Each is written by one pass and touched by up to four later ones, within `reach` passes.
 * Sizes run from `smallest` to `largest` bytes.
 */
export function randomFrame(
  seed,
  count,
  { passes = Math.max(6, count >> 1), reach = 8, smallest = 200_000, largest = 4_000_000 } = {},
) {
  const random = seeded(seed);
  const frame = {
    version: 1,
    resources: {},
    passes: Array.from({ length: passes }, (_, index) => ({ name: `p${index}`, reads: [], writes: [] })),
  };
  for (let index = 0; index < count; index++) {
    const name = `b${index}`;
    frame.resources[name] = { bytes: random.int(smallest >> 2, largest >> 2) * 4 };
    const first = random.int(0, passes - 2);
    const last = random.int(first + 1, Math.min(passes - 1, first + reach));
    frame.passes[first].writes.push(name);
    const later = new Set([last, ...Array.from({ length: random.int(0, 3) }, () => random.int(first + 1, last))]);
    for (const pass of later) frame.passes[pass][pass < last && random.chance(0.25) ? 'writes' : 'reads'].push(name);
  }
  return frame;
}

/** The buffers of a frame as docs/tile-memory.md defines them, worked out apart from the planner. */
export function buffersOf(frame, alignment = ALIGNMENT) {
  return Object.entries(frame.resources).flatMap(([name, { bytes }]) => {
    if (bytes === undefined) return [];
    const where = (...keys) =>
      frame.passes.flatMap((pass, index) => (keys.some((key) => pass[key]?.includes(name)) ? [index] : []));
    const touches = where('reads', 'writes');
    const [first, last] = [touches[0], touches.at(-1)];
    const traffic = bytes * (touches.length - 1 + where('writes').filter((pass) => pass < last).length);
    return [{ name, touches, first, last, traffic, size: Math.ceil(bytes / alignment) * alignment }];
  });
}

export const aliveTogether = (a, b) => a.first <= b.last && b.first <= a.last;

/** The traffic saved by placing each buffer, heaviest first, at the lowest offset that is free. */
export function greedySaving(frame) {
  const placed = [];
  for (const buffer of buffersOf(frame).sort((a, b) => b.traffic - a.traffic)) {
    const others = placed.filter((other) => aliveTogether(buffer, other));
    const free = (offset) =>
      others.every((other) => offset + buffer.size <= other.offset || other.offset + other.size <= offset);
    const offset = Math.min(...[0, ...others.map((other) => other.offset + other.size)].filter(free));
    if (offset + buffer.size <= HEAP) placed.push({ ...buffer, offset });
  }
  return placed.reduce((total, { traffic }) => total + traffic, 0);
}
