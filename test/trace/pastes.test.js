import { expect, test } from 'vitest';
import { parseTrace } from '../../lib/pure.js';
import { traceBlocks } from '../../lib/report/text/trace.js';
import { EYE, lineOf, plus, SHADOW, unusedIn, wasteIn } from './lines.js';

const LINE = lineOf(EYE);
const SPLIT = [plus(EYE, { StoreDepthStencil: 0.6 }), SHADOW, plus(EYE, { LoadColor: 0.4, LoadDepthStencil: 0.3 })];
const without = (line, ...columns) =>
  line
    .split('|')
    .filter((_, column) => !columns.includes(column))
    .join('|');

test.each([
  ['number', [0], []],
  ['attachments', [2], ['color', 'depth', 'samples']],
  ['bins', [3], ['bins']],
  ['time', [4], ['time']],
  ['attachments and bins', [2, 3], ['color', 'depth', 'samples', 'bins']],
])('a paste without its %s still shows a split pass', (_, columns, missing) => {
  const trace = wasteIn(parseTrace(SPLIT.map((pass) => `${without(lineOf(pass), ...columns)}\n`).join('')));
  expect(trace).toMatchObject({ problems: [], findings: [{ kind: 'split-pass', surface: 2, ms: 1.8 }] });
  expect(trace.frame.map((pass) => pass.missing)).toEqual([missing, missing, missing]);
  expect(JSON.stringify(traceBlocks(trace))).not.toMatch(/NaN|undefined/);
});

test.each([
  [without(LINE, 5), { medianMs: 5, tileSize: { width: 192 }, missing: ['stages'] }],
  ['Surface 0 | 1680x1760 | ... | 5.00 ms', { medianMs: 5, tileSize: null, mode: null }],
  ['Surface 0 | 1680x1760 | MSAA 4 … | 63 192x256 bins | 5.00 ms', { samples: 4, bins: 63, suggestions: [] }],
  ['Surface 0 | 1680x1760 | [snip] | 63 192x256 bins <-- the eye | 5.00 ms', { bins: 63, medianMs: 5 }],
  ['Surface 0 | 1680x1760 | 63 bins (45 rendered) | 5.00 ms', { bins: 63, renderedBins: 45, tileSize: null }],
  ['Surface 0 | 1680x1760 | 192x256 bins | 5.00 ms', { bins: 63, tileSize: { width: 192, height: 256 } }],
  ['Surface 0 1680x1760 MSAA 4 5.00 ms', { width: 1680, samples: 4, medianMs: 5 }],
  [`\`${LINE}\``, { stages: EYE.stages }],
  [`> | ${LINE} |`, { stages: EYE.stages }],
  [`${LINE} ${LINE}`, { executions: 2, stages: EYE.stages }],
])('%s is read', (text, surface) => {
  expect(parseTrace(`${text}\n`)).toMatchObject({ problems: [], surfaces: [surface] });
});

test.each([
  'Surface 0 = clear + drawing of the depth pixels',
  'Surface 1 is the 4096x4096 shadow map, at 1.39 ms',
  'Surface 2: 1680x1760 takes 6.11 ms with MSAA 4',
  'Surface 0',
])('the prose "%s" is passed over', (prose) => {
  expect(parseTrace(`${LINE}\n${prose}\n`)).toEqual(parseTrace(`${LINE}\n`));
});

test.each([
  [LINE.replace('5.00', '5,00'), 'time'],
  [LINE.replace('192x256', '0x256'), 'bins'],
  [LINE.replace('MSAA 4', 'MSAA four'), 'attachments'],
])('a damaged column is reported, and not guessed at: %s', (line, column) => {
  expect(parseTrace(`${LINE}\n${line}\n`)).toMatchObject({
    surfaces: [{ executions: 1 }],
    problems: [{ line: 2, message: expect.stringMatching(`${column} cannot be read`) }],
  });
});

test('a second half whose stages were cut off does not make the first half store for nothing', () => {
  const text = SPLIT.map(lineOf).join('\n');
  for (let end = text.lastIndexOf(' ms |') + 3; end < text.length; end += 3)
    expect(unusedIn(parseTrace(text.slice(0, end))), text.slice(end - 30, end)).not.toContain('store 0');
});

test('a paste without stages is not declared free of waste, and still shows lost foveation', () => {
  const read = (passes) => wasteIn(parseTrace(passes.map((pass) => `${without(lineOf(pass), 5)}\n`).join('')));
  expect(traceBlocks(read([EYE]))).toContain('No findings in the columns that are there.');
  expect(read([{ ...EYE, bins: [63, '192x256', 45] }, SHADOW, EYE]).findings).toMatchObject([
    { kind: 'foveation-lost', surface: 2, certain: false },
  ]);
});

test('compute work is counted for each frame', () => {
  expect(parseTrace(`${LINE}\nCompute 1    | 0.30 ms\n`.repeat(4)).computeMs).toBe(0.3);
});
