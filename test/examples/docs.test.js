// The code, commands and links in the README and docs/.
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { planFrame } from '../../lib/index.js';
import { ROOT } from '../support/environment.js';
import { scratch, spawn, tilekit, useStandins } from '../support/harness.js';

const standins = useStandins();
const file = scratch();
const read = (page) => readFileSync(ROOT + page, 'utf8');
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);
const run = (code, options) =>
  spawn(process.execPath, ['--input-type=module', '-e', code], { env: standins.env(options) });

test.each([
  ['README.md', '', /driver sent\n2088960 bytes through driver/],
  ['README.md', 'passive', /model skipped\n2088960 bytes through emulated/],
  ['docs/api.md', '', /^3\d checks passed/],
])('the code in %s runs with %j', (page, options, output) => {
  expect(run(blocks(page, 'js')[0], options)).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(output),
  });
});

test("the README's code fails as it says without its first render", () => {
  expect(run(blocks('README.md', 'js')[0].replace(/commands\.render.*/, ''), 'passive').stderr).toMatch(
    'TILE_CONTENTS_LOST',
  );
});

test("the README's commands run", () => {
  symlinkSync(`${ROOT}examples`, file('examples'));
  const commands = [...read('README.md').matchAll(/^npx tilekit ([^#\n]*)/gm)];
  expect(commands.map(([, args]) => tilekit(args.trim(), { cwd: file() }).status)).toEqual([0, 0, 0, 0]);
});

test('npm start verifies', () => {
  expect(JSON.parse(spawn('npm', ['start', '--silent', '--', '--json']).stdout).verified).toBe(true);
});

test('the frame in docs/formats.md plans', () => {
  expect(planFrame(blocks('docs/formats.md', 'jsonc')[0], { device: 'adreno830' }).resources.scene.size).toBe(
    960 * 544 * 8,
  );
});

test('every link leads to a file, and to a heading in it', () => {
  const pages = [
    'README.md',
    ...readdirSync(`${ROOT}docs`)
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  for (const page of pages) {
    for (const [link, path, anchor] of read(page).matchAll(/\]\(([^)#]+)(?:#([\w-]+))?\)/g)) {
      const target = join(dirname(page), path);
      expect(existsSync(ROOT + target), `${page} ${link}`).toBe(true);
      if (anchor) expect(read(target).toLowerCase().replaceAll(' ', '-'), `${page} ${link}`).toContain(`#-${anchor}\n`);
    }
  }
});
