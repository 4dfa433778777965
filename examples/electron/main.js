// The main process: one window, and one question that it may ask.
const { join } = require('node:path');
const { app, BrowserWindow, ipcMain } = require('electron');
const { Explorer } = require('./explorer.js');

const explorer = new Explorer();
ipcMain.handle('devices', () => explorer.devices());
ipcMain.handle('explore', (_event, /** @type {import('./explorer.js').Request} */ request) =>
  explorer.explore(request),
);

app.on('window-all-closed', () => app.quit());
app.on('will-quit', () => explorer.close());
app.whenReady().then(() =>
  new BrowserWindow({
    width: 960,
    height: 700,
    webPreferences: {
      preload: join(__dirname, 'preload.js'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
    },
  }).loadFile(join(__dirname, 'index.html')),
);
