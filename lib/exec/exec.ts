// Runs a program on this computer over the layer, and reports what it did with tile memory.
import type { StdioOptions } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { constants } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { invalid } from '../base/tilekit-error.js';
import { list, record, text } from '../base/validate.js';
import { filesOfCommand } from '../files/command-files.js';
import { EXEC_KEYS, type ExecFlags, type ExecResult } from './exec-api.js';
import { type Conclusion, ExecSession } from './exec-session.js';
import { layerEnvironment, layerLibrary, SOCKET_VARIABLE, writeManifest } from './layer-files.js';
import { privateFolder, removeIfPossible, temporaryFolderError } from './private-folder.js';
import { POLL_MS, Program, statusAfter } from './program.js';

export interface ExecOptions extends ExecFlags {
  /** The program's whole environment. By default, this process's. */
  env?: Record<string, string | undefined> | undefined;
  cwd?: string | undefined;
  /** As for `child_process.spawn`. The default is `'ignore'`. */
  stdio?: Stdio | (Stdio | number)[] | undefined;
  /** Ends the program's processes, with the signal that its reason names or else SIGTERM, and cuts the run short. */
  signal?: AbortSignal | undefined;
  /** The program ended a second ago, and the run waits for these processes that it started. */
  onWaiting?: ((names: string[]) => void) | undefined;
}

type Stdio = 'ignore' | 'inherit' | 'pipe';

export interface ProgramResult extends ExecResult {
  /** What the program wrote, where `stdio` makes the stream a pipe. */
  stdout?: string;
  stderr?: string;
}

const WAITING_MS = 1000;
/** A server that the program left behind, such as adb's, may never end. It has so long to load Vulkan. */
const DAEMON_MS = 5000;
const MAX_ARGUMENTS = 100_000;

function neverLoaded(): string {
  const elevated =
    process.platform === 'win32'
      ? " In an elevated shell, as on GitHub's runners, the loader ignores the paths of layers: use one that is not."
      : '';
  return `Vulkan never loaded the layer, so nothing was checked.${elevated} The program may not use Vulkan, or may drop VK_INSTANCE_LAYERS from its environment; VK_LOADER_DEBUG=layer shows what the loader did.`;
}

/** Waits for the processes that outlive the program, and gives the names of the daemons that it gave up on. */
async function outlast(program: Program, session: ExecSession, { signal, onWaiting }: ExecOptions): Promise<string[]> {
  const began = performance.now();
  let lastBusy = began;
  let announce = onWaiting;
  // A process that is being started can slip through one listing, so it takes two in a row that find none.
  for (let quiet = 0; !signal?.aborted; await sleep(quiet > 0 ? POLL_MS / 5 : POLL_MS)) {
    const running = program.processes();
    const names = [...new Set(running.map(({ name }) => name))];
    const now = performance.now();
    if (session.busy || running.some(({ daemon }) => !daemon)) lastBusy = now;
    // On Windows a process that a script has started shows only once it loads Vulkan.
    const unseen = process.platform === 'win32' && session.processes === 0 && program.succeeded;
    quiet = session.busy || unseen || running.length > 0 ? 0 : quiet + 1;
    if (quiet === 2 || now - lastBusy > DAEMON_MS) return names;
    if (now - began > WAITING_MS && running.length > 0) {
      announce?.(names);
      announce = undefined;
    }
  }
  return [];
}

async function follow(program: Program, session: ExecSession, options: ExecOptions): Promise<Conclusion> {
  const { signal } = options;
  const over = new AbortController();
  const aborted = signal ? once(signal, 'abort', over).catch(() => {}) : new Promise<never>(() => {});
  try {
    if (!signal?.aborted) await Promise.race([program.ended, aborted]);
    const daemons = await outlast(program, session, options);
    if (!signal?.aborted) {
      const { status, signal: fatal } = await program.ended;
      const notes = [
        ...(fatal ? [`The program was ended by ${fatal}. This is what came before.`] : []),
        ...(daemons.length > 0 ? [`Left running, with no use of Vulkan so far: ${daemons.join(', ')}.`] : []),
        ...(session.processes === 0 ? [neverLoaded()] : []),
      ];
      return { status, notes };
    }
    const named = Object.keys(constants.signals).includes(signal.reason);
    const sent: NodeJS.Signals = named ? signal.reason : 'SIGTERM';
    program.ended.catch(() => {});
    await program.stop(sent);
    await Promise.race([session.idle(), sleep(WAITING_MS, undefined, over).catch(() => {})]);
    const note = `The run was cut short${named ? ` by ${sent}` : ''}, so it is no pass. This is what came before.`;
    return { status: statusAfter(sent), cutShort: true, notes: [note] };
  } finally {
    over.abort();
    program.release();
  }
}

/** Runs `command`, which is the program and its arguments, until all its processes have ended. */
export async function execProgram(command: readonly string[], options: ExecOptions = {}): Promise<ProgramResult> {
  const words = list(command, 'command', MAX_ARGUMENTS, text);
  if (!words[0]) throw invalid('command must begin with the program to run.');
  record(options, 'options', [...EXEC_KEYS, 'env', 'cwd', 'stdio', 'signal', 'onWaiting']);
  const { env = process.env, cwd, stdio = 'ignore' } = options;
  if (options.signal !== undefined && !(options.signal instanceof AbortSignal))
    throw invalid('signal must be an AbortSignal.');
  const library = layerLibrary(env);
  const folder = privateFolder();
  const server = createServer();
  try {
    const session = new ExecSession(options, { folder, files: filesOfCommand(words, { cwd, env }) });
    // Windows lets only a pipe's owner, and administrators, write to it.
    const socket = process.platform === 'win32' ? `\\\\.\\pipe\\tilekit-${randomUUID()}` : join(folder, 'socket');
    try {
      writeManifest(folder, library);
      await once(server.on('connection', (client) => session.accept(client)).listen(socket), 'listening');
    } catch (error) {
      throw temporaryFolderError(error);
    }
    const spawning = { env: layerEnvironment(env, folder, socket), cwd, stdio: stdio as StdioOptions };
    const program = new Program(words, spawning, `${SOCKET_VARIABLE}=${socket}`);
    const conclusion = await follow(program, session, options);
    server.close();
    return { ...(await session.finish(conclusion)), ...program.output };
  } finally {
    server.close();
    removeIfPossible(folder);
  }
}
