import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseTrace, TraceReader } from '../../lib/pure.js';
import { SAVED_AS } from '../support/encodings.js';
import { ROOT } from '../support/environment.js';
import { refusal, spawn, thrown } from '../support/harness.js';
import { unusedIn } from './lines.js';

const TEXT = readFileSync(`${ROOT}/test/data/trace-forms.txt`, 'utf8');
const LINE = TEXT.split('\n')[1];
const { surfaces } = parseTrace(TEXT);
const tile = (width, height) => ({ width, height });

test('every form is read, and repeats are grouped', () => {
  expect(parseTrace(TEXT).problems).toEqual([]);
  expect(surfaces).toMatchObject([
    {
      width: 1680,
      height: 1760,
      samples: 2,
      mode: 'HwBinning',
      tileSize: tile(384, 256),
      executions: 2,
      medianMs: 5,
      medianAppMs: 4.5,
      grid: { count: 35 },
    },
    { width: 512, mode: 'HwDirect', tileSize: null, grid: null, suggestions: [] },
    { width: 840, mode: 'SwBinning', foveated: false },
    { width: 3360, stencilBits: null, foveated: true },
    { width: 1216, mode: null, tileSize: tile(128, 224), medianMs: 4.75 },
    { width: 1440, tileSize: { ...tile(96, 176), depth: 2 } },
    { width: 1000 },
  ]);
});

test('loads, and a depth store on an eye buffer, look needless', () => {
  expect(unusedIn(parseTrace(LINE))).toEqual(['load 0', 'store 0']);
  expect(unusedIn(parseTrace(LINE.replace('color 32bit', 'color 0 bit')))).toEqual(['load 0']);
});

test('tiles are explained by profile and view count, and where none does nothing is suggested', () => {
  expect(surfaces[0].explainedBy).toContainEqual({ device: 'quest3', views: 2, foveated: false });
  expect(surfaces[4].explainedBy.map(({ device }) => device)).toContain('quest1');
  expect(surfaces[5]).toMatchObject({
    assumed: { device: 'quest2', pass: { views: 2 } },
    suggestions: [{ kind: 'fewer', source: 'model' }],
  });
  expect(surfaces[6]).toMatchObject({
    explainedBy: [],
    suggestions: [],
    reason: expect.stringMatching('No profile explains'),
  });
  expect(parseTrace(TEXT, { device: 'quest2' }).surfaces[0]).toMatchObject({
    suggestions: [],
    reason: expect.stringMatching('quest2 does not'),
  });
});

test.each(Object.keys(SAVED_AS))('a trace saved with %s reads the same, even a byte at a time', (form) => {
  const text = `${TEXT}\nSurface 9 | huge\n`;
  const reader = new TraceReader();
  for (const byte of SAVED_AS[form](text)) reader.push(Uint8Array.of(byte));
  expect(reader.finish()).toEqual({
    ...parseTrace(TEXT),
    problemCount: 1,
    problems: [{ line: 15, kind: 'size', message: expect.stringMatching('size cannot be read') }],
  });
});

test('a last line that is cut off anywhere never gives a wrong figure', () => {
  for (let length = 1; length < LINE.length; length++) {
    const { surfaces: found, problems } = parseTrace(`${LINE}\n${LINE.slice(0, length)}`);
    expect(found).toMatchObject([{ medianMs: 4, tileSize: tile(384, 256), stages: { Render: 2.1, StoreColor: 0.45 } }]);
    if (LINE.slice(0, length).includes('|') && found[0].executions === 1) expect(problems).toMatchObject([{ line: 2 }]);
  }
});

test.each(['', 'Tracing for 1 seconds...\n', 'Surface 0 | 12\n'])('%j says how to record a trace', (text) => {
  expect(thrown(() => parseTrace(text))).toMatchObject(refusal('INVALID_FILE', 'ovrgpuprofiler -e'));
});

test('skipped lines, and one with no end, are not kept', () => {
  const script = `const reader = new (require('tilekit/model').TraceReader)();
    for (const text of ['Bin 3 | topLeft 288x0 | 1x1 logical bins | Fov 4/8\\n', 'x'.repeat(50)])
      for (let megabyte = 0; megabyte < 36; megabyte++) reader.push(Buffer.alloc(1e6, text));
    console.log(reader.push(process.argv[1]).finish().surfaces.length);`;
  expect(spawn(process.execPath, ['--max-old-space-size=24', '-e', script, `\n${LINE}`]).stdout).toBe('1\n');
});
