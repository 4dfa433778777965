// The little of Electron that this example uses, so that it can be type-checked where Electron is not installed.
export const app: { on(event: string, listener: () => void): void; quit(): void; whenReady(): Promise<void> };
export const ipcMain: {
  handle<Request>(channel: string, handler: (event: unknown, request: Request) => unknown): void;
};
export const ipcRenderer: { invoke(channel: string, request?: unknown): Promise<unknown> };
export const contextBridge: { exposeInMainWorld(name: string, api: object): void };
export class BrowserWindow {
  constructor(options: object);
  loadFile(path: string): Promise<void>;
}
