// The user's program, with all the processes that it starts.
import { type ChildProcess, type SpawnOptions, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { dependencyRoot } from '../addon/package.js';
import { invalid, messageOf } from '../base/tilekit-error.js';
import { type Descendant, Descendants } from './descendants.js';

export interface Ending {
  /** As a shell gives it: 128 and the signal's number, where one ended the program. */
  status: number;
  signal: NodeJS.Signals | null;
}

export const POLL_MS = 25;
/** How long processes have to end after the signal that stopped the run, and then after SIGTERM. */
const GRACE_MS = [3000, 2000];

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such program. For one in this folder, write ./NAME',
  EACCES: 'it is not executable',
};

export const statusAfter = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

export class Program {
  /** Of the first process. Rejects where that cannot be started. */
  readonly ended: Promise<Ending>;
  /** What it wrote to those of its streams that are pipes. */
  readonly output: { stdout?: string; stderr?: string } = {};
  readonly #child: ChildProcess;
  readonly #descendants: Descendants;

  /** `mark` is an entry of `options.env` that no other process has. */
  constructor([program = '', ...args]: string[], options: SpawnOptions, mark: string) {
    const cannotRun = (error: unknown): Error => {
      const noFolder = options.cwd !== undefined && !existsSync(options.cwd) && `there is no folder ${options.cwd}`;
      const cause = noFolder || (CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error));
      return invalid(`Cannot run ${JSON.stringify(program)}: ${cause}.`);
    };
    // Like the layer, it is taken from the installed package, since a bundle of ES modules cannot hold it.
    const folder = dependencyRoot('cross-spawn');
    const spawn: typeof import('cross-spawn') = createRequire(folder)(folder);
    try {
      // On Windows this starts scripts through their shell. A child that is not detached keeps the console.
      this.#child = spawn(program, args, options);
    } catch (error) {
      throw cannotRun(error);
    }
    this.#descendants = new Descendants(mark);
    this.ended = new Promise((resolve, reject) => {
      this.#child.on('error', (error) => reject(cannotRun(error)));
      this.#child.on('exit', (code, signal) => resolve({ status: code ?? statusAfter(signal ?? 'SIGKILL'), signal }));
    });
    this.#child.stdin?.end();
    for (const name of ['stdout', 'stderr'] as const) {
      if (this.#child[name]) this.output[name] = '';
      this.#child[name]?.setEncoding('utf8').on('data', (text) => (this.output[name] += text));
    }
  }

  /** The first process has ended with status 0. */
  get succeeded(): boolean {
    return this.#child.exitCode === 0;
  }

  /** Its processes that still run. Windows shows only the first. */
  processes(): Descendant[] {
    const { pid, exitCode, signalCode, spawnfile } = this.#child;
    const found = this.#descendants.list();
    const unlisted = pid !== undefined && exitCode === null && !signalCode && !found.some((each) => each.pid === pid);
    return unlisted ? [...found, { pid, name: spawnfile, daemon: false, foreground: true }] : found;
  }

  /** Ends all its processes, more firmly the longer they take. */
  async stop(first: NodeJS.Signals): Promise<void> {
    // A terminal's keys have signalled the foreground too, and a second signal often means "stop without cleaning up".
    const fromKeys = first === 'SIGINT' || first === 'SIGQUIT';
    for (const [step, signal] of ([first, 'SIGTERM', 'SIGKILL'] as const).entries()) {
      const signalled = new Set<number>();
      const until = performance.now() + (GRACE_MS[step] ?? POLL_MS);
      do {
        const running = this.processes();
        if (running.length === 0) return;
        // What a process starts while it cleans up is left to finish, until the last step.
        if (signalled.size === 0 || signal === 'SIGKILL')
          for (const { pid, foreground } of running) {
            signalled.add(pid);
            if (!(step === 0 && fromKeys && foreground)) send(pid, signal);
          }
        await sleep(POLL_MS);
      } while (performance.now() < until);
    }
  }

  /** Stops reading from processes that stay. */
  release(): void {
    for (const stream of this.#child.stdio) stream?.destroy();
  }
}

function send(pid: number, signal: NodeJS.Signals): void {
  try {
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', `${pid}`, '/t', '/f'], { stdio: 'ignore' });
    else process.kill(pid, signal);
  } catch {
    // It has just gone.
  }
}
