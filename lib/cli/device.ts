// The flags that choose who answers, and the opening of that device.

import { invalid } from '../base/tilekit-error.js';
import type { NotedFrame } from '../frame/frame.js';
import type { Gpu } from '../gpu/gpu.js';
import type { OpenOptions } from '../gpu/open.js';
import { findProfile, noProfileAdvice } from '../model/profiles/built-in.js';
import type { CapturedDriver } from '../model/profiles/captured-driver.js';
import { modelDevice, profileDevice, type TileDevice } from '../model/profiles/device.js';
import { ADB_FLAGS } from './adb/flags.js';
import type { Arguments, Flag } from './arguments.js';

export const GPU_FLAGS = {
  gpu: { value: 'N|NAME', help: 'Which GPU, by index or part of its name (default: an Adreno first)' },
  timeout: { value: 'TIME', help: 'How long to wait before calling the GPU hung (default 30s)' },
} satisfies Record<string, Flag>;

export const DEVICE_FLAGS = {
  device: { value: 'D', input: true, help: 'Answer as D in software: a name such as quest3, or a recorded profile' },
  fallback: {
    value: 'D',
    input: true,
    help: "Answer as D where the driver cannot (default: this GPU's profile, else quest3)",
  },
  'no-fallback': { help: "The driver's answer, or an error" },
  gpu: GPU_FLAGS.gpu,
  ...ADB_FLAGS,
} satisfies Record<string, Flag>;

function checkFlags(args: Arguments): void {
  const other = ['device', 'fallback'].find((name) => args.has(name));
  if (other && args.has('no-fallback'))
    throw invalid(`--${other} asks for software's answers, and --no-fallback forbids them. Give one or the other.`);
}

export async function withGpu<T>(args: Arguments, options: OpenOptions, use: (gpu: Gpu) => T | Promise<T>): Promise<T> {
  checkFlags(args);
  const wanted = args.text('gpu');
  const gpu = (await import('../gpu/open.js')).open({
    device: args.text('device'),
    fallback: args.has('no-fallback') ? false : args.text('fallback'),
    // Longer numbers are models, as in `--gpu 740`.
    gpu: wanted !== undefined && /^\d\d?$/.test(wanted) ? Number(wanted) : wanted,
    timeoutMs: args.duration('timeout'),
    ...options,
  });
  try {
    return await use(gpu);
  } finally {
    gpu.close();
  }
}

/** The device of `--device`, which needs neither the addon nor a GPU. */
export async function namedDevice(args: Arguments): Promise<TileDevice | undefined> {
  checkFlags(args);
  const name = args.text('device');
  if (name === undefined) return undefined;
  return findProfile(name) ? modelDevice(name) : profileDevice((await import('../files/profile.js')).loadProfile(name));
}

/** The driver whose tiles a capture holds, unless the flags ask for another. */
async function capturedDevice(
  args: Arguments,
  input: NotedFrame,
  driver: CapturedDriver,
): Promise<TileDevice | undefined> {
  const named = await namedDevice(args);
  if (!named && ['adb', 'gpu', 'no-fallback'].some((flag) => args.has(flag))) return undefined;
  const fallback = args.text('fallback');
  if (named || fallback === undefined) return (await import('../frame/captured-device.js')).deviceFor(input, named);
  const base = (await import('../files/profile.js')).loadProfile(fallback);
  const captured = (await import('../model/profiles/captured-driver.js')).capturedProfile(driver, base);
  return profileDevice({ ...captured, name: `${driver.deviceName}, or else ${base.name}` });
}

export async function withDevice<T>(
  args: Arguments,
  input: NotedFrame | undefined,
  use: (device: TileDevice) => T | Promise<T>,
): Promise<T> {
  const device = await (input?.driver ? capturedDevice(args, input, input.driver) : namedDevice(args));
  return device ? use(device) : withGpu(args, {}, use);
}

/** Why software answered, where the user did not ask for that. */
export function fallbackNote(device: TileDevice): string | undefined {
  const { support, driver } = device as Partial<Gpu>;
  const advice = driver && noProfileAdvice(driver.deviceName, driver.driverID);
  return (
    support?.tiles.reason &&
    `The driver was not asked: ${support.tiles.reason} ${advice ?? 'Choose a device with --device.'}`
  );
}
