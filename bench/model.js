// One prediction of the tile-size rule, against trying every aligned size.
import { parsePass } from '../dist/esm/model/description/parse-pass.js';
import { sameSize } from '../dist/esm/model/description/tile.js';
import { PROFILES } from '../dist/esm/model/profiles/built-in.js';
import { bytesPerPixel, predictTile } from '../dist/esm/model/rules/tile-size.js';
import { exhaustiveTile } from '../test/support/exhaustive-tile.js';
import { seeded } from '../test/support/random.js';
import { asFast, duration, race } from './measure.js';

const CASES = 20_000;
const QUALCOMM = PROFILES.filter((profile) => !profile.turnip);

/** @returns {import('./measure.js').Row[]} */
export function run() {
  const random = seeded(1);
  const cases = Array.from({ length: CASES }, () => {
    const profile = random.pick(QUALCOMM);
    const pass = parsePass({
      width: random.int(1000, 4096),
      height: random.int(1000, 4096),
      color: [random.pick(['rgba8', 'rgba16f'])],
      depth: random.pick([undefined, 'd16', 'd24s8']),
      samples: random.pick([1, 2, 4]),
      views: random.int(1, 2),
    });
    return { pass, profile, bytes: bytesPerPixel(pass, profile) };
  });
  const widths = new Int32Array(CASES);
  const [ours = NaN, theirs = NaN] = race(
    25,
    () =>
      cases.forEach(({ pass, profile }, at) => {
        widths[at] = predictTile(pass, profile).tileSize.width;
      }),
    () =>
      cases.forEach(({ pass, profile, bytes }, at) => {
        widths[at] = exhaustiveTile(pass, bytes, profile).width;
      }),
  ).map((ms) => ms / CASES);
  const same = cases.every(({ pass, profile, bytes }) =>
    sameSize(predictTile(pass, profile).tileSize, exhaustiveTile(pass, bytes, profile)),
  );
  const { result, target, met } = asFast(theirs / ours, 10);
  return [
    {
      what: 'Model, one prediction',
      figures: `${duration(ours)}; every aligned size ${duration(theirs)}`,
      result: `${same ? 'same' : 'DIFFERENT'} answers; ${result}`,
      target,
      met: met && same,
    },
  ];
}
