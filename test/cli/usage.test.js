import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT } from '../support/environment.js';
import { scratch, tilekit, useStandins } from '../support/harness.js';
import { PAGES, readPage, useProject } from '../support/manual.js';

const standins = useStandins();
const file = scratch();
symlinkSync(`${ROOT}/examples`, file('examples'));

const COMMANDS = [...tilekit('--help').stdout.matchAll(/^ {2}([\w-]+) {2,}[A-Z]/gm)].map(([, name]) => name);
const MANUAL = PAGES.map(readPage).join('');
const project = useProject();

test('the help lists every command, and so does the manual', () => {
  const released = 'doctor tiles import audit plan run trace profile check devices formats'.split(' ');
  expect(COMMANDS).toEqual(expect.arrayContaining(released));
  for (const command of COMMANDS) expect(readPage('docs/cli.md')).toContain(`\`${command}\``);
});

test.each(COMMANDS)('every example in the help of %s runs outside a clone, and the docs name every flag', (command) => {
  const { stdout } = tilekit(`${command} --help`);
  const examples = [...stdout.matchAll(/^ {2}(tilekit .*)$/gm)];
  expect(examples.length).toBeGreaterThan(0);
  // These need a device, or a program of the user's. Their own tests run them.
  for (const [, line] of examples.filter(([, line]) => !/ --adb\b|^tilekit (on-device|exec) /.test(line))) {
    const code = `${line} < node_modules/tilekit/examples/trace.txt`;
    const { status, stderr } = project.follow({ kind: 'sh', code }, standins.env('', { validation: false }));
    expect(status, `${line}\n${stderr}`).toBe(0);
  }
  for (const [, flag] of stdout.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)) expect(MANUAL.includes(flag), flag).toBe(true);
});

test.each([
  ['tile', 'Did you mean "tiles"'],
  ['missing.gfxr', 'no such file'],
  ['tiles --devise quest3', 'Did you mean "--device"'],
  ['tiles --device quest4', 'not a known device'],
  ['tiles --device missing.json', 'no such file'],
  ['tiles --size 100', 'a width and a height'],
  ['tiles --size', 'needs a value'],
  ['tiles --samples 3', 'one of 1, 2, 4'],
  ['tiles --color d16', 'needs a colour format'],
  ['tiles --device quest3 --reserve 99MiB', 'size-10729'],
  ['tiles --device quest3 --no-fallback', 'one or the other'],
  ['tiles --html absent/page.html', 'Cannot write'],
  ['plan', 'needs a FRAME'],
  ['plan examples', 'it is a folder'],
  ['plan examples/trace.txt', 'This is a trace. `tilekit trace` reads it'],
  ['run --repeat 1.5', '--repeat'],
  ['trace examples/frames/deferred.jsonc', 'This is a frame file. `tilekit audit`'],
  ['profile', '-o FILE'],
  ['profile -o x.json --device quest3', 'no option --device'],
])('%s is bad input: %s', (args, message) => {
  const { status, stderr, json } = tilekit(`${args} --json`, { cwd: file() });
  expect([status, stderr, json.error.message]).toEqual([
    2,
    `tilekit: ${json.error.message}\n`,
    expect.stringContaining(message),
  ]);
});

test.each([
  ['example:quest-eye', 'audit'],
  ['examples/trace.txt', 'trace'],
])('%s with no command is given to %s', (operand, command) => {
  const [bare, named] = ['', `${command} `].map((first) =>
    tilekit(`${first}${operand} --device quest3`, { cwd: file() }),
  );
  expect([bare.status, bare.stdout]).toEqual([0, named.stdout]);
});

const FRAME = JSON.stringify({ version: 1, resources: { '\x1b[2J': { bytes: 4 } }, passes: [{}] });

test("a control character in a user's name does not reach the terminal", () => {
  expect(tilekit(['plan', file('frame.json', FRAME), '--device', 'adreno830']).stdout).toContain('\\x1b[2J');
});
