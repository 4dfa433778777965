// Electron itself is not run: test/support/electron.js plays its part.
import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { modelDevice, tileGrid } from '../../lib/pure.js';
import { useBrowser } from '../support/browser.js';
import { startElectronApp } from '../support/electron.js';
import { ROOT } from '../support/environment.js';
import { lacksProgram, scratch, useStandins } from '../support/harness.js';

const newPage = useBrowser();
const standins = useStandins();
const file = scratch();
const shipped = (path) => readFileSync(`${ROOT}${path}`);
let page, errors, app;

beforeAll(async () => {
  if (lacksProgram('chromium')) return;
  ({ page, errors } = await newPage());
  page.setDefaultTimeout(60_000);
  app = await startElectronApp(`${ROOT}examples/electron`, file('app'), page);
});
beforeEach(() => () => expect(errors.splice(0)).toEqual([]));
afterAll(() => app?.emit('will-quit'));

const shows = (text) => page.getByText(text).waitFor();
const report = () => page.frameLocator('iframe');
const reports = (title) => report().getByRole('heading', { name: title, exact: true }).waitFor();
const press = (name) => page.getByRole('button', { name }).click();

/** Drops a file on the page, or on the report that it shows. */
const drop = (name, contents, target = 'page') =>
  page.evaluate(
    ([name, bytes, target]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([bytes], name));
      const { body } = target === 'page' ? document : document.querySelector('iframe').contentDocument;
      body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, new Uint8Array(Buffer.from(contents)), target],
  );

test('the page starts, isolated, and cannot be navigated away', async () => {
  await shows('1680×1760: 63 tiles of 192×256');
  expect(app.options.webPreferences).toMatchObject({ contextIsolation: true, sandbox: true, nodeIntegration: false });
  const [preventDefault, contents] = [vi.fn(), { on: vi.fn(), setWindowOpenHandler: vi.fn() }];
  app.emit('web-contents-created', {}, contents);
  new Map(contents.on.mock.calls).get('will-navigate')({ preventDefault });
  expect(preventDefault).toHaveBeenCalled();
  expect(contents.setWindowOpenHandler.mock.calls[0][0]()).toEqual({ action: 'deny' });
});

test("as in Electron, a script that declares the bridge's name again does not run", async () => {
  await page.addScriptTag({ url: `file://${file('again.js', 'const { explorer } = window;')}` });
  expect(errors.splice(0)).toEqual([expect.stringMatching("'explorer' has already been declared")]);
});

test('a headset brings its eye buffer, sizes can be typed or slid, and a suggestion can be taken', async () => {
  await page.getByLabel('Device').selectOption('quest2');
  await shows('1440×1584: 135 tiles of 96×176');
  await shows("not a driver's answer");
  expect(
    await page.getByRole('img').evaluate((image) => image.decode().then(() => image.naturalWidth)),
  ).toBeGreaterThan(300);
  await page.getByLabel('Width').fill('5001');
  await shows('5001×1584:');
  await page.locator('[data-slides=height]').fill('1000');
  await shows('5001×1000:');
  const [, size] = /: (\d+×\d+)/.exec(await page.getByRole('button', { name: 'fewer tiles' }).textContent());
  await press('fewer tiles');
  await shows(`${size}:`);
  await page.getByLabel('Width').fill('0');
  await shows('width must be a whole number');
  await page.getByLabel('Device').selectOption('quest3');
  await shows('1680×1760: 63 tiles');
});

test("a G-buffer gets the model's tiles, with and without a reserve", async () => {
  const pass = {
    width: 1680,
    height: 1760,
    color: ['srgba8', 'rgb10a2', 'rgba8'],
    depth: 'd24s8',
    samples: 4,
    views: 2,
    resolve: true,
    discard: true,
  };
  const count = (reserve) => tileGrid(pass, modelDevice('adreno830').tileProperties({ ...pass, reserve })[0]).count;
  await page.getByLabel('Device').selectOption('adreno830');
  await press('Add a colour');
  await press('Add a colour');
  await page.getByLabel('Colour 1').selectOption('rgb10a2');
  await shows(`: ${count(0)} tiles`);
  await page.getByLabel('Reserve').fill('6');
  await shows(`: ${count(6 << 20)} tiles`);
  await shows(`With no reserve it takes ${count(0)} tiles.`);
  await page.getByLabel('Reserve').fill('0');
  for (const name of ['Colour 2', 'Colour 1']) await page.getByLabel(name).selectOption('none');
  await page.getByLabel('Device').selectOption('quest3');
  await shows('1680×1760: 63 tiles');
});

test("exec's report leads with its problems, and one with nothing checked is no pass", async () => {
  const clean = { problems: [], suspicions: [], checked: true, binds: 2, queries: 0, notes: [] };
  const problems = [{ code: 'TILE_CONTENTS_LOST', vuid: null, message: '"<b>hdr" was lost.', count: 3 }];
  const leads = (words) => report().locator('header strong').first().getByText(words).waitFor();
  await drop(
    'a.json',
    JSON.stringify({ ...clean, problems, placed: [{ name: 'hdr', handle: 1, offset: 0, size: 4096 }] }),
  );
  await leads('1 problem');
  for (const words of [problems[0].message, '4.0 KiB']) await report().getByText(words).waitFor();
  await drop('b.json', JSON.stringify({ ...clean, checked: false }));
  await leads('No pass');
  await drop('c.json', Buffer.from(`\ufeff${JSON.stringify(clean)}`, 'utf16le'));
  await leads('No problems');
  await drop('d.json', JSON.stringify({ ...clean, problems: [{}] }));
  await shows('Could not read d.json as a report. problems[0].code');
});

test('a dropped frame shows its plan for the chosen device, and its audit', async () => {
  await page.getByLabel('Device').selectOption('adreno830');
  await drop('deferred.jsonc', shipped('examples/frames/deferred.jsonc'));
  await reports('Plan for deferred.jsonc');
  await report().getByText('proved optimal').first().waitFor();
  await page.getByLabel('Device').selectOption('quest3');
  await report().getByText('No tile heap on quest3').first().waitFor();
  await press('Audit');
  await reports('Audit of deferred.jsonc');
  await press('One pass');
  await shows('1680×1760: 63 tiles');
});

test('a capture shows its audit', async () => {
  const name = 'godot-mobile.xml.gz';
  await drop(name, shipped(`test/data/captures/${name}`));
  await reports(`Audit of ${name}`);
  await report().getByText('Stored for nothing').first().waitFor();
});

test('a dropped profile becomes the device, and the open file stays', async () => {
  const profile = shipped('test/data/profile-v1.json').toString();
  await drop('deferred.jsonc', shipped('examples/frames/deferred.jsonc'));
  await reports('Plan for deferred.jsonc');
  await drop('mine.json', Buffer.from(`\ufeff${profile}`, 'utf16le'));
  await report().getByText('Stand-in over lavapipe').first().waitFor();
  expect(await page.getByLabel('Device').inputValue()).toBe('mine.json: Stand-in over lavapipe');
  await drop('cut.json', profile.slice(0, 300));
  await shows('Could not read cut.json as a profile.');
  await press('One pass');
  await shows('Modelled as Stand-in over lavapipe');
  await page.getByLabel('Device').selectOption('quest3');
  await shows('1680×1760: 63 tiles');
});

test('a trace in UTF-16 shows its findings, even when it is dropped on a report', async () => {
  await drop('trace', Buffer.from(`\ufeff${shipped('examples/trace.txt')}`, 'utf16le'), 'report');
  await reports('Findings in trace');
});

test('names stay text, in a report and in an error', async () => {
  const name = '<img src=x onerror=alert(1)>$&';
  const resources = { [name]: { size: [64, 64], format: 'rgba8', external: true } };
  await drop(name, JSON.stringify({ version: 1, resources, passes: [{ name, color: [name] }] }));
  await reports(`Plan for ${name}`);
  expect(await report().locator('img').count()).toBe(0);
  await drop(name, JSON.stringify({ version: 1, resources, passes: [{ color: ['<b>'] }] }));
  await shows(`Could not read ${name} as a frame. ${name}, line 1`);
  expect(await page.getByRole('status').evaluate((status) => status.children.length)).toBe(0);
});

test('a pass can be explored while a long file is read, and a newer file takes its place', async () => {
  // The worker is made to spin for ever on this one name.
  const source = file('app/worker/report.js');
  const spin = "if (name === 'endless') { require('node:fs').writeFileSync(__filename + '.spinning', ''); for (;;); }";
  writeFileSync(source, readFileSync(source, 'utf8').replace(/async function report\(.*/, `$& ${spin}`));
  await drop('endless', '{}');
  await expect.poll(() => readFileSync(`${source}.spinning`, 'utf8'), { timeout: 60_000 }).toBe('');
  await shows('Reading endless');
  await press('One pass');
  await page.getByLabel('Width').fill('640');
  await shows('640×1760:');
  await page.locator('#chooser').setInputFiles(`${ROOT}examples/trace.txt`);
  await reports('Findings in trace.txt');
});

test("this GPU's driver is asked, and its device is closed on quitting", async () => {
  // A worker that is started afresh sees the stand-ins.
  await app.emit('will-quit');
  standins.set('');
  await press('One pass');
  await page.getByLabel('Device').selectOption('this GPU');
  await shows('From the driver.');
  await app.emit('will-quit');
  expect(standins.calls('vkGetFramebufferTilePropertiesQCOM').length).toBeGreaterThan(0);
});
