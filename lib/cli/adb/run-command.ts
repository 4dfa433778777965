// `--adb`, for any command whose flags say which of them are paths.
import { readFileSync } from 'node:fs';
import { runJob } from '../../adb/job.js';
import { TileKitError } from '../../base/tilekit-error.js';
import { makeFolder } from '../../files/outputs.js';
import type { Arguments } from '../arguments.js';
import type { Outcome } from '../command.js';
import { outputsOf } from '../outputs.js';
import { Inputs } from './inputs.js';
import type { CommandRequest, CommandResult } from './request.js';
import { withSession } from './session.js';

export async function runThroughAdb(name: string, words: string[], args: Arguments): Promise<Outcome> {
  const inputs = await Inputs.of(args);
  for (const flag of args.naming('folder')) {
    makeFolder(args.text(flag) as string);
    inputs.paths.push([flag, inputs.rename(args.text(flag) as string)]);
  }
  const request: CommandRequest = { name, words, paths: inputs.paths, frames: inputs.frames };
  const restore = (text: string): string => inputs.restore(text);
  const { result, files } = await withSession(args, (session) =>
    runJob(
      {
        ...session,
        xr: args.has('xr'),
        entry: `cli/adb/${args.has('xr') ? 'relay' : 'device'}-side.js`,
        request,
        files: inputs.files,
        // Only a driver prints there, and it must not spoil the JSON.
        onStdout: session.onStderr,
      },
      (result: CommandResult, arrivals) => ({
        result,
        files: [...arrivals].map(([name, { path }]) => [name, readFileSync(path)] as const),
      }),
    ),
  ).catch((error) => {
    if (error instanceof TileKitError)
      Object.assign(error, { message: restore(error.message) }, error.path && { path: restore(error.path) });
    throw error;
  });
  for (const [path, contents] of files) if (restore(path) !== path) outputsOf(args).open(restore(path)).write(contents);
  const restored = JSON.parse(JSON.stringify(result), (_, value) =>
    typeof value === 'string' ? restore(value) : value,
  );
  return { ...restored, files: Object.fromEntries(files) };
}
