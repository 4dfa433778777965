// Traces in the shapes that people have reported, with made-up times. The right results are model-labelled.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { render } from '../../lib/cli/text.js';
import { parseTrace } from '../../lib/pure.js';
import { traceBlocks } from '../../lib/report/text/trace.js';
import { ROOT } from '../support/environment.js';
import { refusal, thrown } from '../support/harness.js';
import { direct, EYE, OUTPUT, plus, repeat, SHADOW, textOf } from './lines.js';

const sample = (name) => parseTrace(readFileSync(`${ROOT}test/data/traces/${name}`));
const words = (trace) => render(traceBlocks(trace));
const kinds = ({ findings }) => findings.map(({ kind }) => kind);

test.each([
  ['compute-heavy', 15, null, /^15.00 ms a frame: over the 13.9 ms of 72 Hz.*compositor's share is not shown/],
  ['preempt-budget', 14.4, null, /^14.40 ms a frame: over the 13.9 ms of 72 Hz\.\n.*the compositor 3.60 ms/],
  ['split-by-compute', 5.68, 120, /^5.68 ms a frame, or 11.36 ms if this is one eye of two.*Compute work of 0.08 ms/s],
  ['no-times', 0, null, /^No times are in this trace/],
])('%s keeps the GPU busy for %d ms', (name, busyMs, fitsHz, verdict) => {
  const trace = sample(`${name}.txt`);
  expect(trace).toMatchObject({ busyMs, fitsHz });
  expect(words(trace)).toMatch(verdict);
});

test.each([
  ['panel-window', ['unseen-window', 'unseen-window', 'unfoveated'], /straight into the eye buffer/],
  ['quad-layers', [], /fewer tiles/],
  ['direct-hdr', ['direct-mode', 'direct-mode', ...Array(3).fill('idle-attachment')], /tessellation/],
  ['binning-heavy', ['heavy-binning', 'unfoveated'], /no wasted work/],
])('%s has its own findings, and not the advice that would mislead', (name, expected, misleading) => {
  const trace = sample(`${name}.txt`);
  expect(kinds(trace)).toEqual(expected);
  expect(words(trace)).not.toMatch(misleading);
});

test.each(['small-depth-stores', 'no-times'])('the samples of small passes in %s are only suspected', (name) => {
  const { findings } = sample(`${name}.txt`);
  expect(findings.filter(({ kind }) => kind === 'needless-samples')).toHaveLength(2);
  expect(findings.filter(({ certain }) => certain)).toEqual([]);
});

test('an eye pass that skips no bins shows no sign of foveation, and one that skips some does', () => {
  expect(kinds(parseTrace(textOf([EYE])))).toEqual(['unfoveated']);
  expect(kinds(parseTrace(textOf([{ ...EYE, bins: [63, '192x256', 45] }])))).toEqual([]);
});

test.each([
  [{ Render: 15 }, 'vertices and fragments'],
  [{ StoreColor: 15 }, 'loads and stores'],
  [{ Binning: 15 }, 'geometry'],
])('over budget with %j, the time goes to %s', (stages, largest) => {
  expect(words(parseTrace(textOf(repeat([plus(EYE, stages)], 3))))).toMatch(new RegExp(`Largest +${largest}`));
});

test.each([
  ['vrapi.log', 'VrApi log'],
  ['ovr-metrics.csv', 'OVR Metrics'],
  ['snapdragon.csv', 'Snapdragon Profiler'],
])('%s is named, with what to record instead', (name, what) => {
  expect(thrown(() => sample(name))).toMatchObject(
    refusal('INVALID_FILE', new RegExp(`${what}.*tilekit trace --adb`, 's')),
  );
});

test("Perfetto's traces are named too", () => {
  expect(thrown(() => parseTrace('{"traceEvents":[{"ph":"X","name":"Surface"}]}'))).toMatchObject(
    refusal('INVALID_FILE', 'Perfetto'),
  );
});

test('slow frames that miss a rate are in the verdict, and a single hitch among many is not', () => {
  const slow = plus(EYE, { Render: 15 });
  const spiky = parseTrace(textOf(repeat([EYE, EYE, EYE, EYE, slow], 4)));
  expect(spiky).toMatchObject({ busyMs: 5, slowMs: 16 });
  expect(words(spiky)).toMatch(/^5.00 ms a frame.*The slow frames take 16.00 ms, over the 13.9 ms of 72 Hz/);
  expect(words(parseTrace(textOf([...repeat([EYE], 30), slow, EYE])))).not.toContain('slow frames');
});

test('a run that draws both eyes twice may be two frames', () => {
  expect(words(parseTrace(textOf(repeat([SHADOW, EYE, EYE], 4))))).toMatch(
    /^11.30 ms.*2 frames that differ, of 5.65 ms/,
  );
  expect(words(parseTrace(textOf(repeat([SHADOW, EYE, OUTPUT], 4))))).not.toContain('frames that differ');
});

test.each([
  ['before', (compute, eye) => compute + eye],
  ['after', (compute, eye) => eye + compute],
  ['around', (compute, eye) => compute + eye + compute],
])('frames that are alike have no spread, with compute work %s their pass', (_, order) => {
  const frame = order('Compute 1 | 3.00 ms | 1 stages : Dispatch : 3ms\n', textOf([EYE]));
  expect(parseTrace(frame.repeat(4))).toMatchObject({ frameCount: 4, spreadMs: 0 });
});

test.each(['3664x1920', '1920x3600', '2880x1600'])('a pass of %s beside an eye buffer is the window', (size) => {
  expect(kinds(parseTrace(textOf(repeat([EYE, direct({ ...OUTPUT, size }, 2)], 3))))).toContain('unseen-window');
});
