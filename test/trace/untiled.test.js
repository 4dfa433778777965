// Untiled is no fault in itself. The files have made-up times, and their right results are model-labelled.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { render } from '../../lib/cli/text.js';
import { compareTraces, parseTrace, traceHtml } from '../../lib/pure.js';
import { traceBlocks } from '../../lib/report/text/trace.js';
import { ROOT } from '../support/environment.js';
import { times, turnipText } from './turnip-lines.js';

const sample = (name) => parseTrace(readFileSync(`${ROOT}test/data/traces/${name}.txt`));
const words = (trace) => render(traceBlocks(trace));
const kinds = ({ findings }) => findings.map(({ kind, certain }) => `${kind}${certain ? '!' : ''}`);
const eyeWith = (end, form) =>
  parseTrace(
    turnipText(times(3, [{ size: '2160x2160', ms: 5, end: { tiledRender: false, ...end, drawCount: 50 } }]), { form }),
  );

test('the barrier that stopped tiling is read under the new name of the reason', () => {
  expect(sample('renamed-reason').findings).toMatchObject([
    { kind: 'direct-mode', certain: true, advice: expect.stringMatching('Move the barrier') },
  ]);
});

test('what the user chose is no finding, and the report says how to compare both ways', () => {
  const trace = sample('chosen-sysmem');
  expect(kinds(trace)).toEqual(['needless-store']);
  expect(words(trace)).toMatch(/It was chosen.*TU_DEBUG=gmem.*TU_DEBUG=sysmem.*--baseline/s);
});

test.each([
  [{ forceRenderModeReason: '' }, 'driver', [], /Turnip chose this.*compare both ways.*shading_rate/s],
  [{ tilingDisableReason: 'Autotune selected sysmem' }, 'driver', [], /Turnip chose this/],
  [{ forceRenderModeReason: 'TU_DEBUG(SYSMEM)' }, 'user', [], /compare both ways/],
  [{ forceRenderModeReason: 'Uses tessellation shaders' }, 'pass', ['direct-mode!'], /Tessellate/],
  [{ forceRenderModeReason: 'One build, for one chip' }, 'unknown', ['direct-mode'], /"One build, for one chip"/],
  [{}, undefined, ['direct-mode'], /tends to choose/],
])('an eye buffer that is untiled with %j', (end, untiledBy, expected, advice) => {
  for (const form of ['print', 'csv', 'json']) {
    const trace = eyeWith(end, form);
    expect([trace.frame[0].untiledBy, kinds(trace)], form).toEqual([untiledBy, expected]);
    expect(words(trace)).toMatch(advice);
  }
});

test("Qualcomm's driver gives no reason, so its Direct mode is not certain", () => {
  expect(kinds(sample('direct-without-mode'))).toEqual(['direct-mode']);
});

test('many draws over many bins are worth trying untiled, and that is then faster and no fault', () => {
  const [tiled, untiled] = [sample('many-draws-tiled'), sample('many-draws-direct')];
  expect(kinds(tiled)).toContain('many-draws');
  expect(words(tiled)).toMatch(/600 draws over 48 bins.*Try it untiled.*TU_DEBUG=sysmem/s);
  expect(compareTraces(untiled, tiled)).toMatchObject({
    findings: [],
    change: { busyMs: -5 },
    comparison: { outcome: 'better', findings: { came: [] } },
  });
});

test("the driver's reason for turning LRZ off is passed on, as text", () => {
  const trace = sample('many-draws-tiled');
  expect(trace.frame).toMatchObject([{ lrzReason: 'Depth write + ALWAYS/NOT_EQUAL', lrzOffAtDraw: 400 }]);
  expect(words(trace)).toMatch('off from draw 400 of 600: "Depth write + ALWAYS/NOT_EQUAL"');
  const written = eyeWith({ lrzWriteDisableReason: '<b>Blending</b>', lrzWriteDisabledAtDraw: 7 });
  expect(words(written)).toMatch('not written from draw 7 of 50');
  expect(traceHtml(written)).not.toContain('<b>Blending');
});
