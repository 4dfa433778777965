// Runs a program of the computer's, with no shell.
import { spawn } from 'node:child_process';
import { pipeline, Readable } from 'node:stream';

export interface Ended {
  /** Null where it was killed, or did not start. */
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface ProgramOptions {
  signal?: AbortSignal;
  env?: Record<string, string>;
  /** A terminal's Ctrl-C does not reach it. */
  detached?: boolean;
  /** The program's input stays open until this ends. */
  input?: Iterable<string> | AsyncIterable<string>;
  /** Each takes its stream in place of the result. */
  onStdout?: (bytes: Buffer) => void;
  onStderr?: (bytes: Buffer) => void;
}

/** Rejects only where it is aborted, or where the input or a listener throws, and then once the program has gone. */
export function runProgram([program = '', ...args]: string[], options: ProgramOptions = {}): Promise<Ended> {
  const { signal, env, detached, input = [], onStdout, onStderr } = options;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = spawn(program, args, { env: { ...process.env, ...env }, signal, detached, windowsHide: true });
    const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
    let thrown: unknown;
    const stop = (error?: unknown): void => {
      thrown ??= error;
      child.kill();
    };
    const listener = (kept: Buffer[], take?: (bytes: Buffer) => void) => (bytes: Buffer) => {
      try {
        if (take) take(bytes);
        else kept.push(bytes);
      } catch (error) {
        stop(error);
      }
    };
    async function* guarded(): AsyncGenerator<string> {
      try {
        for await (const piece of input) yield piece;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).name === 'TileKitError') stop(error);
      }
    }
    process.once('exit', stop);
    child.stdout.on('data', listener(stdout, onStdout));
    child.stderr.on('data', listener(stderr, onStderr));
    // A program may end without reading its input.
    pipeline(Readable.from(guarded()), child.stdin, () => {});
    child.on('error', (error) => stderr.push(Buffer.from(error.message)));
    child.on('close', (status) => {
      process.off('exit', stop);
      if (thrown || signal?.aborted) return reject(thrown ?? signal?.reason);
      resolve({ status, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() });
    });
  });
}

/** The end of what a program that failed has said. */
export function lastWords({ stdout, stderr }: Pick<Ended, 'stdout' | 'stderr'>): string {
  return `${stdout.trim()}\n${stderr}`.trim().split(/\r?\n/).slice(-12).join('\n');
}
