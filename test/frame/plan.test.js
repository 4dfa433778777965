import { describe, expect, test } from 'vitest';
import { modelDevice, planFrame, readFrame, tileGrid } from '../../lib/index.js';
import { contendersOf, detailedFrame } from '../support/detailed-frames.js';
import { ROOT } from '../support/environment.js';
import { ALIGNMENT, aliveTogether, buffersOf, greedySaving, HEAP, randomFrame } from '../support/frames.js';
import { refusal, thrown } from '../support/harness.js';
import { highsOptimum, highsSaving } from '../support/highs.js';
import { seeded } from '../support/random.js';

const plan = (frame, options) => planFrame(frame, { device: 'adreno830', timeLimitMs: Infinity, ...options });
const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** Every clause of the definition in docs/tile-memory.md. */
function expectValid(frame, { resources, passes, allocations, savedBytes, upperBound }, contenders = buffersOf(frame)) {
  const placed = contenders
    .filter(({ name }) => 'offset' in resources[name])
    .map((buffer) => ({ ...resources[buffer.name], ...buffer }));
  expect(placed.reduce((total, { traffic }) => total + traffic, 0)).toBe(savedBytes);
  expect(upperBound).toBeGreaterThanOrEqual(savedBytes);
  for (const a of placed) {
    expect([a.offset % ALIGNMENT, resources[a.name].size]).toEqual([0, a.size]);
    expect(
      placed.filter(
        (b) => b !== a && aliveTogether(a, b) && a.offset < b.offset + b.size && b.offset < a.offset + a.size,
      ),
    ).toEqual([]);
    for (const pass of a.touches) expect(passes[pass].allocation).toBe(a.allocation);
  }
  const needed = allocations.map(() => 0);
  passes.forEach(({ allocation }, pass) => {
    const ends = placed
      .filter(({ first, last }) => first <= pass && pass <= last)
      .map(({ offset, size }) => offset + size);
    expect(allocation === null).toBe(ends.length === 0);
    if (allocation !== null) needed[allocation] = Math.max(needed[allocation], ...ends);
  });
  expect(allocations.map(({ size }) => size)).toEqual(needed);
  expect(Math.max(0, ...needed)).toBeLessThanOrEqual(HEAP);
}

function unpackableFrame() {
  // In quarters of the heap: no pass holds more than four, and yet all nine do not fit.
  const lives = [
    [0, 1, 2],
    [0, 3, 2],
    [2, 5, 1],
    [2, 7, 1],
    [4, 7, 1],
    [4, 9, 1],
    [6, 9, 1],
    [8, 11, 2],
    [10, 11, 2],
  ];
  const frame = { version: 1, resources: {}, passes: Array.from({ length: 12 }, () => ({ reads: [], writes: [] })) };
  lives.forEach(([first, last, quarters], name) => {
    frame.resources[name] = { bytes: (quarters * HEAP) / 4 };
    frame.passes[first].writes.push(`${name}`);
    frame.passes[last].reads.push(`${name}`);
  });
  return frame;
}

describe('the optimum', () => {
  test.each([8, 14, 20, 28].flatMap((count) => seeds(4).map((seed) => [count, seed])))(
    'of %i buffers, seed %i, is that of HiGHS',
    (count, seed) => {
      const frame = randomFrame(seed, count);
      const result = plan(frame);
      expectValid(frame, result);
      expect(result).toMatchObject({ optimal: true, savedBytes: highsSaving(frame) });
    },
  );

  test('allows for buffers whose sizes add up and that still cannot be packed', () => {
    const frame = unpackableFrame();
    const result = plan(frame);
    expectValid(frame, result);
    expect(result).toMatchObject({ optimal: true, savedBytes: highsSaving(frame) });
    expect(Object.values(result.resources).filter(({ reason }) => reason)).toHaveLength(1);
  });

  test.each(seeds(5))('of 60 buffers, seed %i, is proved, and is the same plan on every run', (seed) => {
    const frame = randomFrame(seed, 60);
    const result = plan(frame);
    expectValid(frame, result);
    expect([result.optimal, plan(frame)]).toEqual([true, result]);
  });
});

describe('with ops, parts, subpasses, copies and pins', () => {
  test('the optimum is that of HiGHS, and pins are refused just where HiGHS finds no plan', () => {
    const seen = { refused: 0, contended: 0, costlyPins: 0 };
    for (const seed of seeds(24)) {
      const frame = detailedFrame(seed, { pins: true });
      const contenders = contendersOf(frame);
      for (const [name, resource] of Object.entries(frame.resources))
        if (resource.place === 'always' && !contenders.some((item) => item.name === name)) delete resource.place;
      const optimum = highsOptimum(contenders);
      if (optimum === null) {
        expect(thrown(() => plan(frame))).toMatchObject(refusal('INVALID_FILE', 'cannot hold for all of'));
        seen.refused++;
        continue;
      }
      const result = plan(frame);
      expectValid(frame, result, contenders);
      expect(result, `seed ${seed}`).toMatchObject({ optimal: true, savedBytes: optimum });
      for (const { name, pinned, traffic } of contenders) {
        const { offset, forgoneBytes } = result.resources[name];
        if (pinned) expect(offset).toBeDefined();
        else if (traffic === 0 || offset === undefined) expect(forgoneBytes).toBe(traffic);
      }
      seen.contended += Number(contenders.some(({ name }) => result.resources[name].forgoneBytes > 0));
      for (const resource of Object.values(frame.resources)) if (resource.place === 'always') delete resource.place;
      seen.costlyPins += Number(plan(frame).savedBytes > optimum);
    }
    expect(Math.min(...Object.values(seen)), JSON.stringify(seen)).toBeGreaterThan(0);
  });

  test('pins whose sizes add up and that cannot be packed are named, and no others', () => {
    const frame = unpackableFrame();
    frame.resources.bystander = { bytes: 4 };
    frame.passes.push({ writes: ['bystander'] });
    for (const resource of Object.values(frame.resources)) resource.place = 'always';
    expect(thrown(() => plan(frame))).toMatchObject(
      refusal('INVALID_FILE', 'all of "0", "1", "2", "3", "4", "5", "6", "7" and "8": no offsets keep them apart'),
    );
  });

  test('pins hold even with no time to search', () => {
    const frame = randomFrame(3, 60);
    const wanted = ['b1', 'b2', 'b3', 'b5'];
    for (const name of wanted) frame.resources[name].place = 'always';
    const [hurried, best] = [plan(frame, { timeLimitMs: 0 }), plan(frame)];
    expectValid(frame, hurried);
    expect(wanted.filter((name) => 'offset' in hurried.resources[name])).toEqual(wanted);
    expect([best.optimal, hurried.upperBound >= best.savedBytes]).toEqual([true, true]);
  });
});

describe('out of time', () => {
  test('the bound is true', () => {
    const frame = randomFrame(3, 60);
    const hurried = plan(frame, { timeLimitMs: 0 });
    expectValid(frame, hurried);
    expect(hurried.optimal).toBe(false);
    expect(hurried.upperBound).toBeGreaterThanOrEqual(plan(frame).savedBytes);
  });

  test.each([0, 200])('600 buffers with %i ms get a valid plan, no worse than greedy by traffic', (timeLimitMs) => {
    const frame = randomFrame(1, 600);
    const result = plan(frame, { timeLimitMs });
    expectValid(frame, result);
    expect(result.savedBytes).toBeGreaterThanOrEqual(greedySaving(frame));
  });
});

describe('the price in tiles', () => {
  const deferred = readFrame(`${ROOT}/examples/frames/deferred.jsonc`);
  const device = modelDevice('adreno830');
  const count = (description, reserve) =>
    tileGrid(description, device.tileProperties({ ...description, reserve })[0]).count;

  test('is shown for each pass, with and without its reserve', () => {
    const { passes, allocations } = plan(deferred);
    for (const { description, allocation, tileCount, tileCountWithoutReserve } of passes.filter(
      (pass) => pass.description,
    ))
      expect([tileCount, tileCountWithoutReserve]).toEqual([
        count(description, allocations[allocation]?.size),
        count(description, 0),
      ]);
    expect(passes.some((pass) => pass.tileCount > pass.tileCountWithoutReserve)).toBe(true);
  });

  /** Tries every subset in every order, each buffer as low as it can go, with the smallest allocations that are valid. */
  function bestWithin(frame, allows) {
    const fits = (placed) => {
      const sizes = frame.passes.map((_, pass) =>
        Math.max(0, ...placed.filter(({ first, last }) => first <= pass && pass <= last).map(({ end }) => end)),
      );
      for (const _ of placed)
        for (const { touches } of placed)
          for (const pass of touches) sizes[pass] = Math.max(...touches.map((other) => sizes[other]));
      return sizes.every((size, pass) => size <= HEAP && allows(pass, size));
    };
    const best = (placed, rest) =>
      Math.max(
        0,
        ...rest.map((buffer) => {
          const end =
            buffer.size +
            Math.max(0, ...placed.filter((other) => aliveTogether(buffer, other)).map((other) => other.end));
          const next = [...placed, { ...buffer, end }];
          return fits(next)
            ? buffer.traffic +
                best(
                  next,
                  rest.filter((other) => other !== buffer),
                )
            : 0;
        }),
      );
    return best([], buffersOf(frame));
  }

  test.each(seeds(12))('is limited by maxTileGrowth, at the optimum that trying everything gives, seed %i', (seed) => {
    const [frame, random] = [randomFrame(seed, 6, { largest: 3_000_000 }), seeded(seed)];
    frame.passes.forEach((pass, index) => {
      if (random.chance(0.4)) return;
      frame.resources[`out${index}`] = { size: [random.int(900, 1700), 1024], format: 'rgba16f', external: true };
      pass.color = [`out${index}`];
    });
    const result = plan(frame, { maxTileGrowth: 1.5 });
    const allows = (pass, size) => {
      const { description } = result.passes[pass];
      return !description || count(description, size) <= 1.5 * count(description, 0);
    };
    expectValid(frame, result);
    for (const pass of result.passes) expect(pass.tileCount).toBeLessThanOrEqual(1.5 * pass.tileCountWithoutReserve);
    expect(result).toMatchObject({ optimal: true, savedBytes: bestWithin(frame, allows) });
  });

  test('cannot be limited to less than none', () => {
    expect(thrown(() => plan(deferred, { maxTileGrowth: 0.5 }))).toMatchObject(
      refusal('INVALID_ARGUMENT', 'at least 1'),
    );
  });
});

test('each resource that is left out has its reason', () => {
  const image = (more) => ({ size: [64, 64], format: 'rgba8', ...more });
  const reasons = {
    outside: 'external',
    unused: 'No pass',
    resolved: 'resolve target',
    crossing: 'across batches',
    once: 'Only one pass',
    multi: 'multisampled',
    huge: 'heap holds',
    loser: 'which save more',
  };
  const resources = {
    outside: image({ external: true }),
    unused: image(),
    resolved: image(),
    crossing: image(),
    once: image(),
    multi: image({ samples: 4 }),
    huge: { bytes: HEAP + 1 },
    loser: { bytes: 5e6 },
    winner: { bytes: 6e6 },
  };
  const passes = [
    { color: ['multi'], resolve: ['resolved'], writes: ['crossing', 'once', 'huge', 'loser', 'winner'] },
    { reads: ['multi', 'resolved', 'huge', 'loser', 'winner'] },
    { newBatch: true, reads: ['crossing'], color: ['outside'] },
  ];
  const result = plan({ version: 1, resources, passes });
  for (const [name, reason] of Object.entries(reasons)) expect(result.resources[name].reason).toMatch(reason);
  expect(result.savedBytes).toBe(12e6);
});

test('a device without a heap says so, and names those that have one', () => {
  expect(plan(randomFrame(1, 5), { device: 'quest3' })).toMatchObject({
    savedBytes: 0,
    optimal: true,
    allocations: [],
    reason: expect.stringMatching('quest3 has no tile heap.*adreno830 and adreno840'),
  });
});
