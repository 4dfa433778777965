import { existsSync } from 'node:fs';
import { parseJson } from '../base/json.js';
import { type DeviceProfile, findProfile } from '../model/profiles/built-in.js';
import { resolveProfile } from '../model/profiles/device.js';
import { loadRecordedProfile } from '../model/profiles/recorded-profile.js';
import { readAs } from './file-kind.js';
import { withInput } from './input-file.js';

const MAX_PROFILE_BYTES = 32 * 1024 * 1024;

export function isProfilePath(choice: unknown): choice is string {
  return typeof choice === 'string' && !findProfile(choice) && (/[./\\]/.test(choice) || existsSync(choice));
}

/** A built-in name, a recorded profile, or the path of one. */
export function loadProfile(choice: unknown): DeviceProfile {
  return isProfilePath(choice)
    ? withInput(choice, (input) =>
        readAs(['profile'], input.head, () =>
          loadRecordedProfile(parseJson(input.whole(MAX_PROFILE_BYTES, 'a profile')).value),
        ),
      )
    : resolveProfile(choice);
}
