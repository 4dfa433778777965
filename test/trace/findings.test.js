import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseTrace } from '../../lib/pure.js';
import { traceBlocks } from '../../lib/report/text/trace.js';
import { ROOT } from '../support/environment.js';
import {
  BLUR,
  direct,
  EYE,
  OUTPUT,
  PANEL,
  plus,
  repeat,
  SHADOW,
  SMALL_BLUR,
  textOf,
  unusedIn,
  wasteIn,
} from './lines.js';

const sample = (name) => wasteIn(parseTrace(readFileSync(`${ROOT}/test/data/traces/${name}.txt`)));
const read = (passes, options) => wasteIn(parseTrace(textOf(passes), options));
const words = (trace) => JSON.stringify(traceBlocks(trace));
const kinds = ({ findings }) => findings.map(({ kind, surface }) => `${kind} ${surface}`);

const STORES_DEPTH = plus(EYE, { StoreDepthStencil: 0.6 });
const RESUMED = plus(EYE, { LoadColor: 0.4, LoadDepthStencil: 0.3 });

describe('the shapes that people have reported', () => {
  test('an interrupted pass keeps its loads and stores, and has lost its foveation', () => {
    const trace = sample('split-pass');
    expect(trace.findings).toMatchObject([
      { kind: 'split-pass', surface: 2, ms: 1.7, certain: true, advice: expect.stringMatching('other target first') },
      { kind: 'foveation-lost', surface: 2, ms: 0.55, certain: true },
    ]);
    expect(unusedIn(trace)).toEqual([]);
    expect(words(trace)).toMatch('54 of 72');
    expect(words(trace)).not.toMatch(/clear|discard/i);
  });

  test('a shadow map and a bloom level are left alone, and wide colour is the cost', () => {
    const trace = sample('shadow-and-bloom');
    expect([kinds(trace), unusedIn(trace)]).toEqual([['wide-color 1'], []]);
    expect(trace.surfaces.map(({ suggestions }) => suggestions.length)).toEqual([0, 2, 0]);
  });

  test("a Quest 3's eye buffer with a hidden attachment is not taken for a Quest 2's", () => {
    const trace = sample('hidden-attachment');
    expect([trace.device, kinds(trace)]).toEqual(['quest3', ['needless-load 0', 'needless-store 0']]);
    expect(trace.surfaces[0].explainedBy[0]).toEqual({
      device: 'quest3',
      views: 2,
      foveated: false,
      hiddenColorBits: 32,
    });
    // The same grid, filled: 6 × 288 by 4 × 448.
    expect(trace.surfaces[0].suggestions[0]).toMatchObject({ width: 1728, height: 1792, count: 24 });
    expect(new Set(words(trace).match(/quest\w+|adreno\w+|pico\w+/g))).toEqual(new Set(['quest3']));
  });

  test('foveation shows in the shape of tiles that are all rendered', () => {
    expect(sample('foveated-all-rendered')).toMatchObject({
      device: 'quest3',
      findings: [],
      frame: [{ foveated: true }],
    });
  });

  test('one bin of the whole size with no store is Direct mode', () => {
    expect(sample('direct-without-mode')).toMatchObject({
      surfaces: [{ mode: 'Direct', tileSize: null }],
      findings: [{ kind: 'direct-mode', ms: 1.7, advice: expect.stringMatching('foveation off') }],
    });
  });

  test('two passes alike keep their own times', () => {
    const { device, frame } = sample('two-passes-alike');
    expect([device, frame.map(({ medianMs }) => medianMs)]).toEqual(['quest2', [21, 2.2, 0.3]]);
  });
});

describe('what is needed is never called needless', () => {
  const PREPASS = { ...EYE, color: 0, stages: { Render: 1, StoreDepthStencil: 0.5 } };
  test.each([
    ['a depth pre-pass', [PREPASS, plus(EYE, { LoadDepthStencil: 0.3 })], []],
    ['a shadow map with no colour', [{ ...SHADOW, color: 0 }, EYE], []],
    ['a shadow map that is kept', [plus(SHADOW, { LoadDepthStencil: 0.3 }), EYE], []],
    ['a multisampled shadow map', [{ ...SHADOW, size: '2048x2048', samples: 4 }], []],
    ["a shadow map with the size of another headset's eye", [{ ...SHADOW, size: '1920x1920' }, EYE], []],
    ['a bloom level that is added to', [EYE, BLUR, SMALL_BLUR, plus(BLUR, { LoadColor: 0.1 })], []],
    ['an overlay on the resolved scene', [EYE, plus(OUTPUT, { LoadColor: 0.3 })], []],
    ['depth that a direct pass goes on with', [STORES_DEPTH, SHADOW, direct(EYE, 2)], ['direct-mode 2']],
    ['a pass split with nothing between', [STORES_DEPTH, RESUMED], ['split-pass 1']],
    ['a paste that begins with the second half', [RESUMED, STORES_DEPTH, SHADOW], ['split-pass 0']],
  ])('%s', (_, frame, expected) => {
    for (const count of [1, 4]) {
      const trace = read(repeat(frame, count));
      expect([kinds(trace), unusedIn(trace)], `${count} frames`).toEqual([expected, []]);
    }
  });

  test('a pass that is split only now and then', () => {
    const trace = read(repeat([...repeat([SHADOW, STORES_DEPTH], 5), PANEL, RESUMED], 4));
    expect([kinds(trace), unusedIn(trace)]).toEqual([['split-pass 3'], []]);
  });

  test.each([OUTPUT, BLUR])('depth that a later $size pass may sample is only suspected, and it is named', (later) => {
    const trace = read([STORES_DEPTH, later]);
    expect(unusedIn(trace)).toEqual([]);
    expect(trace.findings).toMatchObject([
      { certain: false, advice: expect.stringMatching('of pass 2 .* samples it') },
    ]);
  });

  test('a split around a copy of the picture is not certain, and may be the price of an effect', () => {
    expect(read([STORES_DEPTH, BLUR, RESUMED]).findings).toMatchObject([
      { kind: 'split-pass', certain: false, advice: expect.stringMatching('price of that effect') },
    ]);
  });
});

describe('loads and stores with no use', () => {
  test('each names only its own cure, and neither is certain', () => {
    const [load] = read([plus(EYE, { LoadColor: 1 })]).findings;
    const [store] = read([STORES_DEPTH]).findings;
    expect(
      [load, store].map(({ certain, advice }) => [certain, advice.match(/clear the \w+|discard the \w+/g)]),
    ).toEqual([
      [false, ['clear the colour']],
      [false, ['discard the depth']],
    ]);
  });

  test('a stage that only some executions have costs its share', () => {
    const trace = read(repeat([EYE, EYE, EYE, plus(EYE, { LoadColor: 2 })], 3));
    expect(trace.surfaces).toMatchObject([{ stages: { LoadColor: 2 }, stageFrequency: { LoadColor: 0.25 } }]);
    expect(trace.findings).toMatchObject([{ ms: 0.5, advice: expect.stringMatching('25.0% .* 2.00 ms') }]);
  });

  test('two eyes that each load and store everything are not one split pass', () => {
    const eye = plus(RESUMED, { StoreDepthStencil: 0.6 });
    expect(kinds(read(repeat([SHADOW, eye, eye], 3))).sort()).toEqual([
      'needless-load 1',
      'needless-load 2',
      'needless-store 1',
      'needless-store 2',
    ]);
  });

  test('the two ends of a split pass are still judged', () => {
    const trace = read([plus(STORES_DEPTH, { LoadColor: 1 }), SHADOW, plus(RESUMED, { StoreDepthStencil: 0.2 })]);
    expect(kinds(trace)).toEqual(['split-pass 2', 'needless-load 0', 'needless-store 2']);
  });
});

test('a scene that is drawn to a target of its own is not foveated, though the output is', () => {
  expect(kinds(read([EYE, { ...OUTPUT, bins: [4, '864x896', 3] }]))).toEqual(['foveation-lost 0']);
});

test('Direct mode is a finding only on an eye buffer that is drawn to', () => {
  expect(kinds(read([direct(EYE, 0.001), direct(SHADOW, 1), direct(BLUR, 1)]))).toEqual([]);
});

describe('the device', () => {
  const LEVEL = { ...BLUR, size: '105x55', bins: [1, '192x64', 1] };

  test('is not named where several explain the trace, and they are', () => {
    const trace = read([LEVEL]);
    expect(trace).toMatchObject({ device: null, candidates: ['quest2', 'quest3'] });
    expect(words(trace)).toMatch('Several devices explain it equally well: quest2 and quest3');
  });

  test('is settled for every surface by the others', () => {
    expect(read([EYE, LEVEL]).surfaces.map(({ assumed }) => assumed.device)).toEqual(['quest3', 'quest3']);
  });

  test('is found at another resolution, past a hidden attachment', () => {
    const scaled = { ...EYE, size: '1260x1320', samples: 1, bins: [15, '288x448', 15] };
    expect(read([scaled]).device).toBe('quest3');
  });

  test('is not the one given, where that has other tiles', () => {
    expect(read([EYE], { device: 'quest2' })).toMatchObject({ device: null, surfaces: [{ suggestions: [] }] });
  });

  test('is not named for traces of several that were joined', () => {
    expect(parseTrace(readFileSync(`${ROOT}/test/data/trace-forms.txt`))).toMatchObject({
      device: null,
      candidates: ['quest1', 'quest2', 'quest3'],
    });
  });
});

test('suggested sizes keep to align', () => {
  const { suggestions } = read([EYE], { align: 32 }).surfaces[0];
  expect(suggestions.map(({ width, height }) => (width % 32) + (height % 32))).toEqual([0, 0]);
});
