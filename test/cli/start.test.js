// The command's own file, which holds the modules that `tiles` needs.
import { expect, test } from 'vitest';
import { BIN, scratch, spawn, tilekit } from '../support/harness.js';

const file = scratch();
const spy = file(
  'spy.cjs',
  `const compile = module.constructor.prototype._compile;
  module.constructor.prototype._compile = function (code, path, ...rest) {
    require('fs').writeSync(2, path + '\\n');
    return compile.call(this, code, path, ...rest);
  };`,
);
const loadedBy = (...args) =>
  spawn(process.execPath, ['-r', spy, BIN, ...args])
    .stderr.split('\n')
    .slice(0, -1);

test('tiles loads no other file', () => {
  expect(loadedBy('tiles', '--device', 'quest3')).toEqual([BIN]);
});

test('what loads later shares the modules that the file holds', () => {
  const loaded = loadedBy('plan', 'example:bloom', '--device', 'adreno830').join();
  expect(loaded).toMatch('plan/plan.js');
  expect(loaded).not.toMatch('profiles/built-in.js');
});

test('a reader may close the pipe early', () => {
  const command = `set -o pipefail; '${process.execPath}' '${BIN}' formats --json | true`;
  expect(spawn('bash', ['-c', command])).toMatchObject({ status: 0, stderr: '' });
});

test('a slow reader gets all of a long answer, from a pipe that does not block', () => {
  const args = 'tiles --device quest3 --foveation high --texel 4 --json';
  const command = `'${process.execPath}' -r '${file('stream.cjs', 'process.stdout')}' '${BIN}' ${args} | (sleep 0.3; cat)`;
  const { stdout } = tilekit(args);
  expect(stdout.length).toBeGreaterThan(2 ** 17);
  expect(spawn('sh', ['-c', command]).stdout).toBe(stdout);
});
