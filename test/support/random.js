// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
/** A small seeded generator (mulberry32), so that property tests repeat exactly. */
export function seeded(seed) {
  let state = seed >>> 0;
  const next = () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const int = (min, max) => min + Math.floor(next() * (max - min + 1));
  return { next, int, chance: (share) => next() < share, pick: (items) => items[int(0, items.length - 1)] };
}
