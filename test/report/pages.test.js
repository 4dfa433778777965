import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { auditFrame, auditHtml, densityMap, densitySvg, gridSvg, planFrame, planHtml } from '../../lib/pure.js';
import { useBrowser } from '../support/browser.js';
import { ROOT } from '../support/environment.js';
import { scratch, tilekit } from '../support/harness.js';
import { longFrame } from './long-frame.js';

const newPage = useBrowser();
const file = scratch();
const NAME = '<img src=x onerror=alert(1)>&amp;</title>';

const COMMANDS = {
  'tiles --device quest3 --foveation high --ladder 0.8,1.1': [
    '63 tiles',
    'Tile count against resolution',
    'Lines: the tiles',
  ],
  'plan example:deferred --device adreno830': ['offset against pass', 'Tile count against resolution'],
  'run --device adreno830': ['offset against pass'],
  'audit example:godot-mobile --device quest3': ['Passes against resources'],
  'trace example:trace': ['66 tiles', 'Tile count against resolution', 'LoadColor 1.21 ms'],
};

/** The figures, such as `2.0 MiB`, that lie on more than one line. */
function brokenFigures() {
  const broken = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    for (const { 0: figure, index } of node.data.matchAll(/\d[\d.×]*( MiB| KiB| ms)?/g)) {
      const range = document.createRange();
      range.setStart(node, index);
      range.setEnd(node, index + figure.length);
      const inProse = node.parentElement.closest('p, .scroll table:not(.chart)');
      if (inProse && range.getClientRects().length > 1) broken.push(figure);
    }
  }
  return broken;
}

async function pageOf(args, options) {
  expect(tilekit([...args, '--html', file('page.html')]).status).toBe(0);
  const opened = await newPage(options);
  await opened.page.goto(pathToFileURL(file('page.html')).href);
  return opened;
}

test.each(Object.entries(COMMANDS))(
  '%s writes a page that loads nothing, and fits a phone in light and dark',
  async (command, pictures) => {
    const { page, errors, requests } = await pageOf(command.split(' '), { viewport: { width: 400, height: 800 } });
    const labels = await page.locator('[aria-label]').evaluateAll((all) => all.map((item) => item.ariaLabel).join());
    for (const picture of pictures) expect(labels).toMatch(picture);
    expect((await page.content()).replace(/base64,[^"]*/g, '')).not.toMatch(/NaN|undefined|Infinity/);
    await page.locator('details').evaluateAll((all) => all.map((details) => details.toggleAttribute('open')));
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(400);
    expect(await page.evaluate(brokenFigures)).toEqual([]);
    const brightness = (selector, property) =>
      page
        .locator(selector)
        .first()
        .evaluate((element, name) => Number.parseInt(getComputedStyle(element)[name].slice(4), 10), property);
    for (const [colorScheme, sign] of [
      ['light', 1],
      ['dark', -1],
    ]) {
      await page.emulateMedia({ colorScheme });
      expect(
        sign * ((await brightness('body', 'backgroundColor')) - (await brightness('.headline', 'color'))),
      ).toBeGreaterThan(120);
    }
    expect([errors, requests.length]).toEqual([[], 1]);
  },
);

test.each(['example:deferred', 'example:godot-mobile'])(
  'the page of the plan for %s fits on two screens',
  async (frame) => {
    const { page } = await pageOf(['plan', frame, '--device', 'adreno830'], { viewport: { width: 1200, height: 600 } });
    expect(await page.evaluate('document.documentElement.scrollHeight')).toBeLessThan(1200);
  },
);

test('a plan that places nothing shows why, with the notes on its capture', async () => {
  const { page } = await pageOf(['plan', 'example:godot-mobile', '--device', 'adreno830']);
  expect(await page.getByText('the heap holds').first().isVisible()).toBe(true);
  expect(await page.locator('details').last().textContent()).toMatch('This is frame 5');
});

test('the heap chart is scaled to what is used', async () => {
  const resources = { small: { bytes: 100_000 } };
  const frame = JSON.stringify({ version: 1, resources, passes: [{ writes: ['small'] }, { reads: ['small'] }] });
  const { page } = await pageOf(['plan', file('small.json', frame), '--device', 'adreno830']);
  const [box, chart] = await Promise.all(['.box', '.plot'].map((part) => page.locator(part).boundingBox()));
  expect(box.width / chart.width).toBeGreaterThan(0.5);
});

test("the audit's chart marks each load, store and finding at its pass and resource", async () => {
  const { page } = await pageOf(['audit', 'example:godot-mobile', '--device', 'quest3']);
  const cells = (row) => page.locator('.chart tbody tr').nth(row).locator('td').allTextContents();
  expect(await cells(0)).toEqual(['S1', 'LS1', 'LS1', 'LS1', 'LS1', 'r', '']);
  expect(await cells(3)).toEqual(['', '', '', '', '', 'S2', '']);
});

test.each([
  ['audit', () => auditHtml(auditFrame(longFrame(100))), '.chart thead span', 100],
  ['plan', () => planHtml(planFrame(longFrame(100), { device: 'adreno830' })), '.box .name', 99],
])(
  'the %s of 100 passes names each apart, fits the width, and has a place for every link',
  async (_, html, labels, count) => {
    const { page } = await newPage({ viewport: { width: 1200, height: 800 } });
    await page.setContent(html());
    const faults = await page.evaluate(() => {
      const all = (selector) => [...document.querySelectorAll(selector)];
      const links = all('a');
      return {
        links: links.length >= 66,
        lost: links.map(({ hash }) => hash).filter((hash) => all(hash).length !== 1),
        cut: all('.scroll, .name > *').filter((item) => item.scrollWidth > item.clientWidth).length,
      };
    });
    expect(faults).toEqual({ links: true, lost: [], cut: 0 });
    expect(new Set(await page.locator(labels).allTextContents()).size).toBe(count);
  },
);

test("a finding's link leads to its own cell, and the cell's tag leads back", async () => {
  const { page } = await newPage();
  await page.goto(pathToFileURL(file('links.html', auditHtml(auditFrame(longFrame(100))))).href);
  await page.locator('.findings').getByRole('link', { name: '…Effect 30' }).click();
  expect(await page.locator('td:has(:target)').getAttribute('title')).toMatch(
    /^_CameraDepthAttachment_30: .*Effect 30 stores/,
  );
  await page.locator(':target').click();
  expect(await page.locator(':target h3').textContent()).toMatch('Stored for nothing');
});

test.each(['Plan for', 'Audit of'])("names from a user's file stay text in the %s it", async (title) => {
  const frame = readFileSync(`${ROOT}/examples/frames/deferred.jsonc`, 'utf8').replace(
    /"(lit|gbuffer)"/g,
    JSON.stringify(NAME),
  );
  const { page, errors } = await pageOf([
    title.split(' ')[0].toLowerCase(),
    file('<u>.jsonc', frame),
    '--device',
    'adreno830',
  ]);
  expect([await page.locator('img, u').count(), await page.title(), errors]).toEqual([0, `${title} <u>.jsonc`, []]);
  expect(await page.locator('td').allTextContents()).toContain(NAME);
});

test('exactly the partial tiles are hatched', async () => {
  const { page } = await newPage();
  await page.setContent(gridSvg({ width: 1920, height: 1080 }, { tileSize: { width: 672, height: 576 } }));
  const hatched = await page.locator('path[fill^=url]').evaluate((path) => {
    const { x, y, width, height } = path.getBBox();
    return [1, 3].map((row) =>
      [1, 3, 5].map((column) => path.isPointInFill(new DOMPoint(x + (column * width) / 6, y + (row * height) / 4))),
    );
  });
  expect(hatched).toEqual([
    [false, false, true],
    [true, true, true],
  ]);
});

test("a density map's picture is an SVG document", async () => {
  const { page } = await newPage();
  const map = densityMap({
    width: 960,
    height: 960,
    tile: { tileSize: { width: 96, height: 96 } },
    level: 'high',
    views: 2,
  });
  await page.goto(pathToFileURL(file('map.svg', densitySvg(map))).href);
  expect(await page.locator('text').allTextContents()).toEqual(
    expect.arrayContaining(['View 0', 'View 1', '1×1', '4×4']),
  );
});

test('tilekit/model bundles for a browser, and plans there', async () => {
  const { page } = await newPage();
  const { outputFiles } = buildSync({
    stdin: { contents: 'export * from "tilekit/model"', resolveDir: ROOT },
    bundle: true,
    write: false,
    globalName: 'model',
  });
  await page.addScriptTag({ content: outputFiles[0].text });
  const frame = readFileSync(`${ROOT}/examples/frames/deferred.jsonc`, 'utf8');
  expect(await page.evaluate((text) => window.model.planFrame(text, { device: 'adreno830' }).optimal, frame)).toBe(
    true,
  );
});
