// Whether a repeated question reaches the driver, by the stand-ins' own record.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { open } from '../dist/esm/index.js';
import { standinEnvironment } from '../test/support/environment.js';
import { duration, elapsedMs } from './measure.js';

const REPEATS = 100_000;
const PASS = { width: 1680, height: 1760, color: ['srgba8'], depth: 'd24s8', samples: 4, views: 2 };

/**
 * @param {string} folder
 * @returns {import('./measure.js').Row[]}
 */
export function run(folder) {
  const log = join(folder, 'calls.jsonl');
  Object.assign(process.env, standinEnvironment(), { TILEKIT_STANDIN_LOG: log });
  const calls = () => readFileSync(log, 'utf8').split('\n').length;
  const gpu = open({ xr: true, fallback: false });
  const tiles = gpu.tileProperties(PASS);
  assert.equal(gpu.xr.setTileHint(tiles).status, 'sent');
  const rows = Object.entries({
    'Repeating a query by description': () => gpu.tileProperties(PASS),
    'Repeating an unchanged hint': () => gpu.xr.setTileHint(tiles),
  }).map(([what, action]) => {
    const before = calls();
    const ms = elapsedMs(() => {
      for (let repeat = 0; repeat < REPEATS; repeat++) action();
    });
    const made = calls() - before;
    return { what, figures: duration(ms / REPEATS), result: `${made} driver calls`, target: '0', met: made === 0 };
  });
  gpu.close();
  return rows;
}
