// Traces that the real Turnip wrote. test/turnip/trace.test.js makes them, and runs the driver itself.
import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { parseTrace, TraceReader } from '../../lib/pure.js';
import { SAVED_AS } from '../support/encodings.js';
import { ROOT } from '../support/environment.js';
import { tilekit } from '../support/harness.js';
import { expectTracedFrame } from './turnip-expected.js';

const FORMS = ['print', 'print_csv', 'print_json'];
const pathOf = (mode, form) => `${ROOT}test/data/traces/turnip-${mode}.${form}.gz`;
const kept = (mode, form) => gunzipSync(readFileSync(pathOf(mode, form)));

test.each(FORMS)("%s gives the passes, and the driver's reason for those that it did not tile", (form) => {
  expectTracedFrame(kept('gmem', form));
  expectTracedFrame(kept('sysmem', form), 'TU_DEBUG(SYSMEM)');
});

test.each(FORMS)('%s gives the same in pieces of any size, and however it was saved', (form) => {
  const bytes = kept('gmem', form);
  const reader = new TraceReader();
  for (let at = 0; at < bytes.length; at += 97) reader.push(bytes.subarray(at, at + 97));
  const whole = parseTrace(bytes);
  expect(reader.finish()).toEqual(whole);
  for (const [kind, save] of Object.entries(SAVED_AS)) expect(parseTrace(save(`${bytes}`)), kind).toEqual(whole);
});

test.each([
  ['print', "in a terminal's colours", (text) => text.replace(/^.+$/gm, '\x1b[32m$&\x1b[0m')],
  ['print_csv', 'with a space after each comma', (text) => text.replace(/, ?/g, ', ')],
])('%s gives the same %s', (form, _, change) => {
  const text = kept('gmem', form).toString();
  expect(parseTrace(change(text))).toEqual(parseTrace(text));
});

test.each(FORMS)('%s that is cut off, as when the app is killed, gives the frames before the cut', (form) => {
  const bytes = kept('gmem', form);
  expect(parseTrace(bytes.subarray(0, Math.floor(0.8 * bytes.length))).frame).toHaveLength(5);
});

test('a gzipped trace is read, as far as it goes and in any number of members', () => {
  const [packed, plain] = [readFileSync(pathOf('gmem', 'print')), kept('gmem', 'print')];
  const halves = [plain.subarray(0, 9000), plain.subarray(9000)].map((half) => gzipSync(half));
  for (const bytes of [packed, Buffer.concat(halves)]) expect(parseTrace(bytes)).toEqual(parseTrace(plain));
  expect(parseTrace(packed.subarray(0, -60)).frame).toHaveLength(5);
  expect(tilekit([pathOf('gmem', 'print'), '--json']).json).toMatchObject({ source: 'turnip', frameCount: 4 });
});

test('the one mark that the driver writes as it closes divides no frames, wherever it falls', () => {
  const [first, ...rest] = `${kept('gmem', 'print')}`
    .replace('END OF FRAME 0', '')
    .split('ELAPSED: 0 ns')
    .reverse()
    .slice(1);
  expectTracedFrame(`${rest.reverse().join('')}\nEND OF FRAME 0\n${first}`);
});

test('a time is that between the stamps of its events', () => {
  let ns = 0;
  const stamped = `${kept('sysmem', 'print')}`.replace(/^0{16}(.*?: (\w+))/gm, (_, rest, event) => {
    ns += event === 'end_render_pass' ? 2e6 : 1;
    return `${ns}`.padStart(16, '0') + rest;
  });
  expect(parseTrace(stamped)).toMatchObject({ busyMs: expect.closeTo(10, 1), fitsHz: 90 });
});

test('the command says what to do about the reason', () => {
  const { stdout } = tilekit(['-'], { input: kept('sysmem', 'print_json') });
  expect(stdout).toMatch(/TU_DEBUG\(SYSMEM\).*compare both ways/s);
});

test.each([
  ['print', /^\d+ +\+0: \w+: (?=\w+=)/gm, 'END OF FRAME 0\n'],
  ['print_csv', /^\d+,\d+,\d+,\w+,(?=\w+=)/gm, '\n'],
])("%s gives the same where the driver's closing mark tears an event from its parameters", (form, names, mark) => {
  const text = kept('gmem', form).toString();
  const cuts = [...text.matchAll(names)].filter(([name]) => /render_pass|gmem_store/.test(name)).slice(0, 12);
  expect(cuts).toHaveLength(12);
  for (const { index, 0: name } of cuts) {
    const at = index + name.length;
    expect(parseTrace(text.slice(0, at) + mark + text.slice(at)), name).toEqual(parseTrace(text));
  }
});
