// Runs on the device, as the app's user: has Node run in the app's own process, as it would in a child.
//
// The app connects four times to a socket in its folder, which no other app can enter. The first byte of each stream is
// its number: 0 to 2 are the standard ones, and 3 is for control. There the app reads, each ended by a NUL, its working
// folder, its variables, an empty word and its arguments. It answers with pairs of bytes: `b` and 0 each second,
// and at its end `x` and its exit status, or `s` and the signal of its crash. The last status counts.
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { constants } from 'node:os';
import { join, resolve } from 'node:path';
import { packageRoot } from '../../addon/package.js';
import type { ProcessEnd, StartNode } from '../link/node-process.js';
import { notify } from '../link/serve.js';

/** From the job's folder. A whole path could be too long for a socket. */
const SOCKET = '../../link';
const STREAMS = 4;
const FROZEN_MS = 10_000;
/** The job's variables that also hold in the app, which has libraries of its own. */
const SHARED = ['HOME', 'TMPDIR', 'TILEKIT_UNDER_ADB'];

/** The computer starts the app, and gives up on it where it does not come. */
async function accept(): Promise<Socket[]> {
  const streams = new Map<number, Socket>();
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    // A process that has gone is told of by its control stream.
    socket.on('error', () => {});
    socket.once('readable', () => {
      const [number] = socket.read(1) ?? [];
      if (number < STREAMS && streams.set(number, socket).size === STREAMS) server.emit('whole');
    });
  });
  rmSync(SOCKET, { force: true });
  await once(server.listen(SOCKET), 'listening');
  await Promise.all([once(server, 'whole'), notify({ app: 'awaited' })]);
  server.close();
  await notify({ app: 'connected' });
  return [...streams].sort(([a], [b]) => a - b).map(([, socket]) => socket);
}

function endOf(control: Socket): Promise<ProcessEnd> {
  let end: ProcessEnd | undefined;
  control.on('readable', () => {
    for (let pair: Buffer | null = control.read(2); pair; pair = control.read(2)) {
      const [kind, number = 0] = [pair.toString('latin1', 0, 1), pair[1]];
      if (kind === 's') end = { signal: number };
      // Node may go on to its end while another thread's crash is being written down.
      else if (kind === 'x' && !(end && 'signal' in end)) end = { status: number };
    }
  });
  return new Promise((resolve) => {
    control.on('close', () => resolve(end ?? { signal: constants.signals.SIGKILL }));
    control.setTimeout(FROZEN_MS, () => resolve(end ?? { signal: constants.signals.SIGSTOP }));
  });
}

export const startInApp: StartNode = async (args, cwd, env) => {
  const [stdin, stdout, stderr, control] = (await accept()) as [Socket, Socket, Socket, Socket];
  const variables = { ...Object.fromEntries(SHARED.map((name) => [name, process.env[name]])), ...env };
  const words = [
    resolve(cwd),
    ...Object.entries(variables).map(([name, value]) => `${name}=${value}`),
    '',
    ...['node', '--require', join(packageRoot(), 'dist/cjs/adb/xr/app-side.js'), ...args],
  ];
  control.end(words.map((word) => `${word}\0`).join(''));
  for (const output of [stdout, stderr]) output.on('end', () => output.destroy());
  const ended = endOf(control).finally(() => {
    // A frozen process closes nothing.
    if (!control.destroyed) for (const output of [stdout, stderr]) output.push(null);
    for (const socket of [stdin, control]) socket.destroy();
  });
  return { stdin, stdout, stderr, ended };
};
