// All of a trace is judged: its stretches, all the work of a frame, and only what can be true. The files are in the
// shapes that people have reported, with made-up times, and their right results are model-labelled.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { render } from '../../lib/cli/text.js';
import { compareTraces, parseTrace } from '../../lib/pure.js';
import { traceBlocks } from '../../lib/report/text/trace.js';
import { ROOT } from '../support/environment.js';
import { refusal, scratch, thrown, tilekit } from '../support/harness.js';
import { seeded } from '../support/random.js';
import { BLUR, direct, EYE, OUTPUT, PANEL, plus, repeat, SHADOW, textOf } from './lines.js';
import { times, turnipText } from './turnip-lines.js';

const file = scratch();
const bytesOf = (name) => readFileSync(`${ROOT}test/data/traces/${name}`);
const textIn = (name) => `${name.endsWith('.gz') ? gunzipSync(bytesOf(name)) : bytesOf(name)}`;
const sample = (name) => parseTrace(bytesOf(name));
const words = (trace) => render(traceBlocks(trace));
const firstLine = (trace) => words(trace).split('\n')[0];
const stretchesOf = ({ stretches }) => stretches.map(({ frameCount, busyMs }) => [frameCount, busyMs]);

const pass = (size, ms) => ({ size, ms });
const MENU = [pass('1920x1080', 0.6), pass('1280x720', 0.4)];
const GAME = [pass('2048x2048', 4), pass('1600x900', 20), ...MENU];

describe('stretches', () => {
  test('a game is judged, and its long menu is named', () => {
    const trace = sample('menu-then-game.txt.gz');
    expect(trace).toMatchObject({ busyMs: 25, fitsHz: null, frameCount: 3600, stretch: 2 });
    expect(words(trace)).toMatch(/^25.00 ms a frame: over .*2400 frames of 2 passes at 1.00 ms/s);
  });

  const slower = MENU.map(({ size, ms }) => pass(size, 25 * ms));
  const ORDERS = {
    'before the game': [
      [...times(600, MENU), ...times(70, GAME)],
      [
        [600, 1],
        [70, 25],
      ],
    ],
    'after it': [
      [...times(70, GAME), ...times(600, MENU)],
      [
        [70, 25],
        [600, 1],
      ],
    ],
    'around and within it': [
      [300, 60, 400, 60, 300].flatMap((count, at) => times(count, at % 2 ? GAME : MENU)),
      [
        [1000, 1],
        [120, 25],
      ],
    ],
    'with the very same passes': [
      [...times(600, MENU), ...times(90, slower)],
      [
        [600, 1],
        [90, 25],
      ],
    ],
  };
  describe.each([
    ['print', true],
    ['csv', true],
    ['json', true],
    ['print', false],
  ])('in %s, with marks %s', (form, marked) => {
    test.each(Object.entries(ORDERS))('a menu %s is told from it', (_, [frames, expected]) => {
      const trace = parseTrace(turnipText(frames, { form, marked }));
      expect(stretchesOf(trace)).toEqual(expected.map(([count, ms]) => [expect.closeTo(count, marked ? 2 : -1), ms]));
      expect(trace.busyMs).toBe(25);
    });
  });

  test("ovrgpuprofiler's are found too, and a flag chooses among them", () => {
    const text = textOf([...repeat([direct(PANEL, 1)], 500), ...repeat([SHADOW, plus(EYE, { Render: 15 })], 100)]);
    const judged = (...flags) => tilekit(['trace', '-', '--json', ...flags], { input: text }).json;
    expect(judged('--baseline', file('same.txt', text), '--stretch', '1')).toMatchObject({
      stretch: 1,
      busyMs: 1,
      baseline: { stretch: 2, busyMs: 17.3 },
    });
    expect(thrown(() => parseTrace(text, { stretch: 3 }))).toMatchObject(refusal('INVALID_ARGUMENT', 'has 1 and 2'));
  });

  test.each([true, false])('noise, hitches and a heavy start make no stretch, with marks %s', (marked) => {
    const random = seeded(3);
    const start = [{ copy: 'copy_buffer_to_image', ms: 3000 }, ...times(6, pass('512x512', 400))];
    const frames = times(400, GAME).map((frame, at) => [
      ...frame.map(({ size, ms }) => pass(size, ms * (at % 50 === 25 ? 20 : 0.85 + 0.3 * random.next()))),
      ...(at % 90 === 45 ? [pass('256x256', 300)] : []),
    ]);
    const trace = parseTrace(turnipText([start, ...frames], { marked }));
    expect(trace).toMatchObject({ stretchCount: 1, frameCount: 400, transferMs: 0, busyMs: expect.closeTo(25, 0) });
  });

  test('long runs of one pass within a frame make none', () => {
    const frame = [...repeat([direct(BLUR, 0.1)], 150), EYE, ...repeat([direct(PANEL, 0.1)], 150)];
    expect(stretchesOf(parseTrace(textOf(repeat(frame, 20))))).toEqual([[20, 35]]);
  });

  test.each([
    [true, 1],
    [true, 40],
    [false, 1],
    [false, 40],
  ])("a flat game's dynamic resolution makes none, with marks %s and a new size every %i frames", (marked, held) => {
    const random = seeded(held);
    const sizes = Array.from({ length: 1200 / held }, () => 99 - 2 * random.int(0, 12));
    const game = sizes.flatMap((size) => times(held, [GAME[0], pass(`${16 * size}x${9 * size}`, 20), ...MENU]));
    const trace = parseTrace(turnipText([...times(600, MENU), ...game], { marked }));
    expect(trace).toMatchObject({ busyMs: 25, occasionalMs: 0, frameCount: 1200, stretchCount: 2 });
  });

  test('a menu too short to be one gives no time between frames', () => {
    const game = [pass('512x512', 1), ...GAME];
    expect(parseTrace(turnipText([...times(8, MENU), ...times(4, game)])).intervalMs).toBeCloseTo(26, 1);
  });

  test('of very many, those of least work are only counted', () => {
    const levels = Array.from({ length: 40 }, (_, at) =>
      times(40, [pass(`${100 + at}x${100 + at}`, at === 5 ? 30 : 1)]),
    );
    const trace = parseTrace(turnipText(levels.flat()));
    expect(trace).toMatchObject({ stretch: 6, stretchCount: 40, busyMs: 30 });
    expect([trace.stretches.length, words(trace)]).toEqual([16, expect.stringMatching('or 35 more')]);
  });
});

describe("the driver's marks", () => {
  const TWICE = [pass('1600x900', 5), pass('1600x900', 5)];

  test.each([2, 20])('say where each of %i frames ends', (count) => {
    expect(parseTrace(turnipText(times(count, TWICE)))).toMatchObject({ frameCount: count, busyMs: 10 });
  });

  test('follow every submit before Mesa 24.2, and are then no frames', () => {
    const submits = times(30, GAME).flatMap((frame) => frame.map((each) => [{ ...each, end: {} }]));
    expect(parseTrace(turnipText(submits))).toMatchObject({ frameCount: 30, busyMs: 25 });
  });

  test('end where an app goes from its window into OpenXR', () => {
    const text = turnipText(times(100, MENU)) + turnipText(times(100, GAME), { marked: false });
    expect(parseTrace(text)).toMatchObject({ frameCount: expect.closeTo(100, -1), busyMs: 25 });
  });

  test('are not needed for a frame whose slowest pass comes several times in a row', () => {
    const frame = [...times(4, pass('2048x2048', 2)), pass('1600x900', 1.9)];
    expect(parseTrace(turnipText(times(10, frame), { marked: false }))).toMatchObject({ frameCount: 10, busyMs: 9.9 });
  });
});

describe('all of the frame', () => {
  test('copies count, and are a finding where they dominate', () => {
    const trace = sample('copies.txt');
    expect(trace).toMatchObject({ busyMs: 12, transferMs: 9, findings: [{ kind: 'heavy-copies', ms: 9 }] });
    expect(words(trace)).toMatch(/^12.00 ms.*mostly copies.*copy_buffer_to_image and copy_image_to_buffer/s);
    const light = parseTrace(turnipText(times(5, [{ copy: 'blit', ms: 1 }, ...GAME])));
    expect(light).toMatchObject({ busyMs: 26, spreadMs: 0, findings: [] });
  });

  test('the first line says where frames come more slowly than the work explains', () => {
    const trace = sample('idle-gaps.txt');
    expect(trace).toMatchObject({ busyMs: 6, intervalMs: 20 });
    expect(firstLine(trace)).toMatch(/^6.00 ms of GPU work a frame, but a frame takes 20.00 ms: over the 16.7 ms/);
    expect(words(trace)).not.toMatch('120 Hz');
  });

  test.each([
    [0, /^1.00 ms a frame: within/],
    [16.667, /takes 16.67 ms, as at 60 Hz.*for the display/],
    [33.3, /takes 33.30 ms: over.*CPU/],
  ])('with no marks and frames %d ms apart', (periodMs, line) => {
    expect(firstLine(parseTrace(turnipText(times(9, MENU), { periodMs, marked: false })))).toMatch(line);
  });

  test('ovrgpuprofiler has no clock', () => {
    expect(parseTrace(textOf(repeat([EYE], 4))).intervalMs).toBeNull();
  });
});

describe('what cannot be true', () => {
  test('garbage from the real driver is no time', () => {
    const trace = sample('garbage-times.txt.gz');
    expect(trace).toMatchObject({ busyMs: 0, fitsHz: null, intervalMs: null, occasionalMs: 0 });
    expect(words(trace)).toMatch(/^No usable times/);
  });

  test('nor is garbage of 32 bits, of which some happens to run forwards', () => {
    const random = seeded(1);
    const stamp = () => `${Math.floor(2 ** 32 * random.next())}`.padStart(16, '0');
    expect(parseTrace(turnipText(times(50, GAME)).replace(/^\d{16}/gm, stamp))).toMatchObject({
      busyMs: 0,
      fitsHz: null,
    });
  });

  test.each([-3, 4e10])('a few times of %d ms are left out, and counted', (ms) => {
    const odd = [{ copy: 'blit', ms }, ...GAME.slice(0, 3), pass('1280x720', ms)];
    const trace = parseTrace(turnipText([GAME, odd, GAME, GAME]));
    expect(trace).toMatchObject({ busyMs: 25, slowMs: 25, occasionalMs: 0, impossibleTimes: 2 });
    expect(words(compareTraces(parseTrace(turnipText([GAME])), trace))).toMatch('In the baseline, 2 times run');
  });

  test("and so is one of ovrgpuprofiler's", () => {
    const trace = parseTrace(textOf([EYE, plus(EYE, { Render: 4e12 }), EYE, EYE]));
    expect(trace).toMatchObject({ busyMs: 5, slowMs: 5, impossibleTimes: 1, frame: [{ stages: EYE.stages }] });
  });

  test('runs that were joined give what each gives', () => {
    const text = textIn('two-runs.txt.gz');
    const figures = ({ busyMs, frameMs, computeMs, frame }) => [busyMs, frameMs + computeMs, frame.length];
    const one = text.slice(0, text.length / 2);
    expect(figures(parseTrace(one))).toEqual([5.16, 4.74, 6]);
    for (const joined of [text, one.repeat(5)]) expect(figures(parseTrace(joined))).toEqual([5.16, 4.74, 6]);
    const killed = turnipText(times(6, GAME), { periodMs: 40 }).slice(0, -500);
    expect(parseTrace(killed + killed)).toMatchObject({ busyMs: 25, intervalMs: 40 });
  });

  test('a short run that was stopped within a frame doubles no frame', () => {
    const frame = [SHADOW, EYE, BLUR, OUTPUT];
    const whole = parseTrace(textOf(repeat(frame, 2)));
    for (let length = 1; length < 8; length++) {
      const runs = [8, length, 8].map((count) => textOf(repeat(frame, 2).slice(0, count)));
      expect(parseTrace(runs.join('')), `${length}`).toMatchObject({ busyMs: whole.busyMs, frame: { length: 4 } });
    }
  });

  test('compute work that the first frame has lost counts in full', () => {
    const text = textIn('compute-heavy.txt');
    expect(parseTrace(text.slice(10)).busyMs).toBe(parseTrace(text).busyMs);
  });

  test('a last line that is cut off is reported, in a baseline too', () => {
    for (const end of ['', '\n']) {
      const trace = parseTrace(textIn('cut-off.txt') + end);
      expect(trace).toMatchObject({ busyMs: expect.closeTo(16, 0), problems: [{ kind: 'cut-off', line: 10 }] });
      expect(words(compareTraces(parseTrace(textOf([EYE])), trace))).toMatch(
        'The baseline has 1 damaged line. Line 10',
      );
    }
  });

  const SPLIT = [
    SHADOW,
    plus(EYE, { StoreDepthStencil: 0.6 }),
    OUTPUT,
    plus(EYE, { LoadColor: 0.4, LoadDepthStencil: 0.3 }),
  ];
  test.each([
    ['ovrgpuprofiler', textOf(repeat(SPLIT, 3))],
    ...['print', 'csv', 'json'].map((form) => [form, turnipText(times(4, GAME), { form })]),
  ])('%s may be cut anywhere in its first and last pass', (_, text) => {
    const passes = ({ busyMs, surfaces }) => [busyMs, surfaces.map(({ width, mode }) => `${width} ${mode}`).sort()];
    const whole = passes(parseTrace(text));
    for (let cut = 1; cut < 220; cut += 9)
      for (const rest of [text.slice(cut), text.slice(0, -cut)])
        expect(passes(parseTrace(rest)), `${cut}`).toEqual(whole);
  });
});
