// Runs on the device, for `--xr`: has the app serve the command, and stands between it and the computer.
import { join } from 'node:path';
import { SIGNALLED } from '../../adb/link/crash.js';
import { startInApp } from '../../adb/xr/app-process.js';
import { packageRoot } from '../../addon/package.js';

const entry = join(packageRoot(), 'dist/cjs/cli/adb/device-side.js');

void startInApp([entry, ...process.argv.slice(2)], '.', {}).then(async ({ stdin, stdout, stderr, ended }) => {
  process.stdin.pipe(stdin);
  stdout.pipe(process.stdout);
  stderr.pipe(process.stderr);
  const end = await ended;
  process.stdin.destroy();
  process.exitCode = 'signal' in end ? SIGNALLED + end.signal : end.status;
});
