// The tiles that a driver gave for the passes of a frame, which only saved calls hold.
import { TileKitError } from '../../base/tilekit-error.js';
import { list } from '../../base/validate.js';
import type { Driver } from '../../follower/state/devices.js';
import type { PassStep } from '../../follower/steps/steps.js';
import type { Frame } from '../../frame/frame.js';
import { frameGraph } from '../../frame/parse/parse.js';
import { parsePass } from '../../model/description/parse-pass.js';
import { MAX_SUBPASSES } from '../../model/description/pass.js';
import { parseTileGeometry } from '../../model/description/tile.js';
import { matchProfile } from '../../model/profiles/built-in.js';
import type { CapturedDriver } from '../../model/profiles/captured-driver.js';

/** Undefined where no pass has an answer that can be used, and the GPU has no model either. */
export function capturedDriver(
  driver: Driver | undefined,
  frame: Frame,
  names: Map<PassStep, string>,
): CapturedDriver | undefined {
  if (!driver) return undefined;
  const descriptions = new Map(frameGraph(frame).passes.map(({ name, description }) => [name, description]));
  const passes = [...names].flatMap(([step, name]) => {
    const [given, description] = [step.kind === 'render' && step.driverTiles, descriptions.get(name)];
    if (!given || !description || given.reserve > (driver.heap?.size ?? 0)) return [];
    const { reserve, dynamic } = given;
    const pass = { ...description, ...(reserve > 0 && { reserve }), ...(dynamic && { dynamic }) };
    try {
      parsePass(pass);
      const tiles = list(given.tiles, 'tiles', MAX_SUBPASSES, parseTileGeometry);
      return tiles.length > 0 ? [{ name, pass, tiles }] : [];
    } catch (error) {
      // A driver may give a tile of no size, as for a pass that it draws directly. The model then answers.
      if (error instanceof TileKitError) return [];
      throw error;
    }
  });
  return passes.length > 0 || matchProfile(driver.deviceName, driver.driverID) ? { ...driver, passes } : undefined;
}
