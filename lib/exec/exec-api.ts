// What `execProgram` and `execApp` both take and give. Users see these types, and need none of Node's for them.
import type { DeviceName } from '../model/profiles/built-in.js';
import type { RecordedProfile } from '../model/profiles/recorded-profile.js';
import type { Certainty, Placed, Problem, Refused } from '../tile-memory/tile-report.js';

export interface ExecFlags {
  /** Who answers where the driver lacks an extension: a name, a recorded profile or its path. */
  fallback?: DeviceName | RecordedProfile | undefined;
  /** Who answers even where the driver has the extensions. */
  device?: DeviceName | RecordedProfile | undefined;
  /** The file for the calls. */
  save?: string | undefined;
  /** The saved calls of an earlier run. The images that a plan of them chooses are put in tile memory. */
  plan?: string | undefined;
  /** The file for the report, as JSON. */
  report?: string | undefined;
  /** Hears of each problem and suspicion when it is first found. */
  onFound?: ((found: Problem, certainty: Certainty) => void) | undefined;
}

export const EXEC_KEYS = ['fallback', 'device', 'save', 'plan', 'report', 'onFound'] satisfies (keyof ExecFlags)[];

export interface ExecReport {
  problems: Problem[];
  suspicions: Problem[];
  /** Whether the run went to its end, and had something in it to check or to save. */
  checked: boolean;
  binds: number;
  queries: number;
  placed: Placed[];
  refused: Refused[];
  notes: string[];
}

export interface ExecResult extends ExecReport {
  /** The exit status of `tilekit exec`. */
  status: number;
}
