// How a script ended. Users see this type, and need none of Node's for it.
import type { DeviceTest } from './tests/test-log.js';

export interface ScriptRun {
  /** The script's exit status, or 128 plus the number of the signal that ended it. */
  status: number;
  /** With `pull`, the files that were written on the computer. */
  pulled?: string[];
  /** For a file of vitest or node:test, its tests in order. */
  tests?: DeviceTest[];
}
