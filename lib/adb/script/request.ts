import type { ProcessEnd } from '../link/node-process.js';
import type { DeviceTest } from './tests/test-log.js';

/** The script's working folder, within the job's. */
export const WORK = 'work';

/** Its paths start from that folder. */
export interface ScriptRequest {
  bundle: string;
  nodeFlags: string[];
  args: string[];
  env: Record<string, string>;
  pull: string[];
  xr: boolean;
}

export interface ScriptResult {
  end: ProcessEnd;
  /** Those of `pull` that do not exist. */
  absent: string[];
  tests: DeviceTest[];
  /** The test during which the process ended. */
  unfinished?: string;
}
