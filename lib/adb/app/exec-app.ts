// Restarts an app over the layer, and follows its calls on the computer.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { join } from 'node:path';
import type { Time } from '../../base/time.js';
import { record } from '../../base/validate.js';
import { EXEC_KEYS, type ExecFlags, type ExecResult } from '../../exec/exec-api.js';
import { type Conclusion, ExecSession } from '../../exec/exec-session.js';
import { privateFolder, removeIfPossible, temporaryFolderError } from '../../exec/private-folder.js';
import { Adb } from '../link/adb.js';
import { SOCKET_PREFIX } from '../link/leftovers.js';
import { DEVICE_KEYS, type DeviceOptions, deviceOptions, waitingTime } from '../options.js';
import { App, packageName } from './app.js';
import { AppRun } from './app-run.js';
import { InstalledLayer } from './installed-layer.js';
import { layerLibraryFor } from './layer-library.js';

export interface ExecAppOptions extends ExecFlags, DeviceOptions {
  /** How long to follow the app, from when it first submits work. Without it, until the app ends. */
  duration?: Time;
  /** Aborting it once the app has started is an ordinary end, which gives the report. */
  signal?: AbortSignal;
}

const LEFT_BEHIND =
  'The layer may still be on the device, and can stop the app from starting. Any tilekit command with --adb clears it.';

/** Gives its address as adb writes one. Windows's adb cannot reach a named pipe, and there the token guards the port. */
async function listen(server: Server, folder: string): Promise<string> {
  if (process.platform === 'win32') {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return `tcp:${(server.address() as AddressInfo).port}`;
  }
  const path = join(folder, 'socket');
  await once(server.listen(path), 'listening').catch((error) => Promise.reject(temporaryFolderError(error)));
  return `localfilesystem:${path}`;
}

async function follow(
  name: string,
  session: ExecSession,
  durationMs: number,
  device: DeviceOptions,
): Promise<Conclusion> {
  const adb = new Adb(device);
  const app = await App.find(adb, name);
  await app.checkDebuggable();
  const library = await layerLibraryFor(app, device);
  const socket = SOCKET_PREFIX + randomBytes(8).toString('hex');
  const layer = new InstalledLayer(adb, { app: name, library, link: session.link(`@${socket}`), socket });
  const server = createServer((client) => session.accept(client));
  const folder = privateFolder();
  try {
    await layer.install(await listen(server, folder));
    return await new AppRun(app, layer, session, device).follow(durationMs);
  } finally {
    server.close();
    session.abandon();
    if (!(await layer.remove())) device.onNote?.(LEFT_BEHIND);
    removeIfPossible(folder);
  }
}

/**
 * Restarts a debuggable app on the attached device with tilekit's layer in it, and reports what it did. The device is
 * left as it was, and the app runs on. It rejects where the app could not be started.
 */
export async function execApp(name: string, options: ExecAppOptions = {}): Promise<ExecResult> {
  record(options, 'The options', [...EXEC_KEYS, 'duration', ...DEVICE_KEYS]);
  packageName(name);
  const device = deviceOptions(options);
  const durationMs = options.duration === undefined ? Infinity : waitingTime(options.duration, 'The duration', 0.001);
  const session = new ExecSession(options, { app: true });
  // `am` may still be waiting for the app's window when the run is over.
  const over = new AbortController();
  const abort = (): void => over.abort(device.signal?.reason);
  device.signal?.throwIfAborted();
  device.signal?.addEventListener('abort', abort);
  let conclusion: Conclusion;
  try {
    conclusion = await follow(name, session, durationMs, { ...device, signal: over.signal });
  } catch (error) {
    if (session.processes > 0) await session.finish({ cutShort: true });
    throw error;
  } finally {
    device.signal?.removeEventListener('abort', abort);
    abort();
  }
  return session.finish(conclusion);
}
