// Planning with the other value of a heap's property that is not published.
import { invalid } from '../base/tilekit-error.js';
import { list, oneOf } from '../base/validate.js';
import { profileDevice, type TileDevice } from '../model/profiles/device.js';
import { HEAP_PROPERTIES } from '../model/rules/heap.js';

/** The device as it would be if its heap had each of `properties`. Its tiles still come from the device itself. */
export function assuming(device: TileDevice, properties: unknown): TileDevice {
  const wanted = list(properties, 'assume', HEAP_PROPERTIES.length, (value, what) =>
    oneOf(value, what, HEAP_PROPERTIES),
  );
  const { profile, tileHeap } = device;
  if (wanted.length === 0) return device;
  if (!tileHeap.onDevice) throw invalid(`${profile.name} has no tile heap, so it cannot have ${wanted[0]}.`);
  const known = wanted.find((property) => !tileHeap.assumed?.includes(property));
  if (known) throw invalid(`This heap's ${known} is known to be ${tileHeap[known]}, so it cannot be assumed.`);
  const heap = { ...tileHeap, ...Object.fromEntries(wanted.map((property) => [property, true])) };
  return { ...profileDevice({ ...profile, heap }), tileProperties: (pass) => device.tileProperties(pass) };
}
