import { expect, test } from 'vitest';
import { adviseTiles } from '../../lib/pure.js';

const EYE = { width: 1680, height: 1760, color: ['srgba8'], depth: 'd24s8', samples: 4, views: 2, resolve: true };
const LADDER = { min: 0.8, max: 1.2 };

test.each([
  ['quest3', { samples: 8 }, 'not known to offer 8 samples'],
  ['turnip660', { samples: 8 }, 'not known to offer 8 samples'],
  ['steamframe', { foveated: true, discard: false }, 'ignores the density map'],
  ['quest3', { reserve: 4096 }, 'no tile heap'],
])('%s with %j has a note', (device, change, note) => {
  expect(adviseTiles({ ...EYE, ...change }, { device }).notes).toEqual([expect.stringContaining(note)]);
});

test.each([
  ['quest3', { foveated: true }],
  ['steamframe', { foveated: true }],
  ['steamframe', { samples: 8 }],
  ['quest3', { area: { x: 0, y: 0, width: 1680, height: 1760 } }],
])('%s with %j has suggestions and no note', (device, change) => {
  const { notes, suggestions } = adviseTiles({ ...EYE, ...change }, { device });
  expect(notes).toEqual([]);
  expect(suggestions.map(({ kind }) => kind)).toContain('fewer');
});

test.each([
  ['quest2', { color: Array(8).fill('rgba32f') }, 'render it directly'],
  ['turnip660', { color: Array(8).fill('rgba32f') }, 'render it directly'],
])('%s with %j has no other sizes, and says why', (device, change, note) => {
  expect(adviseTiles({ ...EYE, ...change }, { device, ladder: LADDER })).toMatchObject({
    suggestions: [],
    ladder: [],
    notes: [expect.stringContaining(note)],
  });
});

test('a pass that renders only an area has no other sizes, and says why', () => {
  expect(adviseTiles({ ...EYE, area: [0, 0, 500, 500] })).toMatchObject({
    suggestions: [],
    notes: [expect.stringContaining('only part of its attachments')],
  });
});

test('align reaches both the suggestions and the ladder', () => {
  const { suggestions, ladder } = adviseTiles(EYE, { align: 16, ladder: LADDER });
  expect(new Set([...suggestions, ...ladder].flatMap(({ width, height }) => [width % 16, height % 16]))).toEqual(
    new Set([0]),
  );
  expect(() => adviseTiles(EYE, { align: 0 })).toThrow(/align/);
});
