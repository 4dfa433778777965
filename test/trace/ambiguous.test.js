// Traces whose lines could be read in more than one way.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { adviseTiles, parseTrace } from '../../lib/pure.js';
import { EYE, plus, repeat, SHADOW, textOf, unusedIn, wasteIn } from './lines.js';

const read = (passes) => wasteIn(parseTrace(textOf(passes)));

describe('an interrupted pass of an app that never clears or discards', () => {
  const PART = plus(EYE, { LoadColor: 0.4, LoadDepthStencil: 0.3, StoreDepthStencil: 0.6 });
  const FOVEATED = { ...PART, bins: [63, '192x256', 45] };
  const rotations = (frame) => frame.map((_, start) => repeat(frame, 4).slice(start));

  test('begins at the part that is foveated, and keeps what the other loads from it', () => {
    const frame = [FOVEATED, SHADOW, PART];
    for (const passes of [frame, ...rotations(frame)]) {
      const trace = read(passes);
      expect(unusedIn(trace).sort()).toEqual([`load ${trace.frame[0].surface}`, `store ${trace.frame[2].surface}`]);
      expect(trace.findings[0]).toMatchObject({ kind: 'split-pass', surface: trace.frame[2].surface, certain: true });
    }
  });

  test('has nothing needless and nothing certain where either part could be the first', () => {
    const frame = [PART, SHADOW, PART];
    for (const passes of [frame, ...rotations(frame)]) {
      const { findings } = read(passes);
      expect(unusedIn({ findings })).toEqual([]);
      expect(findings.filter(({ certain }) => certain)).toEqual([]);
    }
    expect(read(frame).findings[0]).toMatchObject({ kind: 'split-pass', surface: 2 });
  });
});

test('a pass in three parts is certainly split twice, though the last two load alike', () => {
  const resumed = plus(EYE, { LoadColor: 0.4, LoadDepthStencil: 0.3 });
  const stored = (part) => plus(part, { StoreDepthStencil: 0.6 });
  const { findings } = read([stored(EYE), SHADOW, stored(resumed), SHADOW, resumed]);
  expect(findings).toMatchObject([2, 4].map((surface) => ({ kind: 'split-pass', surface, certain: true })));
});

test('a split is found around another target of the same size', () => {
  const other = { ...SHADOW, size: EYE.size, bins: [10, '864x352', 10] };
  const resumed = plus(EYE, { LoadColor: 0.4, LoadDepthStencil: 0.3 });
  const { findings } = read([plus(EYE, { StoreDepthStencil: 0.6 }), other, resumed]);
  expect(findings[0]).toMatchObject({ kind: 'split-pass', surface: 2, ms: 1.8 });
});

describe('a square eye buffer', () => {
  const SQUARE = { ...EYE, size: '2048x2048', bins: [88, '192x256', 88] };

  test('is found, even beside a shadow map of its size', () => {
    const { frame, findings } = read(repeat([{ ...SHADOW, size: '2048x2048' }, SQUARE], 3));
    expect(frame.map(({ eyeBuffer, suggestions }) => [eyeBuffer, suggestions.length > 0])).toEqual([
      [false, false],
      [true, true],
    ]);
    expect(findings).toEqual([]);
  });

  test('is a texture where the trace has a likelier eye buffer', () => {
    expect(read([SQUARE, EYE]).frame.map(({ eyeBuffer }) => eyeBuffer)).toEqual([false, true]);
  });

  test('does not make a Quest 2 a Pico', () => {
    expect(read([{ ...EYE, size: '1536x1536', bins: [144, '96x176', 144] }]).device).toBe('quest2');
  });
});

describe('the sizes for a foveated pass', () => {
  const mended = readFileSync(new URL('../../examples/trace-mended.txt', import.meta.url), 'utf8');
  const eyeOf = (text) => parseTrace(text).surfaces.find(({ eyeBuffer }) => eyeBuffer);

  test('are those that tiles gives it', () => {
    const pass = { size: [1680, 1760], color: ['rgba8'], depth: 'd24s8', samples: 4, views: 2, foveated: true };
    const { suggestions } = adviseTiles(pass, { device: 'quest3' });
    expect([suggestions.length, eyeOf(mended).suggestions]).toEqual([2, suggestions]);
  });

  test('are not taken from the rule for other passes, even where that gives its tiles', () => {
    expect(eyeOf(mended.replaceAll('66  288x160', '63  192x256'))).toMatchObject({ foveated: true, suggestions: [] });
  });
});
