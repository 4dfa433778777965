// How large one call may be. Its text is measured before it is parsed, so that a huge one is refused at once.
import { formatBytes } from '../../base/words.js';
import { pastLimit } from '../../follower/steps/errors.js';

/** The largest real calls fill a bindless set. RenderDoc's XML lists the slots that were never written too. */
const LIMITS = {
  json: { length: 48 * 1024 * 1024, values: 1_000_000, entries: 200_000 },
  xml: { length: 128 * 1024 * 1024, values: 2_000_000, entries: 600_000 },
};

export interface CallSize {
  length: number;
  values: number;
  /** The values that are in arrays. Each may become an object of the follower's. */
  entries: number;
}

export function checkCallSize({ length, values, entries }: CallSize, form: keyof typeof LIMITS, line: number): void {
  const most = LIMITS[form];
  if (length > most.length) throw pastLimit(`The call on line ${line}`, formatBytes(most.length));
  if (entries > most.entries) throw pastLimit(`The number of array entries in the call on line ${line}`, most.entries);
  if (values > most.values) throw pastLimit(`The number of values in the call on line ${line}`, most.values);
}
