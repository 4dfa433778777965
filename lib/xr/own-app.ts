import type { AndroidHost } from '../addon/openxr.js';

/** What native/android/app.cc says of itself, where this process is the app of `--xr`. */
export function ownApp(): { host: AndroidHost; controlStream: number } | undefined {
  const [, pid, stream, vm = '', activity = ''] = /^(\d+),(\d+),(\d+),(\d+)$/.exec(process.env.TILEKIT_APP ?? '') ?? [];
  // In any other process that has inherited them, the pointers would be false.
  if (Number(pid) !== process.pid) return undefined;
  return { host: { vm: BigInt(vm), activity: BigInt(activity) }, controlStream: Number(stream) };
}
