import type { Adb } from './link/adb.js';
import type { DeviceOptions } from './options.js';
import { install, installationFolder } from './runtime/installation.js';
import type { DeviceFacts } from './runtime/runtime.js';

/** Where on the device a job runs, and as whom. Each script is for adb's shell, and is run in the job's one call. */
export interface Site {
  /** Runs before all else. It may take standard input, of which the job keeps a copy, and runs `onWait` if it must wait. */
  opening(onWait: string): string[];
  /** tilekit's folder, in words that the shell expands. */
  folder: string;
  /** Has the folder's owner run a script. It holds no quotes, and adb's shell expands its variables. */
  asOwner(script: string): string;
  /** Runs before the job, and after it however it ends. */
  clearing: string[];
  install(adb: Adb, facts: DeviceFacts, options: DeviceOptions): Promise<void>;
}

export function shellSite(): Site {
  const folder = installationFolder();
  return {
    opening: () => [],
    folder,
    asOwner: (script) => `(${script})`,
    clearing: [],
    install: (adb, facts, options) => install(adb, folder, facts, options),
  };
}
