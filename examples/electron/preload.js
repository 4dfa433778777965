// All that the page can reach of the main process.
const { contextBridge, ipcRenderer } = require('electron');

contextBridge.exposeInMainWorld('explorer', {
  devices: () => ipcRenderer.invoke('devices'),
  explore: (/** @type {unknown} */ request) => ipcRenderer.invoke('explore', request),
});
