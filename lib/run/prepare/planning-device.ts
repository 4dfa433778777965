import { TileKitError } from '../../base/tilekit-error.js';
import { Gpu } from '../../gpu/gpu.js';
import { parsePass } from '../../model/description/parse-pass.js';
import { softwareTiles, type TileDevice } from '../../model/profiles/device.js';

/**
 * The GPU, for planning. A driver cannot be asked about a pass whose formats it lacks, so the model answers for that
 * pass, and its tiles say so. Those of the substitutes would be another pass's, and would make a wrong hint.
 */
export function planningDevice(gpu: Gpu): TileDevice {
  const { profile, tileHeap } = gpu;
  return {
    profile,
    tileHeap,
    tileMemoryRequirements: (resource) => gpu.tileMemoryRequirements(resource),
    tileProperties(pass) {
      try {
        return gpu.tileProperties(pass);
      } catch (error) {
        const isLacking = error instanceof TileKitError && error.code === 'UNSUPPORTED';
        if (!isLacking || !Gpu.internalsOf(gpu).mayFallBack) throw error;
        const tiles = softwareTiles(parsePass(pass), profile, tileHeap.onDevice);
        return tiles.map((tile) => ({ ...tile, reason: error.message }));
      }
    },
  };
}
