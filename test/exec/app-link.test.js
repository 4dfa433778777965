// The layer as it is in an app: with no environment, and a file beside it that says where tilekit listens.
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { ExecSession } from '../../lib/exec/exec-session.js';
import { LINK_FILE, layerEnvironment, layerLibrary, writeManifest } from '../../lib/exec/layer-files.js';
import { PLAIN } from '../support/environment.js';
import { CLIENT, LOSE, SET_UP } from './client.js';
import { useExec } from './use-exec.js';

const { file, shaders } = useExec();
const PLAIN_FRAME = 'image a; begin; pass a; end; submit';

beforeAll(() => {
  copyFileSync(layerLibrary({}), file('libVkLayer_tilekit.so'));
  writeManifest(file(), file('libVkLayer_tilekit.so'));
});

async function listening(flags = {}, onSocket = () => {}) {
  const session = new ExecSession(flags, { app: true });
  const server = createServer((socket) => session.accept(socket)).on('connection', onSocket);
  onTestFinished(() => void server.close());
  await once(server.listen(file('socket')), 'listening');
  file(LINK_FILE, session.link(file('socket')));
  return session;
}

function startApp(script) {
  const { TILEKIT_EXEC_SOCKET: _, ...env } = layerEnvironment({ ...process.env, ...PLAIN, ...shaders }, file(), '');
  let child;
  const ended = new Promise((resolve) => {
    child = execFile(CLIENT, [script], { env }, (error, stdout, stderr) => resolve({ error, stdout, stderr }));
  });
  return Object.assign(ended, { child });
}

async function reportOf(session) {
  await session.idle();
  return session.finish();
}

test("it exports what Android's loader looks for, and no list of device extensions", () => {
  const symbols = execFileSync('nm', ['-D', '--defined-only', file('libVkLayer_tilekit.so')], { encoding: 'utf8' });
  expect(symbols.match(/\bvk\w+/g).sort()).toEqual([
    'vkEnumerateDeviceLayerProperties',
    'vkEnumerateInstanceExtensionProperties',
    'vkEnumerateInstanceLayerProperties',
    'vkGetDeviceProcAddr',
    'vkGetInstanceProcAddr',
  ]);
});

test('an app is watched, and lent nothing', async () => {
  const session = await listening();
  expect((await startApp('open')).stderr).toMatch('failed at vkCreateDevice');
  await startApp(`open plain; ${PLAIN_FRAME}; crash`);
  expect([await reportOf(session), session.submits]).toMatchObject([{ status: 0, checked: true }, 1]);
});

test('with a fallback it is lent the heap, and what it did after its last submit is sent at its exit', async () => {
  const session = await listening({ fallback: 'adreno830' });
  await startApp(`${SET_UP}; ${LOSE}; begin dangling; bind heap`);
  expect(await reportOf(session)).toMatchObject({ problems: [{ code: 'TILE_CONTENTS_LOST' }], binds: 3 });
});

test('a steady frame waits for no reply, even one that asks for tiles and makes a tile image', async () => {
  const sockets = [];
  const session = await listening({ fallback: 'adreno830' }, (socket) => sockets.push(socket));
  const frame =
    'image fresh in=heap; tiles scene; tiles scene reserve=12288; begin; bind heap; pass fresh; end; submit';
  const printed = [];
  for (const count of [1, 5]) printed.push((await startApp(`${SET_UP}; repeat count=${count}; ${frame}`)).stdout);
  expect([printed[1], sockets[1].bytesWritten]).toEqual([printed[0].repeat(5), sockets[0].bytesWritten]);
  expect((await reportOf(session)).queries).toBe(6 * 6);
});

test('whoever lacks the token is told nothing, and a silent one holds nothing up', async () => {
  const session = await listening();
  const silent = connect(file('socket'));
  const wrong = connect(file('socket')).on('data', () => expect.unreachable());
  wrong.write(Buffer.alloc(44));
  await once(wrong, 'close');
  const closed = once(silent.resume(), 'close');
  expect([await reportOf(session), session.processes]).toMatchObject([{ checked: false, notes: [] }, 0]);
  await closed;
});

test('the layer tells nothing to a listener that lacks the proof, and the app runs', async () => {
  const session = await listening();
  file(LINK_FILE, session.link(file('socket')).replace(/\w+\n$/, 'other\n'));
  expect(await startApp(`open plain; ${PLAIN_FRAME}`)).toMatchObject({ error: null });
  expect(await reportOf(session)).toMatchObject({ checked: false });
});

test('the app runs on, on all its threads, when tilekit hangs up', async () => {
  const session = await listening();
  const app = startApp(
    'open plain; image a; say ready; wait; threads count=4; repeat count=5; begin; pass a; end; submit',
  );
  await once(app.child.stdout, 'data');
  await session.finish();
  app.child.stdin.end();
  expect(await app).toMatchObject({ error: null, stderr: expect.stringMatching(/^tilekit: [^\n]*has gone[^\n]*\n$/) });
});
