// Who answers for a frame whose capture holds a driver's own tiles.
import { capturedProfile, isOfDriver, keyOf } from '../model/profiles/captured-driver.js';
import { profileDevice, resolveDevice, type TileDevice } from '../model/profiles/device.js';
import type { FrameGraph } from './graph.js';
import { frameGraph, isNoted } from './parse/parse.js';

/** The capture's driver, unless `choice` is an open GPU or names another. */
export function deviceFor(frame: unknown, choice: unknown): TileDevice {
  const driver = isNoted(frame) ? frame.driver : undefined;
  if (driver && choice === undefined) return profileDevice(capturedProfile(driver));
  const device = resolveDevice(choice);
  const isSame = driver && !('support' in device) && isOfDriver(device.profile, driver);
  return isSame ? profileDevice(capturedProfile(driver, device.profile)) : device;
}

/** The frame's graph. A pass that the device has recorded is described as it was asked about, with its reserve. */
export function graphFor(frame: unknown, { profile, tileHeap }: TileDevice): FrameGraph {
  const graph = frameGraph(frame);
  const asked = new Map(isNoted(frame) ? frame.driver?.passes.map(({ name, pass }) => [name, pass]) : []);
  for (const pass of graph.passes) {
    const description = asked.get(pass.name);
    if (description && profile.recorded?.has(keyOf(description)) && (description.reserve ?? 0) <= tileHeap.size)
      pass.description = description;
  }
  return graph;
}
