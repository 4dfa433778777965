// `npm run test:platforms -- libcxx` runs the suite against a libc++ build. This shows that it does.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { tilekit, useStandins } from '../support/harness.js';

const standins = useStandins();

test("the addon under test has libc++'s types, and none of libstdc++'s", () => {
  const addon = readFileSync(tilekit('doctor --json').json.addon.path, 'latin1');
  expect([addon.includes('NSt3__1'), addon.includes('NSt7__cxx11')]).toEqual([true, false]);
});

test('the validation layer says that it is checking synchronization', () => {
  expect(standins.validationEnables()).toMatch('SYNCHRONIZATION_VALIDATION');
});

test.each(['', 'passive'])('a frame verifies with %j', (options) => {
  expect(tilekit('run --fallback adreno830 --json', { env: standins.env(options) }).json.verified).toBe(true);
});
