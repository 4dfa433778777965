// Did my change help? --baseline, on a trace and on an audit.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { auditFrame, compareAudits, compareTraces, parseTrace, readFrame } from '../../lib/index.js';
import { refusal, scratch, thrown, tilekit } from '../support/harness.js';
import { BLUR, EYE, PANEL, plus, repeat, SHADOW, textOf } from '../trace/lines.js';

const file = scratch();
const outcomes = ({ comparison }) => comparison.passes.map(({ outcome }) => outcome);

describe('a trace', () => {
  const compare = (now, then, ...flags) =>
    tilekit(['trace', file('now.txt', textOf(now)), '--baseline', file('then.txt', textOf(then)), ...flags]);
  const eyes = (...times) => times.flatMap((Render) => [SHADOW, plus(EYE, { Render })]);

  test('is compared by the library as by the command, even after a trip through JSON', () => {
    const [now, then] = [eyes(2, 2, 2), eyes(4, 4, 4)];
    const stored = (passes) => JSON.parse(JSON.stringify(parseTrace(textOf(passes))));
    const compared = compareTraces(stored(now), stored(then));
    expect(compared).toMatchObject({ change: { busyMs: -2 }, comparison: { outcome: 'better' } });
    expect(compared).toEqual(compare(now, then, '--json').json);
    for (const other of [undefined, textOf(then), {}])
      expect(thrown(() => compareTraces(stored(now), other))).toMatchObject(refusal('INVALID_ARGUMENT', 'parseTrace'));
  });

  test('shows what got better, came and went, in text, on the page and in JSON', () => {
    const [now, then] = [
      repeat([PANEL, SHADOW, plus(EYE, { Render: 2 })], 3),
      repeat([{ ...BLUR, size: '840x210' }, SHADOW, EYE], 3),
    ];
    const { json } = compare(now, then, '--json');
    expect(json).toMatchObject({
      baseline: { busyMs: 6.7 },
      change: { busyMs: -2.18 },
      comparison: { outcome: 'better' },
    });
    expect(outcomes(json).sort()).toEqual(['better', 'came', 'same', 'went']);
    const { stdout } = compare(now, then, '--html', file('page.html'));
    for (const text of [stdout, readFileSync(file('page.html'), 'utf8')]) expect(text).toMatch('2.18 ms faster');
  });

  test('does not call a change within the spread between frames a change', () => {
    const { json } = compare(eyes(3.8, 4.3, 4.8), eyes(3.5, 4, 4.5), '--json');
    expect([json.change.busyMs, json.comparison.outcome, outcomes(json)]).toEqual([0.3, 'same', ['same', 'same']]);
    expect(compare(eyes(4.3, 4.3, 4.3), eyes(4, 4, 4), '--json').json.comparison.outcome).toBe('worse');
  });
});

describe('an audit', () => {
  const image = (more) => ({ size: [256, 256], format: 'rgba8', ...more });
  const resources = { depth: image({ format: 'd32' }), glow: image(), screen: image({ external: true }) };
  const frame = (name, passes) => file(name, JSON.stringify({ version: 1, resources, passes }));
  const scene = (store, more) => ({
    name: 'scene',
    color: ['screen'],
    depth: 'depth',
    ops: { depth: { store } },
    ...more,
  });

  test('matches passes by name, and gives the change in each total', () => {
    const before = frame('before.json', [{ name: 'glow', color: ['glow'] }, scene('store', { reads: ['glow'] })]);
    const args = ['audit', frame('after.json', [scene('dontCare')]), '--baseline', before, '--device', 'quest3'];
    const { json } = tilekit([...args, '--json']);
    expect(json).toMatchObject({
      baseline: { needlessBytes: 262_144 },
      change: { needlessBytes: -262_144, storedBytes: -524_288 },
    });
    expect(outcomes(json)).toEqual(['went', 'better']);
    const { stdout } = tilekit([...args, '--html', file('audit.html')]);
    for (const text of [stdout, readFileSync(file('audit.html'), 'utf8')])
      expect(text).toMatch(/768.0 KiB less traffic.*Findings that went/s);
  });

  test('refuses a trace as its baseline, and names the command for it', () => {
    expect(tilekit('audit example:deferred --baseline example:trace')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('tilekit trace'),
    });
  });
});

test('compareAudits gives what the command prints, and refuses what is no audit', () => {
  const names = ['example:bloom', 'example:deferred'];
  const [now, baseline] = names.map((name) => auditFrame(readFrame(name), { device: 'quest3' }));
  const { json } = tilekit(['audit', names[0], '--baseline', names[1], '--device', 'quest3', '--json']);
  expect(json).toMatchObject(JSON.parse(JSON.stringify(compareAudits(now, baseline))));
  for (const other of [undefined, {}, readFrame(names[1])])
    expect(thrown(() => compareAudits(now, other))).toMatchObject(refusal('INVALID_ARGUMENT', 'auditFrame'));
});
