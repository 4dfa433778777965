// Saved calls hold the driver's tiles for each pass, and reports give them. The stand-in's are none that the model gives.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { auditFrame, execProgram, planFrame, readCapture } from '../../lib/index.js';
import { tilekit, useStandins } from '../support/harness.js';
import { CLIENT } from './client.js';
import { useExec } from './use-exec.js';

const { file, shaders } = useExec();
const standins = useStandins();

const PLAIN_FRAMES = `open plain; image big edge=2048; image twin edge=2048; image small; repeat count=3; begin;
  pass big; end; pass twin dynamic; end; pass big dynamic; end; pass small; end; submit`;

async function saved(script, options = '', flags = {}) {
  const save = file('calls.jsonl');
  const env = { ...process.env, ...standins.env(options), ...shaders };
  const report = await execProgram([CLIENT, script], { env, save, ...flags });
  const asked = ['Framebuffer', 'DynamicRendering'].map((kind) => standins.calls(`vkGet${kind}TilePropertiesQCOM`));
  return { report, save, asked, capture: readCapture(save) };
}

const tilesIn = ({ passes }) => passes.map(({ tiles: [tile] }) => tile);
const heightOf = ({ tileSize }) => tileSize.height;

test('a program that never asks gets them, the driver is asked once for each kind, and every report gives them', async () => {
  const { report, save, asked, capture } = await saved(PLAIN_FRAMES, 'adreno=740,dynamicDiffers');
  expect([report.status, report.queries, asked.map(({ length }) => length)]).toEqual([0, 0, [2, 1]]);
  const tiles = tilesIn(auditFrame(capture));
  expect(tiles).toMatchObject(Array(4).fill({ source: 'profile', origin: { x: -16, y: -8 } }));
  expect(tiles.map(heightOf).slice(0, 3)).toEqual([0, 48, 48].map((more) => heightOf(tiles[0]) + more));
  expect(tilesIn(planFrame(capture))).toEqual(tiles);
  expect(tilesIn(auditFrame(capture, { device: 'quest3' }))).toEqual(tiles);
  expect(tilesIn(auditFrame(capture, { device: 'quest2' }))).toMatchObject(Array(4).fill({ source: 'model' }));

  const agreement = expect.stringMatching('for 4 passes of this frame. The model of adreno740 agrees on 0 of 4');
  const [audit, one] = ['audit', 'tiles'].map((command) => tilekit([command, save, '--json']).json);
  expect([tilesIn(audit), one.tiles[0]]).toEqual([tiles, tiles[0]]);
  for (const { notes } of [audit, one]) expect(notes).toContainEqual(agreement);
});

test('it is asked with the reserve that is bound, whichever the pass states, and its heap is checked', async () => {
  const { report, capture, asked } = await saved(`open writable; memory heap size=1048576; image scene in=heap;
    image big edge=2048; repeat count=2; begin; bind heap; pass scene load; end; pass big; end; pass big dynamic; end;
 bind; pass big; end; submit`);
  // The stand-in demands more than Vulkan does, such as a reserve on every pass.
  standins.forget();
  expect(asked.flat().map(({ reserve }) => reserve)).toEqual([1_048_576, 1_048_576, 0, 1_048_576]);
  expect(auditFrame(capture).passes.flatMap(({ tiles }) => tiles)).toMatchObject(
    [1_048_576, 1_048_576, 1_048_576, 0].map((reserve) => ({ source: 'profile', ...(reserve && { reserve }) })),
  );
  expect(report.problems).toMatchObject([{ code: 'TILE_CONTENTS_LOST' }]);
});

test('a driver that has no query for dynamic rendering is still asked about render passes', async () => {
  const { capture } = await saved(PLAIN_FRAMES, 'adreno=740,null=vkGetDynamicRenderingTilePropertiesQCOM');
  const [first, , , last] = tilesIn(auditFrame(capture));
  expect([first, last]).toMatchObject(Array(2).fill({ source: 'profile', origin: { x: -16, y: -8 } }));
});

test.each([
  ['lacks the extension', 'hide=VK_QCOM_tile_properties', {}],
  ['lacks its feature', 'tilePropertiesOff', {}],
  ['gives tiles of no size', 'zeroTile', {}],
  ['is replaced', '', { device: 'quest2' }],
])('the model answers where the driver %s', async (_, options, flags) => {
  const { capture, save } = await saved(PLAIN_FRAMES, options, flags);
  expect([capture.driver, tilesIn(auditFrame(capture))[0].source]).toEqual([undefined, 'model']);
  expect(readFileSync(save, 'utf8').includes('tilekitCmdTiles')).toBe(options === 'zeroTile');
});
