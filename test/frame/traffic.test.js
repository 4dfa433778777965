import { describe, expect, test } from 'vitest';
import { frameGraph } from '../../lib/frame/parse/parse.js';
import { neededBytes, trafficOf } from '../../lib/frame/traffic/traffic.js';
import { planFrame } from '../../lib/index.js';
import { detailedFrame, movesOf } from '../support/detailed-frames.js';

const WHOLE = 8 * 8 * 4;
const image = (more) => ({ size: [8, 8], format: 'rgba8', ...more });
const RESOURCES = {
  a: image(),
  b: image(),
  out: image({ external: true }),
  depth: image({ format: 'd32' }),
  multi: image({ samples: 4 }),
  chain: image({ mips: 3 }),
  top: { of: 'chain', mip: 0 },
  second: { of: 'chain', mip: 1 },
  bricks: { size: [13, 7], format: 'ASTC_6x6_SRGB_BLOCK', mips: 2, external: true },
};
const passesOf = (...passes) => frameGraph({ version: 1, resources: RESOURCES, passes }).passes;
const accessTo = (pass, name) => pass.accesses.find(({ part }) => part.name === name);

test('each pass of a seeded frame moves what following it texel by texel says', () => {
  for (let seed = 1; seed <= 80; seed++) {
    const frame = detailedFrame(seed, { images: 6 });
    const moves = movesOf(frame);
    const expected = frame.passes.map((_, pass) => {
      const total = (chosen) =>
        moves.reduce((sum, move) => sum + (move.pass === pass && chosen(move) ? move.bytes : 0), 0);
      const [loadedBytes, storedBytes, readBytes, writtenBytes] = ['load', 'store', 'read', 'write'].map((kind) =>
        total((move) => move.kind === kind),
      );
      return { loadedBytes, storedBytes, readBytes, writtenBytes, neededBytes: total(({ needed }) => needed) };
    });
    expect(
      frameGraph(frame).passes.map(({ accesses }) => ({ ...trafficOf(accesses), neededBytes: neededBytes(accesses) })),
      `seed ${seed}`,
    ).toEqual(expected);
  }
});

test('a depth buffer that every pass clears and discards saves nothing, so the target that does is placed', () => {
  const full = (format, more) => ({ size: [1920, 1080], format, ...more });
  const resources = { depth: full('d24s8'), mirror: full('srgba8'), screen: full('srgba8', { external: true }) };
  const depth = { depth: 'depth', ops: { depth: { load: 'clear', store: 'dontCare' } } };
  const passes = [{ color: ['mirror'] }, { reads: ['mirror'], color: ['screen'] }, { color: ['screen'] }];
  const frame = { version: 1, resources, passes: passes.map((pass) => ({ ...pass, ...depth })) };
  expect(planFrame(frame, { device: 'adreno830' })).toMatchObject({
    savedBytes: 16_588_800,
    resources: { mirror: { offset: 0 }, depth: { forgoneBytes: 0, reason: expect.stringMatching('no traffic') } },
  });
});

test('what goes from one subpass to the next costs nothing', () => {
  const [{ accesses, render }] = passesOf({
    subpasses: [
      { color: ['multi'], resolve: ['a'] },
      { input: ['a'], color: ['out'] },
    ],
  });
  expect(trafficOf(accesses)).toMatchObject({ loadedBytes: 0, readBytes: 0, storedBytes: WHOLE });
  expect(render.attachments.map(({ samples, load, store }) => [samples, load, store])).toEqual([
    [4, 'clear', 'dontCare'],
    [1, 'dontCare', 'dontCare'],
    [1, 'clear', 'store'],
  ]);
});

test('a compressed image costs whole blocks, once a pass however often it is named', () => {
  const [{ accesses }] = passesOf({
    subpasses: [{ color: ['out'], reads: ['bricks', 'bricks'] }, { reads: ['bricks'] }],
  });
  expect(trafficOf(accesses).readBytes).toBe(16 * (3 * 2 + 1));
});

test('a view of a whole chain costs all but the mip that is being drawn, and is defined in part', () => {
  const [, second] = passesOf({ color: ['top'] }, { reads: ['chain'], color: ['second'] });
  expect(accessTo(second, 'chain').read).toMatchObject({
    bytes: WHOLE + 16,
    defined: true,
    whollyDefined: false,
    writers: [0],
  });
});

describe('a store', () => {
  const stored = { color: ['a'], ops: { a: { store: 'store' } } };
  const read = { reads: ['a'], color: ['out'] };
  const half = (x) => ({ clear: 'a', area: [x, 0, 4, 8] });
  const leaves = (...later) => accessTo(passesOf(stored, ...later)[0], 'a').write;

  test('is needed until all of it has been replaced', () => {
    expect(leaves(half(0), read)).toMatchObject({ needed: true, readers: [2], outlastsFrame: true });
    expect(leaves(half(0), half(4), read)).toMatchObject({ needed: false, readers: [], outlastsFrame: false });
    expect(leaves({ clear: 'a', keeps: ['a'] }, read)).toMatchObject({ needed: true, readers: [1] });
  });

  test.each(['none', 'dontCare'])('outlives a pass that leaves it alone, with the load op %s', (load) => {
    const untouched = { color: ['a'], ops: { a: { load, store: 'none' } } };
    expect(leaves(untouched, read).readers).toEqual([2]);
  });

  test('is in doubt while a pass with hidden reads could see it, in this frame or the next', () => {
    const hidden = { color: ['out'], hiddenReads: true };
    expect([leaves(hidden, { clear: 'a' }), leaves({ clear: 'a' }, hidden)]).toMatchObject([
      { needed: false, hiddenReader: 1 },
      { needed: false, hiddenReader: undefined },
    ]);
    expect(accessTo(passesOf(hidden, { color: ['a'] })[1], 'a').write.hiddenReader).toBe(0);
  });

  test('is marked where the next frame would load it', () => {
    const [first, last] = passesOf({ color: ['a'], ops: { a: { load: 'load' } } }, stored);
    expect(accessTo(first, 'a').read).toMatchObject({ defined: false, fromBefore: true });
    expect([accessTo(last, 'a').write.readNextFrame, leaves().readNextFrame]).toEqual([true, false]);
  });
});

test('depth that is only tested may be sampled too, and is not stored again', () => {
  const tested = {
    color: ['out'],
    depth: 'depth',
    reads: ['depth'],
    shader: 'a.spv',
    ops: { depth: { store: 'none' } },
  };
  const [first, second] = passesOf({ depth: 'depth' }, tested, { reads: ['depth'], writes: ['b'] });
  expect(trafficOf(second.accesses)).toMatchObject({ loadedBytes: WHOLE, readBytes: WHOLE, storedBytes: WHOLE });
  expect(accessTo(first, 'depth').write.readers).toEqual([1, 2]);
});

test('attachments of different sizes cost the render area', () => {
  const ops = { second: { store: 'store' } };
  const [{ accesses, render }] = passesOf({ color: ['out', 'second'], area: [1, 0, 3, 2], ops });
  expect([trafficOf(accesses).storedBytes, render.width]).toEqual([2 * 3 * 2 * 4, 4]);
});

test.each([
  ['multi', 'b', 'resolve', 4 * WHOLE, WHOLE],
  ['a', 'second', 'blit', WHOLE, WHOLE / 4],
  ['a', 'chain', 'copy', WHOLE, WHOLE],
])('a copy from %s to %s is a %s', (from, to, kind, readBytes, writtenBytes) => {
  const [, { copy, accesses }] = passesOf({ color: [from] }, { copy: { from, to } });
  expect({ kind: copy.kind, ...trafficOf(accesses) }).toMatchObject({ kind, readBytes, writtenBytes });
});

test('an atlas of 1,024 areas is followed exactly', () => {
  const cell = (index) => ({ color: ['atlas'], area: [8 * (index % 32), 8 * (index >> 5), 8, 8] });
  const passes = [...Array.from({ length: 1024 }, (_, index) => cell(index)), { reads: ['atlas'] }];
  const graph = frameGraph({ version: 1, resources: { atlas: image({ size: [256, 256] }) }, passes });
  const { read } = accessTo(graph.passes.at(-1), 'atlas');
  expect([read.whollyDefined, read.writers.length]).toEqual([true, 1024]);
});
