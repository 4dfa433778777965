// Electron itself is not run. Its part is played here: the main process runs in Node, and the page in Chromium.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { ROOT } from '../support/environment.js';
import { useStandins } from '../support/harness.js';

const FOLDER = `${ROOT}examples/electron`;
const newPage = useBrowser();
const standins = useStandins();

function load(name, electron) {
  const modules = (id) => {
    if (id === 'electron') return electron;
    return id.startsWith('./') ? load(id.slice(2), electron) : createRequire(import.meta.url)(id);
  };
  const module = {};
  compileFunction(readFileSync(`${FOLDER}/${name}`, 'utf8'), ['require', 'module', '__dirname'])(
    modules,
    module,
    FOLDER,
  );
  return module.exports;
}

async function startApp() {
  const [handlers, events, window] = [{}, {}, {}];
  load('main.js', {
    app: { on: (name, listener) => Object.assign(events, { [name]: listener }), whenReady: async () => {} },
    ipcMain: { handle: (name, handler) => Object.assign(handlers, { [name]: handler }) },
    BrowserWindow: class {
      constructor(options) {
        Object.assign(window, options);
      }
      loadFile(file) {
        window.file = file;
      }
    },
  });
  standins.keep({ close: events['will-quit'] });
  const opened = await newPage();
  await opened.page.exposeFunction('invoke', (name, ...args) => structuredClone(handlers[name]({}, ...args)));
  await opened.page.addInitScript(`((require) => { ${readFileSync(window.webPreferences.preload, 'utf8')} })(() => ({
    contextBridge: { exposeInMainWorld: (name, api) => { window[name] = api; } }, ipcRenderer: { invoke: (...args) => invoke(...args) } }))`);
  await opened.page.goto(pathToFileURL(window.file).href);
  return { ...opened, window, shows: (text) => opened.page.getByText(text).waitFor() };
}

test('the explorer isolates its page, and redraws as the pass changes', async () => {
  const { page, window, errors, shows } = await startApp();
  expect(window.webPreferences).toMatchObject({ contextIsolation: true, sandbox: true, nodeIntegration: false });
  await shows('1680×1760: 63 tiles of 192×256');
  await page.getByLabel('Device').selectOption('quest2');
  await page.getByLabel('Width').fill('1440');
  await page.getByLabel('Height').fill('1584');
  await shows('1440×1584: 135 tiles of 96×176');
  await shows("not a driver's answer");
  expect(
    await page.getByRole('img').evaluate((image) => image.decode().then(() => image.naturalWidth)),
  ).toBeGreaterThan(300);
  await page.getByLabel('Colour').selectOption('none');
  await page.getByLabel('Depth').selectOption('none');
  await shows('at least one attachment');
  expect(errors).toEqual([]);
});

test("the explorer asks this GPU's driver", async () => {
  standins.set('');
  const { page, shows } = await startApp();
  await page.getByLabel('Device').selectOption('this GPU');
  await shows('From the driver.');
  expect(standins.calls('vkGetFramebufferTilePropertiesQCOM').length).toBeGreaterThan(0);
});
