import { existsSync } from 'node:fs';
import { type DeviceProfile, findProfile } from '../model/profiles/built-in.js';
import { resolveProfile } from '../model/profiles/device.js';
import { MAX_PROFILE_BYTES, parseProfile } from '../model/profiles/recorded-profile.js';
import { readAs } from './file-kind.js';
import { withInput } from './input-file.js';

export function isProfilePath(choice: unknown): choice is string {
  return typeof choice === 'string' && !findProfile(choice) && (/[./\\]/.test(choice) || existsSync(choice));
}

/** A built-in name, a recorded profile, or the path of one. */
export function loadProfile(choice: unknown): DeviceProfile {
  return isProfilePath(choice)
    ? withInput(choice, (input) =>
        readAs(['profile'], input.head, () => parseProfile(input.whole(MAX_PROFILE_BYTES, 'a profile'))),
      )
    : resolveProfile(choice);
}
