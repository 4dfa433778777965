import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { capturePath } from '../import/imported.js';
import { scratch, tilekit } from '../support/harness.js';

const file = scratch();
const audit = (name, ...flags) => tilekit(['audit', `example:${name}`, '--device', 'quest3', ...flags]);

test("Godot's frame has its stored resolve and its shadow atlas found", () => {
  const { status, json } = audit('godot-mobile', '--json');
  expect([status, json.loadedBytes, json.storedBytes, json.passes.length]).toEqual([0, 35_643_392, 73_375_744, 7]);
  expect(json.findings.filter(({ certain }) => certain)).toMatchObject([
    { kind: 'clear-then-load', bytes: 2 * 4096 * 4096 * 2, position: 0, others: [1, 2, 3, 4] },
    { kind: 'needless-store', bytes: 2_088_960, position: 5 },
  ]);
});

test("Zink's frame has its separate resolve found", () => {
  expect(audit('zink-gears', '--json').json.findings[0]).toMatchObject({
    kind: 'separate-resolve',
    bytes: 2 * 300 * 300 * 4 * 4,
    certain: true,
  });
});

test('--max-needless fails only past its limit, and the page is written all the same', () => {
  const needless = 3 * 300 * 300 * 4 * 4;
  expect(audit('zink-gears', '--max-needless', `${needless}`).status).toBe(0);
  expect(audit('zink-gears', '--max-needless', `${needless - 1}`, '--html', file('audit.html'))).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(`Failed: ${needless} bytes are needless`),
    stderr: expect.stringMatching('Wrote'),
  });
  expect(audit('zink-gears', '--max-needless', 'lots').status).toBe(2);
});

test('calls that misuse tile memory fail and lead the report and the page, but not as a baseline', () => {
  const misused = capturePath('saved-calls-v1.jsonl.gz');
  const { status, stdout } = tilekit([
    'audit',
    misused,
    '--device',
    'quest3',
    '--baseline',
    misused,
    '--html',
    file('misused.html'),
  ]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^1 problem with tile memory.*TILE_CONTENTS_LOST.*Against the baseline.*Stored for nothing/s);
  expect(readFileSync(file('misused.html'), 'utf8')).toMatch(/1 problem.*needless for certain.*TILE_CONTENTS_LOST/s);
  expect(audit('zink-gears', '--baseline', misused).status).toBe(0);
});
