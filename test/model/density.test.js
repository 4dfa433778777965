import { expect, test } from 'vitest';
import { densityMap } from '../../lib/pure.js';
import { refusal, thrown } from '../support/harness.js';
import { seeded } from '../support/random.js';

const SQUARE = { width: 96, height: 96, tile: { tileSize: { width: 32, height: 32 } } };

test('no tile holds two densities, no pixel gets less than it wants, and the saving is the sum over pixels', () => {
  const random = seeded(1);
  for (let round = 0; round < 60; round++) {
    const [width, height, texelSize] = [random.int(40, 200), random.int(40, 200), random.pick([4, 8, 16])];
    const tileSize = { width: random.pick([12, 16, 24, 20]), height: random.pick([8, 12, 22]) };
    const origin = { x: -random.pick([0, 4, 5]), y: -random.pick([0, 4]) };
    const centers = [0, 1].map(() => ({ x: random.next(), y: random.next() }));
    const map = densityMap({ width, height, tile: { tileSize, origin }, radii: [0.3, 0.7], centers, texelSize });
    const densities = new Map();
    let [shaded, faults] = [0, 0];
    for (let at = 0; at < 2 * width * height; at++) {
      const [x, y, layer] = [at % width, Math.floor(at / width) % height, Math.floor(at / width / height)];
      const texel = 2 * ((layer * map.height + Math.floor(y / texelSize)) * map.width + Math.floor(x / texelSize));
      const side = Math.floor(255 / map.data[texel]);
      const tile = `${layer} ${Math.floor((x - origin.x) / tileSize.width)} ${Math.floor((y - origin.y) / tileSize.height)}`;
      const distance = 2 * Math.hypot((x + 0.5) / width - centers[layer].x, (y + 0.5) / height - centers[layer].y);
      if ((densities.get(tile) ?? side) !== side || map.data[texel + 1] !== map.data[texel]) faults++;
      if (side > (distance <= 0.3 ? 1 : distance <= 0.7 ? 2 : 4)) faults++;
      densities.set(tile, side);
      shaded += 1 / side ** 2;
    }
    expect(faults).toBe(0);
    expect(map.saved).toBeCloseTo(1 - shaded / (2 * width * height), 9);
  }
});

test('a worked map', () => {
  const map = densityMap({ ...SQUARE, radii: [0.2, 0.4] });
  expect([...map.data.filter((_, at) => at % 2 === 0)]).toEqual([63, 127, 63, 127, 255, 127, 63, 127, 63]);
  expect(map.saved).toBe(1 - (1 + 4 / 4 + 4 / 16) / 9);
});

test('a higher level saves more', () => {
  const saved = ['none', 'low', 'medium', 'high'].map(
    (level) => densityMap({ ...SQUARE, width: 960, height: 960, level }).saved,
  );
  expect(saved).toEqual([0, ...new Set(saved.slice(1).sort())]);
});

test.each([
  [{}, 'level or radii'],
  [{ radii: [0.5, 0.2] }, 'must rise'],
  [
    {
      level: 'low',
      views: 3,
      centers: [
        { x: 0, y: 0 },
        { x: 1, y: 1 },
      ],
    },
    '2 centres',
  ],
])('%j is refused', (options, message) => {
  expect(thrown(() => densityMap({ ...SQUARE, ...options }))).toMatchObject(refusal('INVALID_ARGUMENT', message));
});
