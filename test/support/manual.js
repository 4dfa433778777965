// Follows a page of the manual as a reader would, in a project that has tilekit installed.
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { ROOT } from './environment.js';
import { BIN, scratch, spawn } from './harness.js';

export const PAGES = [
  'README.md',
  ...readdirSync(`${ROOT}docs`).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

export const readPage = (page) => readFileSync(ROOT + page, 'utf8');

/** A page's code blocks. `prints` is the `text` block that comes straight after one. */
export function blocksOf(page, language) {
  const pattern = /^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?/gms;
  return [...readPage(page).matchAll(pattern)]
    .map(([, kind, code, prints]) => ({ kind, code, prints }))
    .filter(({ kind }) => !language || kind === language);
}

/** Whether a block needs neither a device's own tools nor a program of the reader's. */
export const runsHere = ({ code }) => !/tilekit (on-device |exec |trace .*--adb)|runOnDevice|execProgram/.test(code);

/** What a page shows of some output, as a pattern. A line of `…` stands for any lines. */
export function shownAs(prints) {
  const pieces = prints.split(/^ *…\n/m).map((piece) => piece.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${pieces.join('(?:.*\\n)*?')}$`);
}

/** A project folder. `follow` runs a block of shell, JavaScript or C++ in it, with this machine for the device. */
export function useProject() {
  const file = scratch();
  mkdirSync(file('node_modules'));
  symlinkSync(ROOT, file('node_modules/tilekit'));
  const preamble = `tilekit() { "${process.execPath}" "${BIN}" "$@"; }\nnpx() { "$@"; }\n`;
  const commands = {
    sh: (code) => ['bash', ['-ec', preamble + code.replaceAll(' --adb', '')]],
    js: (code) => [process.execPath, [file('example.mjs', code)]],
    cpp: (code) => [
      'g++',
      ['-std=c++17', '-Wall', '-Werror', '-fsyntax-only', '-Inode_modules/tilekit/include', file('example.cc', code)],
    ],
  };
  const follow = ({ kind, code }, env) =>
    spawn(...commands[kind](code), { cwd: file(), env: { ...env, COLUMNS: '100' } });
  return { file, follow };
}
