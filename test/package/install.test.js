// The package as users get it. Everything happens in a copy of the working tree, since packing builds.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { createPackageWithOptions } from '@electron/asar';
import { beforeAll, describe, expect, test } from 'vitest';
import { MISSING_STANDIN, ROOT } from '../support/environment.js';
import { lacksProgram, needs, scratch } from '../support/harness.js';
import { copyOfTheTree, install, NO_COMPILER, succeed } from '../support/install.js';

const file = scratch();
const missing = MISSING_STANDIN || lacksProgram('git');
needs(missing);

const TARBALL = file('tilekit.tgz');

beforeAll(() => {
  if (missing) return;
  const cwd = copyOfTheTree(file('source'));
  const name = succeed('npm', ['pack', '--silent'], { cwd }).trim().split('\n').at(-1);
  cpSync(`${cwd}/${name}`, TARBALL);
});

describe('from the tarball, with no compiler and no install script', () => {
  const cwd = file('packed');
  let npx;
  beforeAll(() => {
    if (!missing) npx = install(cwd, [TARBALL, '--ignore-scripts'], NO_COMPILER);
  });

  test('the bundled example runs, and so do the checks', () => {
    expect(npx('run --fallback adreno830')).toMatchObject({ executed: true, verified: true });
    expect(npx('check', 1).checks.length).toBeGreaterThanOrEqual(20);
  });

  const installed = `${cwd}/node_modules/tilekit`;
  const pages = () =>
    ['README.md', ...readdirSync(`${installed}/docs`).map((name) => `docs/${name}`)]
      .filter((page) => page.endsWith('.md'))
      .map((page) => ({ page, text: readFileSync(join(installed, page), 'utf8') }));

  test('every example that the pages or the help name is there', () => {
    const help = (...args) =>
      succeed(process.execPath, [`${installed}/dist/cjs/cli/bin.js`, ...args, '--help'], { cwd });
    const commands = help().match(/(?<=^ {2})[a-z]+(?= {2})/gm);
    const text = [...commands.map((command) => help(command)), ...pages().map(({ text }) => text)].join('\n');
    const named = new Set(text.match(/\bexample:[a-z][\w-]*|\bexamples\/[\w./-]*\w(?![\w*])/g));
    const { resolveExample } = createRequire(`${installed}/`)('./dist/cjs/files/examples.js');
    expect(named.size).toBeGreaterThan(5);
    const pathOf = (name) => (name.startsWith('example:') ? resolveExample(name) : join(installed, name));
    expect([...named].filter((name) => !existsSync(pathOf(name)))).toEqual([]);
  });

  test('no page links to a file that is not there', () => {
    const targets = pages().flatMap(({ page, text }) =>
      [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, path]) => join(dirname(page), path)),
    );
    expect(targets).toContain('docs/platforms.md');
    expect(targets.filter((path) => !existsSync(join(installed, path)))).toEqual([]);
  });

  test.each(["import('tilekit')", "Promise.resolve(require('tilekit'))"])('%s opens the GPU', (load) => {
    const script = `${load}.then(({ open }) => console.log(JSON.stringify(open().support.execution)))`;
    expect(JSON.parse(succeed(process.execPath, ['-e', script], { cwd }))).toEqual({ available: true });
  });

  test('the types need nothing else, in either module system', () => {
    const source = `import { open, type Tile } from 'tilekit';
      import { parseFrame, planFrame } from 'tilekit/model';
      export { execApp, recordTrace, runOnDevice } from 'tilekit/adb';
      const tiles: Tile[] = open().tileProperties({ width: 1, height: 1 });
      planFrame('', { device: open() });
      for (const r of Object.values(parseFrame('').resources)) r.external = r.external || ('size' in r && r.size[0] === 1);`;
    const files = ['a.mts', 'b.cts'].map((name) => file(`packed/${name}`, source));
    expect(
      succeed(`${ROOT}node_modules/.bin/tsc`, ['--noEmit', '--strict', '--module', 'nodenext', ...files], { cwd }),
    ).toBe('');
  });

  test('the explorer installs as its page says, and finds tilekit', () => {
    const explorer = `${installed}/examples/electron`;
    // Electron's own install downloads its binary. Scripts are allowed, since it is tilekit's that must work.
    const { devDependencies: _, ...manifest } = JSON.parse(readFileSync(`${explorer}/package.json`, 'utf8'));
    writeFileSync(`${explorer}/package.json`, JSON.stringify(manifest));
    succeed('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund'], { cwd: explorer, env: NO_COMPILER });
    const script = "require('./worker/devices.js').devices()[0].name";
    expect(succeed(process.execPath, ['-p', script], { cwd: explorer })).toMatch(/^quest/);
    rmSync(`${explorer}/node_modules`, { recursive: true });
  });

  test('the addon is found beside an asar, and needs no neighbour', async () => {
    const asar = file('app.asar');
    await createPackageWithOptions(cwd, asar, { unpack: '*.node' });
    // Electron shows the archive as a folder of its name, in which the addon is listed and cannot be opened.
    rmSync(asar);
    cpSync(cwd, asar, { recursive: true });
    const inside = npx('doctor').addon.path.replace(/.*\/packed\//, `${asar}/`);
    writeFileSync(inside, '');
    const { addon } = JSON.parse(
      succeed(process.execPath, [`${asar}/node_modules/tilekit/dist/cjs/cli/bin.js`, 'doctor', '--json']),
    );
    expect(addon).toMatchObject({ loaded: true, path: expect.stringContaining('app.asar.unpacked/') });
  });
});

test.each([
  ['publint', ['run', TARBALL, '--strict'], 'All good'],
  ['attw', [TARBALL], 'No problems found'],
])('%s passes', (tool, args, verdict) => {
  expect(succeed(`${ROOT}node_modules/.bin/${tool}`, args)).toMatch(verdict);
});
