// Runs on the device: a second Node, which the job outlives however it ends.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { Readable, Writable } from 'node:stream';

export type ProcessEnd = { status: number } | { signal: number };

export interface NodeProcess {
  stdin: Writable;
  stdout: Readable;
  stderr: Readable;
  ended: Promise<ProcessEnd>;
}

/** `env` is added to the job's own variables. */
export type StartNode = (args: string[], cwd: string, env: Record<string, string>) => Promise<NodeProcess>;

export const startChild: StartNode = async (args, cwd, env) => {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env } });
  const ended = once(child, 'exit').then(([status, signal]) =>
    signal ? { signal: constants.signals[signal as NodeJS.Signals] } : { status },
  );
  return { stdin: child.stdin, stdout: child.stdout, stderr: child.stderr, ended };
};
