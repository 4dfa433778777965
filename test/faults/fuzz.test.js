import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseJson } from '../../lib/base/json.js';
import * as kit from '../../lib/index.js';
import { ROOT } from '../support/environment.js';
import { spawn, useStandins } from '../support/harness.js';
import { seeded } from '../support/random.js';

const standins = useStandins();
/** CI repeats this test on other builds of the addon, which are several times as slow. */
const CALLS = process.env.CI && !process.env.TILEKIT_ADDON ? 100_000 : 20_000;

test(`${CALLS} seeded calls over the whole API each end in a result or a TileKitError`, () => {
  const { status, stdout, stderr } = spawn(
    process.execPath,
    ['--expose-gc', 'test/faults/fuzz-main.js', `${CALLS}`, '1'],
    { env: standins.env() },
  );
  expect([status, stderr]).toEqual([0, '']);
  const { tally } = JSON.parse(stdout);
  // Random arguments must start no program.
  const uncalled = Object.keys(kit).filter((name) => !tally[name] && !name.endsWith('Profile'));
  expect(uncalled.sort()).toEqual(['TileKitError', 'execProgram']);
  for (const name of ['Gpu.submit', 'CommandList.render', 'GpuImage.read'])
    expect(Math.min(tally[name].results, tally[name].errors)).toBeGreaterThan(20);
});

const PIECES = [
  '{',
  '}',
  '[',
  ']',
  '"',
  ',',
  ':',
  '|',
  '\n',
  '\0',
  '\\',
  '/*',
  '-',
  '0',
  '1e999',
  '99999999999',
  'null',
  '"__proto__"',
  '\uFEFF',
];

function damage(random, bytes) {
  const at = random.int(0, bytes.length);
  const from = random.int(0, bytes.length);
  const insert = random.pick([
    Buffer.from(random.pick(PIECES)),
    Buffer.of(random.int(0, 255)),
    Buffer.from(`${random.int(0, 9)}`),
    bytes.subarray(from, from + random.int(0, 40)),
  ]);
  const damaged = Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + random.pick([0, 1, 1, 9, 999]))]);
  return random.chance(0.3) ? damage(random, damaged) : damaged;
}

test.each([
  ['examples/frames/deferred.jsonc', 4000, (bytes) => kit.planFrame(bytes, { device: 'adreno830', timeLimitMs: 5 })],
  [
    'test/data/profile-v1.json',
    4000,
    (bytes) => kit.modelDevice(parseJson(bytes).value).tileProperties({ width: 900, height: 700, color: ['r8'] }),
  ],
  ['examples/trace.txt', 600, (bytes) => kit.parseTrace(bytes.subarray(0, 520))],
])('damaged copies of %s are read or refused', (path, rounds, read) => {
  const [random, original, outcomes] = [seeded(1), readFileSync(`${ROOT}/${path}`), new Set()];
  for (let round = 0; round < rounds; round++) {
    try {
      read(damage(random, original));
      outcomes.add('read');
    } catch (error) {
      outcomes.add(error instanceof kit.TileKitError ? 'refused' : error.stack);
    }
  }
  expect([...outcomes].sort()).toEqual(['read', 'refused']);
});
