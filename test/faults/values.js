// Wrong values, and ways to put them where right ones were.

function detached() {
  const bytes = new Uint8Array(16);
  structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
  return bytes;
}

function cyclic() {
  const object = {};
  return Object.assign(object, { self: object, tileSize: object, pass: object });
}

// biome-ignore format: a list of oddities
const JUNK = [
  undefined, null, true, false, 0, -0, -1, 1, 3, 0.5, NaN, Infinity, -Infinity, 65_537, 2 ** 31, 2 ** 32, 2 ** 53, 1e300,
  0n, -1n, 2n ** 64n, '', 'rgba8', 'd16', '__proto__', '\0', '\ud800', 'x'.repeat(70_000), Symbol('junk'), () => {},
];
const MAKERS = [
  () => ({}),
  () => [],
  () => [[]],
  () => [null],
  () => Array(3),
  () => Array(2 ** 32 - 1),
  () => Object.create(null),
  () => new Uint8Array(3),
  () => new Float64Array(),
  () => new Map(),
  () => new Date(NaN),
  detached,
  cyclic,
];

export const junk = (random) => (random.chance(0.7) ? random.pick(JUNK) : random.pick(MAKERS)());

/** A copy of `value` with one part, at any depth, replaced by what `other` gives. */
export function spoil(random, value, other) {
  const isPlain = Array.isArray(value) ? value.length < 1000 : value?.constructor === Object;
  const keys = isPlain ? Object.keys(value) : [];
  if (keys.length === 0 || random.chance(0.2)) return other();
  const key = random.pick(keys);
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: spoil(random, value[key], other) });
}
