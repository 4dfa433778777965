// The code, commands and links in the README and docs/.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { planFrame } from '../../lib/index.js';
import { ROOT } from '../support/environment.js';
import { spawn, useStandins } from '../support/harness.js';
import { blocksOf, PAGES, readPage, runsHere, shownAs, useProject } from '../support/manual.js';

const standins = useStandins();
const { follow } = useProject();

function expectAsShown(block, env) {
  const { status, stdout, stderr } = follow(block, env);
  expect(status, `${block.code}${stderr}`).toBe(0);
  if (block.prints) expect(stdout).toMatch(shownAs(block.prints));
  return stdout;
}

const isOurs = (block) => block.kind === 'sh' && /^(npx )?tilekit /.test(block.code) && runsHere(block);

// test/exec/walk.test.js follows the walk that needs an engine.
const WALKS = PAGES.filter((page) => /walk-(?!engine)/.test(page));

test.each(WALKS)('each step of %s works, and prints what it shows', (page) => {
  const steps = blocksOf(page).filter(({ kind }) => ['sh', 'js', 'cpp'].includes(kind));
  expect(steps.length).toBeGreaterThan(1);
  for (const step of steps.filter(runsHere)) expectAsShown(step, standins.env('', { validation: false }));
});

test.each(['README.md', 'docs/audit.md'])('every command in %s works', (page) => {
  const commands = blocksOf(page).filter(isOurs);
  expect(commands.length).toBeGreaterThan(1);
  for (const command of commands) expectAsShown(command);
});

const SHOWN = PAGES.filter((page) => !/README|audit|walk-/.test(page)).flatMap((page) =>
  blocksOf(page)
    .filter((block) => isOurs(block) && block.prints)
    .map((block) => ({ page, ...block })),
);

test.each(SHOWN)('$page shows what this prints: $code', (block) => {
  expectAsShown(block);
});

const [example] = blocksOf('README.md', 'js');

test.each([
  ['', 'driver sent\n2088960 bytes through driver tile memory\n'],
  ['passive', 'model skipped\n2088960 bytes through emulated tile memory\n'],
])("the README's code runs with %j", (options, output) => {
  expect(expectAsShown(example, standins.env(options))).toBe(output);
});

test("the README's code fails as it says without its first render", () => {
  const code = example.code.replace(/commands\.render.*/, '');
  expect(follow({ kind: 'js', code }).stderr).toMatch('TILE_CONTENTS_LOST');
});

test.each([
  ['', 0],
  ['passive', 1],
])('the sample of runChecks, with %j, exits %i', (options, status) => {
  expect(follow(blocksOf('docs/check.md', 'js')[0], standins.env(options)).status).toBe(status);
});

test('npm start verifies', () => {
  expect(JSON.parse(spawn('npm', ['start', '--silent', '--', '--json']).stdout).verified).toBe(true);
});

test('each whole frame in docs/formats.md plans', () => {
  const frames = blocksOf('docs/formats.md', 'jsonc').filter(({ code }) => code.includes('"version"'));
  expect(frames.length).toBeGreaterThan(0);
  for (const { code } of frames) expect(planFrame(code, { device: 'adreno830' }).optimal).toBe(true);
});

const anchorsOf = (page) =>
  [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('every link in %s leads to a file, and to a heading in it', (page) => {
  for (const [link, path, anchor] of readPage(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([\w-]+))?\)/g)) {
    const target = path ? join(dirname(page), path) : page;
    expect(existsSync(ROOT + target), link).toBe(true);
    if (anchor) expect(anchorsOf(target), link).toContain(anchor);
  }
});
