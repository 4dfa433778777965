// What the binding itself costs, against a driver that does nothing.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import koffi from 'koffi';
import { adopt } from '../dist/esm/index.js';
import { STANDINS } from '../test/support/environment.js';
import { nullDriver, TAGGED } from '../test/support/null-driver.js';
import { asFast, duration, race } from './measure.js';

const CALLS = 100_000;
const ROUNDS = 15;
const BIND_INFO = 1000547003;
const TILE_PROPERTIES = 1000484001;

const { device, framebuffer, commandBuffer, memory } = TAGGED;
const { library, vulkan } = nullDriver();
const floor = createRequire(import.meta.url)(`${STANDINS}/floor.node`);

koffi.struct('BindInfo', { sType: 'int', pNext: 'void *', memory: 'uint64' });
koffi.struct('Tile', {
  sType: 'int',
  pNext: 'void *',
  tileSize: koffi.struct({ width: 'uint32', height: 'uint32', depth: 'uint32' }),
  apronSize: koffi.struct({ width: 'uint32', height: 'uint32' }),
  origin: koffi.struct({ x: 'int32', y: 'int32' }),
});
const koffiBind = library.func('void vkCmdBindTileMemoryQCOM(uint64, const BindInfo *)');
const koffiGet = library.func(
  'int vkGetFramebufferTilePropertiesQCOM(uint64, uint64, _Inout_ uint32 *, _Inout_ Tile *)',
);

/** @returns {any[]} */
function koffiQuery() {
  const count = [0];
  koffiGet(device, framebuffer, count, null);
  const tile = { sType: TILE_PROPERTIES };
  koffiGet(device, framebuffer, count, tile);
  return [tile];
}

/**
 * @param {string} what
 * @param {(() => void)[]} loops tilekit's, koffi's and the floor's.
 * @returns {import('./measure.js').Row}
 */
function compare(what, ...loops) {
  const [ours = NaN, theirs = NaN, least = NaN] = race(ROUNDS, ...loops).map((ms) => ms / CALLS);
  return {
    what,
    figures: `${duration(ours)}; koffi ${duration(theirs)}; bare Node-API ${duration(least)}`,
    ...asFast(theirs / ours, 5),
  };
}

/** @returns {import('./measure.js').Row[]} */
export function run() {
  const gpu = adopt({ vulkan, fallback: false });
  // Results are kept, so that the compiler cannot leave out their making.
  let [ours, theirs] = [gpu.framebufferTileProperties(framebuffer), koffiQuery()];
  // Each has a loop of its own, since a shared one would stop the compiler from inlining any of them.
  const rows = [
    compare(
      'Binding tile memory on adopted handles',
      () => {
        for (let call = 0; call < CALLS; call++) gpu.cmdBindTileMemory(commandBuffer, memory);
      },
      () => {
        for (let call = 0; call < CALLS; call++) koffiBind(commandBuffer, { sType: BIND_INFO, pNext: null, memory });
      },
      () => {
        for (let call = 0; call < CALLS; call++) floor.bind(commandBuffer, memory);
      },
    ),
    compare(
      'Tile query on an adopted framebuffer, both calls',
      () => {
        for (let call = 0; call < CALLS; call++) ours = gpu.framebufferTileProperties(framebuffer);
      },
      () => {
        for (let call = 0; call < CALLS; call++) theirs = koffiQuery();
      },
      () => {
        for (let call = 0; call < CALLS; call++) floor.query(device, framebuffer);
      },
    ),
  ];
  assert.deepEqual(ours[0]?.tileSize, theirs[0].tileSize);
  gpu.close();
  return rows;
}
