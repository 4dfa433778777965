// The examples of docs/api.md and docs/shaders.md run, and print what their comments say.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as kit from '../../lib/index.js';
import { ROOT } from '../support/environment.js';
import { lacksProgram, needs, scratch, spawn, useStandins } from '../support/harness.js';

const standins = useStandins();
const file = scratch();
mkdirSync(file('node_modules'));
symlinkSync(ROOT, file('node_modules/tilekit'));

const read = (page) => readFileSync(`${ROOT}docs/${page}`, 'utf8');
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);

function expectPrinted(page) {
  const program = blocks(page, 'js').join('');
  const promised = [...program.matchAll(/console\.log.*; \/\/ (.*\n)/g)].map(([, line]) => line).join('');
  const { stdout, stderr } = spawn(process.execPath, [file('example.mjs', program)], {
    cwd: file(),
    env: standins.env('passive'),
  });
  expect({ stdout, stderr }).toEqual({ stdout: promised, stderr: '' });
}

test('docs/api.md prints what it says', () => expectPrinted('api.md'));

test('docs/api.md calls everything that is exported, but what other pages do', () => {
  const program = blocks('api.md', 'js').join('');
  const uncalled = Object.keys(kit).filter((name) => !new RegExp(`\\b${name}[(,)]`).test(program));
  expect(uncalled.sort()).toEqual(['adopt', 'execHtml', 'execProgram', 'junitXml', 'runChecks']);
});

describe('docs/shaders.md', () => {
  needs(lacksProgram('glslangValidator'));

  test('compiles with its own lines, and prints what it says', () => {
    const [vertex, fragment] = blocks('shaders.md', 'glsl');
    file('shapes.vert', vertex);
    file('shapes.frag', fragment);
    expect(spawn('sh', ['-ec', blocks('shaders.md', 'sh')[0]], { cwd: file() }).status).toBe(0);
    expectPrinted('shaders.md');
  });
});
