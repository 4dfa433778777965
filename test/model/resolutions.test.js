import { describe, expect, test } from 'vitest';
import { roundUp } from '../../lib/base/numbers.js';
import { countCurve } from '../../lib/model/sizes/resolutions.js';
import {
  modelDevice,
  quantizeSwapchain,
  resolutionLadder,
  snapRect,
  snapSize,
  suggestSizes,
  tileGrid,
} from '../../lib/pure.js';
import { seeded } from '../support/random.js';

const EYE = { color: ['srgba8'], depth: 'd24s8', samples: 4, views: 2 };

function answerFor(device, pass, { width, height }) {
  const [tile] = device.tileProperties({ ...pass, width, height });
  return { width, height, tileSize: tile.tileSize, count: tileGrid({ width, height }, tile).count };
}

describe('suggested sizes', () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
    'are the best of every size within the tolerance, seed %i',
    (seed) => {
      const random = seeded(seed);
      const device = modelDevice(random.pick(['quest1', 'quest2', 'quest3', 'steamframe']));
      const align = [1, 2, 2, 16][seed % 4];
      const pass = {
        ...EYE,
        samples: random.pick([2, 4]),
        width: random.int(500, 1100),
        height: random.int(500, 1100),
      };
      const [ratio, { count }] = [pass.width / pass.height, answerFor(device, pass, pass)];
      const best = { larger: pass.width * pass.height, fewer: 0 };
      for (let height = 256; height < 1.6 * pass.height; height += align) {
        for (let width = roundUp(0.99 * ratio * height, align); width <= 1.01 * ratio * height; width += align) {
          const tiles = answerFor(device, pass, { width, height }).count;
          if (tiles <= count) best.larger = Math.max(best.larger, width * height);
          if (tiles < count && width <= pass.width && height <= pass.height)
            best.fewer = Math.max(best.fewer, width * height);
        }
      }
      const found = { larger: pass.width * pass.height };
      for (const suggestion of suggestSizes(pass, { device, aspectTolerance: 0.01, align })) {
        expect(suggestion).toMatchObject(answerFor(device, pass, suggestion));
        found[suggestion.kind] = suggestion.width * suggestion.height;
      }
      expect(found).toEqual(best);
    },
  );

  test('keep the very ratio under a tolerance of 0', () => {
    const sizes = suggestSizes({ ...EYE, width: 1600, height: 900 }, { aspectTolerance: 0 });
    expect(sizes.map(({ width, height }) => width / height)).toEqual([16 / 9, 16 / 9]);
  });
});

describe('a ladder', () => {
  const pass = { ...EYE, width: 1680, height: 1760 };

  test.each([
    ['quest2', {}],
    ['quest3', {}],
    ['quest3', { foveated: true }],
    ['steamframe', {}],
    ['steamframe', { dynamic: true }],
  ])('on %s with %j rises in pixels and tiles, and each rung is an area of the top one', (name, more) => {
    const device = modelDevice(name);
    const rungs = resolutionLadder({ ...pass, ...more }, { device, min: 0.7, max: 1.2 });
    const top = { width: rungs.at(-1).width, height: rungs.at(-1).height };
    expect(rungs.length).toBeGreaterThan(5);
    rungs.forEach(({ width, height, tileSize, count, scale }, index) => {
      const [tile] = device.tileProperties({ ...pass, ...more, ...top, area: [0, 0, width, height] });
      expect(tileSize).toEqual(tile.tileSize);
      expect(count).toBe(Math.ceil(width / tileSize.width) * Math.ceil(height / tileSize.height));
      expect(scale).toSatisfy((own) => own > (rungs[index - 1]?.scale ?? 0.7) && own <= 1.2);
      expect(count).toBeGreaterThan(rungs[index - 1]?.count ?? 0);
    });
  });

  test('gives each rung the most pixels that its tiles hold', () => {
    const rungs = resolutionLadder({ ...pass, foveated: true }, { min: 0.7, max: 1.25, align: 8 });
    expect(rungs.at(-1)).toMatchObject({ width: 2096, height: 2200, count: 110 });
    for (const rung of rungs.slice(0, -1)) {
      let most = 0;
      for (let width = 8; width <= 2096; width += 8) {
        for (let height = 8; height <= 2200; height += 8) {
          const keepsShape = Math.abs(width / height / (1680 / 1760) - 1) <= 0.02;
          if (keepsShape && Math.ceil(width / 192) * Math.ceil(height / 224) <= rung.count)
            most = Math.max(most, width * height);
        }
      }
      expect(rung.width * rung.height).toBe(most);
    }
  });

  test("takes no notice of the pass's own area", () => {
    const scales = { min: 0.8, max: 1 };
    expect(resolutionLadder({ ...pass, area: [0, 0, 500, 500] }, scales)).toEqual(resolutionLadder(pass, scales));
  });

  test('keeps its areas aligned as Turnip stores them fastest', () => {
    const areas = resolutionLadder(pass, { device: 'steamframe', min: 0.7, max: 1.2, align: 6 }).slice(0, -1);
    expect(new Set(areas.flatMap(({ width, height }) => [width % 48, height % 48]))).toEqual(new Set([0]));
  });
});

test.each(['quest2', 'quest3', 'steamframe'])(
  'on %s sizes are even, and no rung pays tiles for under 1% more pixels',
  (device) => {
    const pass = { ...EYE, width: 1680, height: 1760 };
    const rungs = resolutionLadder(pass, { device, min: 0.7, max: 1.3 });
    const edges = [...rungs, ...suggestSizes(pass, { device })].flatMap(({ width, height }) => [width, height]);
    expect(edges.filter((edge) => edge % 2 > 0)).toEqual([]);
    const gains = rungs.slice(1).map(({ scale }, below) => (scale / rungs[below].scale) ** 2 - 1);
    expect(Math.min(...gains)).toBeGreaterThanOrEqual(0.01);
    expect(Math.max(...gains)).toBeLessThan(0.25);
  },
);

describe('a driver, which needs images for each question,', () => {
  /** The most pixels that `job` asks about, over the pass's own. */
  function reachOf(pass, job) {
    const model = modelDevice('quest3');
    let most = 0;
    const tileProperties = (asked) => {
      most = Math.max(most, asked.width * asked.height);
      return model.tileProperties(asked).map((tile) => ({ ...tile, source: 'driver' }));
    };
    job({ ...model, tileProperties });
    return most / (pass.width * pass.height);
  }

  test.each([
    { ...EYE, width: 1680, height: 1760 },
    { width: 105, height: 55, color: ['r8'] },
  ])('is never asked about twice the pixels of a pass of $width×$height', (pass) => {
    expect(reachOf(pass, (device) => suggestSizes(pass, { device, aspectTolerance: 0.5 }))).toBeLessThan(1.9);
    expect(reachOf(pass, (device) => countCurve(pass, device))).toBeLessThan(1.9);
    expect(reachOf(pass, (device) => resolutionLadder(pass, { device, min: 0.7, max: 1.3 }))).toBeLessThan(1.7);
  });

  test('is asked only a little past the larger size that is found', () => {
    const pass = { ...EYE, width: 1680, height: 1760 };
    expect(reachOf(pass, (device) => suggestSizes(pass, { device }))).toBeLessThan(1.2);
  });
});

describe('snapping to a grid with edges at x = -32, 736, 1504 and y = -64, 416, 896', () => {
  const tile = { tileSize: { width: 768, height: 480 }, origin: { x: -32, y: -64 } };
  const size = (width, height) => ({ width, height });
  const rect = (x, y, width, height) => ({ x, y, width, height });

  test('a size', () => {
    expect(['down', 'nearest', 'up'].map((way) => snapSize(size(1400, 500), tile, way))).toEqual([
      size(736, 416),
      size(1504, 416),
      size(1504, 896),
    ]);
    expect(snapSize(size(10, 10), tile, 'down')).toEqual(size(736, 416));
  });

  test('a rectangle', () => {
    expect(snapRect(rect(800, 100, 100, 400), tile)).toEqual(rect(736, 0, 768, 896));
    expect(snapRect(rect(800, 100, 100, 400), tile, { bounds: size(1000, 600) })).toEqual(rect(736, 0, 264, 600));
    expect(snapRect(rect(700, 400, 900, 600), tile, { direction: 'inward' })).toEqual(rect(736, 416, 768, 480));
    expect(snapRect(rect(800, 500, 10, 10), tile, { direction: 'inward' })).toMatchObject(size(0, 0));
  });

  test('a swapchain, to whole tiles within a limit', () => {
    expect(quantizeSwapchain(size(1680, 1760), tile)).toEqual(size(2304, 1920));
    expect(quantizeSwapchain(size(1680, 1760), tile, size(2048, 2048))).toEqual(size(1536, 1920));
  });
});
