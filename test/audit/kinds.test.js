// Depth that nothing uses, passes that nothing needs, and the changes that depend on what a shader does.
import { describe, expect, test } from 'vitest';
import { auditFrame } from '../../lib/pure.js';

const B = 256 * 128 * 4;
const image = (more) => ({ size: [256, 128], format: 'rgba8', ...more });
const resources = {
  a: image(),
  msaa: image({ samples: 4 }),
  both: image({ format: 'd24s8' }),
  half: image({ size: [128, 64], external: true }),
  z: image({ format: 'd24s8', samples: 4 }),
  screen: image({ external: true }),
};
const found = (wanted, passes, device) =>
  auditFrame({ version: 1, resources, passes }, { device }).findings.filter(({ kind }) => kind === wanted);
const KEPT = { load: 'load', store: 'store' };

test('depth is idle only where no draw uses it or the stencil beside it', () => {
  const passes = (uses) => [
    { color: ['a'], depth: 'both' },
    { name: 'soften', reads: ['a'], color: ['screen'], depth: 'both', ops: { both: KEPT }, ...uses },
    { color: ['screen'], depth: 'both', area: [0, 0, 8, 8] },
  ];
  expect(found('idle-attachment', passes({ depthTest: false }))).toMatchObject([
    { pass: 'soften', bytes: 2 * B, certain: true },
  ]);
  expect(found('idle-attachment', passes({ depthUse: 'none', stencilUse: 'write' }))).toEqual([]);
  expect(found('idle-attachment', passes({}))).toEqual([]);
});

test('a pass is dead unless it has side effects, and so is one that only it reads', () => {
  const passes = (more) => [
    { name: 'first', color: ['msaa'] },
    { name: 'second', reads: ['msaa'], color: ['a'], ...more },
    { color: ['screen'] },
  ];
  expect(found('dead-pass', passes()).map(({ pass }) => pass)).toEqual(['second', 'first']);
  expect(found('dead-pass', passes({ sideEffects: true }))).toEqual([]);
  expect(found('dead-pass', passes({ sideEffects: 'unordered' }))).toMatchObject([{ pass: 'second', certain: false }]);
});

test('a tone map could be a subpass, and is told that the scene is not foveated', () => {
  const passes = (more) => [{ color: ['a'] }, { reads: ['a'], color: ['screen'], draws: 1, foveated: true, ...more }];
  expect(found('could-be-subpass', passes())).toMatchObject([
    { bytes: 2 * B, certain: false, advice: expect.stringMatching('is not foveated') },
  ]);
  expect(found('could-be-subpass', passes({ draws: 2 }))).toEqual([]);
});

test('samples are needless under one draw that covers the pass', () => {
  const passes = (draws) => [{ color: ['msaa'], resolve: ['screen'], draws }];
  expect(found('needless-samples', passes(1))).toMatchObject([{ certain: false }]);
  expect(found('needless-samples', passes(9))).toEqual([]);
});

test('samples that are stored to be sampled could be resolved', () => {
  expect(found('sampled-samples', [{ color: ['msaa'] }, { reads: ['msaa'], color: ['screen'] }])).toMatchObject([
    { bytes: 6 * B, certain: false },
  ]);
});

describe('multisampled depth or stencil', () => {
  const ops = { msaa: { load: 'dontCare', store: 'dontCare' } };
  const layer = (name, more) => ({ name, color: ['msaa'], depth: 'z', resolve: ['a'], ops, ...more });
  const blur = { reads: ['a'], color: ['half'] };

  test('that is carried between passes is one finding, about the aspect that is used', () => {
    const masked = (name, reads) => layer(name, { reads, depthUse: 'none', stencilUse: 'write' });
    const passes = [masked('1'), blur, masked('2', ['half']), blur, masked('3', ['half']), blur];
    const findings = found('sampled-samples', passes);
    expect(findings).toMatchObject([{ pass: '1', aspect: 'stencil', bytes: 16 * B, certain: false, others: [2, 4] }]);
    expect(findings[0].advice).not.toMatch('resolve');
  });

  test('that is sampled could have a depth resolve attachment', () => {
    const passes = [layer('opaque'), { reads: ['z', 'a'], color: ['half'] }];
    const resolve = (words) => [{ resource: 'z', certain: false, advice: expect.stringMatching(words) }];
    expect(found('sampled-samples', passes)).toMatchObject(resolve(/depth resolve attachment.*DONT_CARE/));
    expect(found('sampled-samples', [...passes, layer('glass', { reads: ['half'] }), blur])).toMatchObject(
      resolve(/depth resolve attachment.*and sample that\. To stop carrying/),
    );
  });

  test('between passes that could be joined is left to that finding', () => {
    expect(
      found('sampled-samples', [layer('1', { resolve: undefined, ops: {} }), layer('2', { ops: {} }), blur]),
    ).toEqual([]);
  });
});

test.each([
  ['dependency', 'turnip750', [true]],
  ['dependency', 'quest3', [false]],
  ['feedbackLoop', 'quest3', []],
])('a pass with a %s is untiled for certain only on Turnip: %s', (cause, device, certainties) => {
  expect(
    found('untiled-pass', [{ color: ['screen'], untiledBy: [cause] }], device).map(({ certain }) => certain),
  ).toEqual(certainties);
});

describe('a copy', () => {
  const draw = (more) => ({ name: 'ui', color: ['a'], ...more });
  const copy = (more, to = 'screen') => ({ copy: { from: 'a', to }, ...more });

  test.each([
    ['one pass', [draw()], [0]],
    ['two passes', [draw(), draw()], [0, 1]],
    ['a resolve', [{ color: ['msaa'], resolve: ['a'] }], [0]],
  ])('of what %s drew for it alone is needless', (_, passes, others) => {
    expect(found('needless-copy', [...passes, copy()])).toMatchObject([
      { resource: 'a', bytes: 2 * B, certain: false, others, advice: expect.stringMatching('Attach "screen"') },
    ]);
  });

  test.each([
    ['writes a rectangle', [draw(), copy({ area: [0, 0, 8, 8] })]],
    ['scales', [draw(), copy({}, 'half')]],
    ['has a source that is sampled too', [draw(), copy(), { reads: ['a'], color: ['half'] }]],
    ['has a source that is sampled between its passes', [draw(), { reads: ['a'], color: ['half'] }, draw(), copy()]],
    ['replaces what the pass samples', [draw({ reads: ['screen'] }), copy()]],
    ['has a source that a shader wrote', [{ writes: ['a'] }, copy()]],
  ])('that %s is needed', (_, passes) => expect(found('needless-copy', passes)).toEqual([]));
});
