import { abridged } from '../base/words.js';
import type { FrameSource } from '../frame/parse/parse.js';
import { parsePass } from '../model/description/parse-pass.js';
import { type PassDescription, passKey } from '../model/description/pass.js';
import type { ResourceDescription } from '../model/description/resource.js';
import { softwareTiles, type TileDevice } from '../model/profiles/device.js';
import { planFrame } from '../plan/plan.js';
import { unlessRefused } from './refusal.js';

export interface Questions {
  /** Each with the name of the frame's pass. One pass may be asked about with several reserves. */
  passes: { name: string; pass: PassDescription }[];
  resources: ResourceDescription[];
}

/** Passes that are alike are one question. */
const MOST_NAMES = 4;

/** All that planning the frame asks of the device. A profile that holds the answers gives the same plan. */
export function questionsOf(frame: FrameSource, device: TileDevice): Questions {
  const asked = { passes: [] as PassDescription[], resources: [] as ResourceDescription[] };
  const listener: TileDevice = {
    profile: device.profile,
    tileHeap: device.tileHeap,
    tileProperties(pass) {
      asked.passes.push(pass);
      const tiles = unlessRefused(() => device.tileProperties(pass));
      // The rest of the frame is still worth recording, and the refusal is reported with its pass's name.
      return typeof tiles === 'string'
        ? softwareTiles(parsePass(pass), device.profile, device.tileHeap.onDevice)
        : tiles;
    },
    tileMemoryRequirements(resource) {
      asked.resources.push(resource);
      const needed = unlessRefused(() => device.tileMemoryRequirements(resource));
      return typeof needed === 'string' ? { size: 0, alignment: 0, source: 'emulated', reason: needed } : needed;
    },
  };
  const keyOf = (pass: PassDescription): string => passKey(parsePass({ ...pass, reserve: 0 }));
  const names = new Map<string, string[]>();
  for (const { name, description } of planFrame(frame, { device: listener }).passes)
    if (description) names.set(keyOf(description), [...(names.get(keyOf(description)) ?? []), name]);
  const passes = asked.passes.map((pass) => ({
    name: abridged(names.get(keyOf(pass)) ?? ['unnamed'], MOST_NAMES),
    pass,
  }));
  return { passes, resources: asked.resources };
}
