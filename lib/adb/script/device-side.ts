// Runs on the device: starts a user's script in a process of its own, and sends back what it changed.
import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, type Stats } from 'node:fs';
import type { Readable } from 'node:stream';
import { withInput } from '../../files/input-file.js';
import { startChild } from '../link/node-process.js';
import { notify, serve } from '../link/serve.js';
import { startInApp } from '../xr/app-process.js';
import { type ScriptRequest, type ScriptResult, WORK } from './request.js';
import { readTests } from './tests/test-log.js';
import { treeAt } from './tree.js';

/** A file's time would not do: it is coarse, and changes when the same bytes are written again. */
function fingerprint(path: string, stats: Stats): string {
  if (stats.isDirectory()) return 'folder';
  const hash = createHash('sha256').update(`${stats.mode & 0o100} `);
  withInput(`${WORK}/${path}`, (input) => {
    for (const piece of input.pieces()) hash.update(piece);
  });
  return hash.digest('hex');
}

async function forward(output: 'stdout' | 'stderr', stream: Readable): Promise<void> {
  for await (const chunk of stream) await notify({ output, bytes: chunk.toString('base64') });
}

void serve(async ({ bundle, nodeFlags, args, env, pull, xr }: ScriptRequest) => {
  mkdirSync(WORK, { recursive: true });
  const wanted = (): Map<string, Stats> => new Map(pull.flatMap((path) => treeAt(WORK, path)));
  const before = new Map([...wanted()].map(([path, stats]) => [path, fingerprint(path, stats)]));
  const child = await (xr ? startInApp : startChild)([...nodeFlags, `./${bundle}`, ...args], WORK, env);
  child.stdin.end();
  const [end] = await Promise.all([child.ended, forward('stdout', child.stdout), forward('stderr', child.stderr)]);
  rmSync(`${WORK}/${bundle}`, { force: true });
  const after = wanted();
  const changed = [...after].filter(
    ([path, stats]) => !before.has(path) || before.get(path) !== fingerprint(path, stats),
  );
  const value: ScriptResult = {
    end,
    absent: pull.filter((path) => !after.has(path)),
    ...readTests(),
  };
  return { value, files: changed.map(([path]): [string, string] => [path, `${WORK}/${path}`]) };
});
