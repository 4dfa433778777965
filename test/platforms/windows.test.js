// The mingw-w64 build in Node's own node.exe, under Wine: `npm run test:platforms -- windows`.
import { closeSync, openSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../support/environment.js';
import { scratch, spawn, useStandins } from '../support/harness.js';

const standins = useStandins();
const file = scratch();
const ADDON = 'out/windows/tilekit.node';

Object.assign(process.env, {
  // A prefix holds a link to `/`, so it must stay out of the clone, where tools would follow that.
  WINEPREFIX: file('prefix'),
  WINEDEBUG: '-all',
  // Else Wine offers to download .NET and a browser engine, and adds to the desktop's menus.
  WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
});

// Node refuses the Windows 7 that Wine 8 poses as.
beforeAll(() => expect(spawn('wine', ['winecfg', '-v', 'win10'], { stdio: 'ignore' }).status).toBe(0));
// This ends only the server of the prefix above.
afterAll(() => spawn('wineserver', ['--kill']));

/** Under Wine, Node cannot write to a Unix pipe, so its output goes to a file. */
function underWine(program, command, env = {}, expected = 0) {
  const streams = ['stdout', 'stderr'].map((name) => openSync(file(name), 'w'));
  const { status } = spawn('wine', [`out/windows-node/${program}`, 'dist/cjs/cli/bin.js', ...command.split(' ')], {
    env: { TILEKIT_ADDON: ADDON, ...env },
    stdio: ['ignore', ...streams],
  });
  streams.forEach(closeSync);
  const stdout = readFileSync(file('stdout'), 'utf8');
  expect(status, stdout + readFileSync(file('stderr'), 'utf8')).toBe(expected);
  return command.endsWith('--json') ? JSON.parse(stdout) : stdout;
}

test('the addon imports only from the system', () => {
  const { stdout } = spawn('x86_64-w64-mingw32-objdump', ['-p', ROOT + ADDON]);
  const libraries = [...stdout.matchAll(/DLL Name: (.*)/g)].map(([, name]) => name.toLowerCase());
  expect(libraries.sort()).toEqual(['kernel32.dll', 'msvcrt.dll']);
});

describe.each(['node.exe', 'renamed.exe'])('in %s', (program) => {
  test('doctor finds the addon and the GPU', () => {
    expect(underWine(program, 'doctor --json')).toMatchObject({
      platform: 'win32-x64',
      addon: { loaded: true },
      support: { execution: { available: true } },
    });
  });

  test('a frame verifies', () => {
    expect(underWine(program, 'run --fallback adreno830 --json')).toMatchObject({ executed: true, verified: true });
  });

  test("the checks of tile properties pass against the stand-in layer, which lies beneath Wine's Vulkan", () => {
    const { failed, passed } = underWine(program, 'check --json', standins.env('', { validation: false }));
    expect([failed, passed > 5]).toEqual([0, true]);
  });
});

test.each([
  [{ TILEKIT_ADDON: 'package.json.node' }, /did not load.*Correct or unset TILEKIT_ADDON/],
  [{ TILEKIT_ADDON: '' }, /did not load: .*tilekit\.node.*Visual Studio's C\+\+ tools/],
  [{ TILEKIT_VULKAN_LOADER: 'absent.dll' }, /absent\.dll: [A-Z][a-z ]+, Windows error 126\)\. Correct or unset/],
  [{ TILEKIT_VULKAN_LOADER: './package.json' }, /not a library for this processor/],
  [{}, /openxr_loader\.dll: [A-Z][a-z ]+, Windows error 126\)\. Put openxr_loader\.dll/],
])('with %j doctor gives the cause in words, and a remedy for Windows', (env, expected) => {
  const text = underWine('node.exe', 'doctor', env).replace(/\s+/g, ' ');
  expect(text).toMatch(expected);
  expect(text).not.toMatch(/\\x0d|%1/);
});

// Wine's Vulkan loads no Windows layer, so any file can stand for it.
test('exec starts a script, and names an elevated shell as a cause', () => {
  const script = file('game.cmd', '@echo got %1\r\n@exit /b 7\r\n');
  const command = `exec --report ${file('report.json')} -- ${script} a&b`;
  expect(underWine('node.exe', command, { TILEKIT_LAYER: script }, 7)).toMatch('got "a&b"');
  expect(JSON.parse(readFileSync(file('report.json'), 'utf8'))).toMatchObject({
    checked: false,
    notes: [expect.stringMatching('elevated shell')],
  });
});
