// No output replaces an input, the program, one of its arguments or another output.
import { chmodSync, copyFileSync, existsSync, linkSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readCommandLine } from '../../lib/cli/main.js';
import { openOutputs } from '../../lib/cli/outputs.js';
import { filesOfCommand } from '../../lib/files/command-files.js';
import { Outputs } from '../../lib/files/outputs.js';
import { execProgram } from '../../lib/index.js';
import { ROOT } from '../support/environment.js';
import { BIN, refusal, scratch, spawn, thrown, tilekit } from '../support/harness.js';

const file = scratch();
mkdirSync(file('deep/er'), { recursive: true });
symlinkSync('deep/er', file('door'));
const INPUT = file('deep/input', 'kept');
symlinkSync('deep/input', file('soft'));
linkSync(INPUT, file('hard'));
linkSync(INPUT, file('deep/two words'));
symlinkSync('deep/new', file('dangling'));
const guard = (...paths) => new Outputs(paths.map((path) => ({ file: path, role: 'an input' })));
const refused = (role) => refusal('INVALID_ARGUMENT', `is also ${role}`);

test.each(['deep/input', './deep//input', 'soft', 'hard', 'door/../input'])('an input is known as %s', (name) => {
  expect(thrown(() => guard(INPUT).open(`${file()}/${name}`))).toMatchObject(refused('an input'));
});

test.each(['deep/./new', 'dangling', 'door/../new'])('an output that does not exist yet is known as %s', (name) => {
  const outputs = guard();
  outputs.open(file('deep/new'));
  expect(thrown(() => outputs.open(`${file()}/${name}`))).toMatchObject(refused('another output'));
});

test('two names that prove to be one file, as where case is ignored, lose nothing', () => {
  const outputs = guard();
  const [first, second] = ['lower', 'upper'].map((name) => outputs.open(file(name)));
  first.write('first');
  symlinkSync('lower', file('upper'));
  expect(thrown(() => second.write('second'))).toMatchObject(refused('another output'));
  expect(readFileSync(file('lower'), 'utf8')).toBe('first');
});

test('a path through a link and .. is written where the system finds it', () => {
  const [wanted, other] = [file('deep/twin', 'old'), file('twin', 'kept')];
  guard(other)
    .open(`${file('door')}/../twin`)
    .write('new');
  expect([wanted, other].map((path) => readFileSync(path, 'utf8'))).toEqual(['new', 'kept']);
});

test('a device may take any number of outputs', () => {
  const outputs = guard('/dev/null');
  expect(() => ['a', 'b'].map((text) => outputs.open('/dev/null').write(text))).not.toThrow();
});

test.each([
  [['./input'], 'the program'],
  [['./game', 'input'], "one of the program's"],
  [['./game', '--scene=input'], "one of the program's"],
  [['./game', '-finput'], "one of the program's"],
  [['sh', '-c', 'cd . && ./input --fast'], "one of the program's"],
  [['sh', '-c', './game --scene=two\\ words'], "one of the program's"],
  [['sh', '-c', './game "--scene=two words"'], "one of the program's"],
  [['sh', '-c', `./game "${INPUT}"`], "one of the program's"],
])('the command %j names a file', (words, role) => {
  const outputs = new Outputs(filesOfCommand(words, { cwd: file('deep') }));
  expect(thrown(() => outputs.open(file('hard')))).toMatchObject(refused(role));
});

test.each([
  [{ report: file('soft') }, "one of the program's"],
  [{ save: file('hard') }, "one of the program's"],
  [{ save: file('deep/new'), report: file('dangling') }, 'another output'],
])('execProgram refuses %j too', async (options, role) => {
  await expect(execProgram(['true', INPUT], options)).rejects.toMatchObject(refused(role));
});

const COMMANDS = [...tilekit('--help').stdout.matchAll(/^ {2}(?!tilekit)([a-z-]+) {2}/gm)].map(([, name]) => name);

test.each(COMMANDS)('every flag of %s that names a file is guarded against every output', async (name) => {
  const { flags } = (await readCommandLine(name, [])).command;
  const paths = Object.keys(flags).filter((flag) => /^(FILE|D|FRAME|CALLS|CAPTURE)$/.test(flags[flag].value));
  for (const flag of paths) {
    expect(flags[flag].input ?? flags[flag].output, `--${flag}`).toBe(true);
    for (const output of paths.filter((other) => other !== flag && flags[other].output)) {
      const { args } = await readCommandLine(name, [`--${flag}`, INPUT, `--${output}`, file('hard')]);
      expect(thrown(() => openOutputs(args))).toMatchObject(refused('an'));
    }
  }
});

describe('the command line refuses, and the file is kept:', () => {
  const resources = { out: { size: [8, 8], format: 'rgba8', external: true } };
  file('frame.json', JSON.stringify({ version: 1, resources, passes: [{ color: ['out'], shader: 'own.spv' }] }));
  file('out.png', JSON.stringify({ version: 1, resources, passes: [{ color: ['out'] }] }));
  copyFileSync(`${ROOT}examples/deferred-scene/tonemap.frag.spv`, file('own.spv'));
  copyFileSync(`${ROOT}test/data/profile-v1.json`, file('p.json'));
  chmodSync(file('deep/game', '#!/bin/sh\ntouch ran\n'), 0o755);

  test.each([
    ['trace example:trace --device p.json --html p.json', 'p.json'],
    ['exec --report deep/game -- game', 'deep/game'],
    ['exec --save deep/game -- timeout 9 game', 'deep/game'],
    ['plan frame.json --device quest3 --html own.spv', 'own.spv'],
    ['plan - --device quest3 --html frame.json < frame.json', 'frame.json'],
    ['tiles --device quest3 --html twin >> twin', 'twin'],
    ['run out.png --save .', 'out.png'],
  ])('%s', (line, name) => {
    const before = readFileSync(file(name, name === 'twin' ? 'kept' : undefined));
    const env = { PATH: `${file('deep')}:${process.env.PATH}` };
    const { status, stderr } = spawn('sh', ['-c', `'${process.execPath}' '${BIN}' ${line}`], { cwd: file(), env });
    expect([status, stderr, existsSync(file('ran'))]).toEqual([
      2,
      expect.stringMatching('would be overwritten'),
      false,
    ]);
    expect(readFileSync(file(name))).toEqual(before);
  });
});
