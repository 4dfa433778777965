import { spawn as start } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { adviseTiles, modelDevice, open, recordProfile } from '../../lib/index.js';
import { SAVED_AS } from '../support/encodings.js';
import { ROOT } from '../support/environment.js';
import { BIN, refusal, scratch, thrown, tilekit, useStandins } from '../support/harness.js';

const standins = useStandins();
const file = scratch();
const STORED = `${ROOT}/test/data/profile-v1.json`;
/** The first test puts the whole sweep through the validation layer, which is most of a capture's time. */
const UNVALIDATED = { validation: false };
const stored = () => JSON.parse(readFileSync(STORED, 'utf8'));

test("captured passes are answered exactly, and others from the model with the driver's heap", async () => {
  const gpu = standins.open();
  const own = { width: 777, height: 555, color: ['rgba8', 'r8'], subpasses: 2 };
  const { profile, agreement } = await recordProfile(gpu, { passes: [own] });
  const device = modelDevice(JSON.parse(JSON.stringify(profile)));
  for (const { pass } of profile.passes)
    expect(device.tileProperties(pass)).toEqual(
      gpu.tileProperties(pass).map((tile) => ({ ...tile, source: 'profile' })),
    );
  expect(device.tileProperties(own)).toHaveLength(2);
  expect(device.tileProperties({ ...own, width: 778 })).toMatchObject([{ source: 'model' }]);
  expect(device.tileHeap).toEqual({ ...gpu.tileHeap, source: 'emulated' });
  expect([profile.driver, agreement.builtIn]).toEqual([gpu.driver, 0]);
  for (const key of ['width', 'color', 'samples', 'views', 'reserve', 'resolve', 'discard', 'foveated'])
    expect(new Set(profile.passes.map(({ pass }) => `${pass[key]}`)).size).toBeGreaterThan(1);
});

test('the command shows progress, reports agreement and fits the limits of a driver that follows the rule', () => {
  const { json, stderr } = tilekit(['profile', '-o', file('fitted.json'), '--json'], {
    env: standins.env('ruleGmem=1500000', UNVALIDATED),
  });
  expect(stderr).toMatch(/\[#+\] Recording \d+ passes/);
  expect(json.limits.gmem / 1_500_000).toBeCloseTo(1, 1);
  // That driver takes no notice of a reserve, and has its own way with foveation and with Godot's pass.
  const { passes } = JSON.parse(readFileSync(file('fitted.json'), 'utf8'));
  expect(json.agreement.total).toBe(passes.length);
  expect(json.agreement.fitted).toBeGreaterThanOrEqual(
    passes.filter(({ pass }) => !pass.reserve && !pass.foveated && !pass.attachments).length,
  );
  const ask = (size) =>
    tilekit(['tiles', '--device', file('fitted.json'), '--size', size, '--json']).json.tiles[0].source;
  expect([ask('1680x1760'), ask('1681x1760')]).toEqual(['profile', 'model']);
  expect(tilekit(['tiles', '--device', file('fitted.json'), '--size', '1680x1760']).stdout).toMatch(
    /recorded from.*\n\nBetter sizes\n.*modelled as/,
  );
});

test('where the model misses a captured pass, it suggests nothing in its place', () => {
  const [{ pass }] = stored().passes;
  expect(adviseTiles(pass, { device: stored(), ladder: { min: 0.9, max: 1.1 } })).toMatchObject({
    suggestions: [],
    ladder: [],
    notes: [expect.stringMatching('misses')],
  });
});

test.each([
  ['passive', {}],
  ['', { device: 'quest3' }],
  ['zeroCount', {}],
])("the model's own answers are never recorded: %j %j", async (options, more) => {
  await expect(recordProfile(standins.open(options, more))).rejects.toMatchObject({
    name: 'TileKitError',
    message: expect.stringMatching('to record'),
  });
});

test.each(['SIGINT', 'SIGKILL'])('%s leaves an earlier file whole, and nothing beside it', async (signal) => {
  const sizes = Array.from({ length: 10 }, (_, index) => `${1000 + index}x1000`);
  const env = { ...process.env, ...standins.env('', UNVALIDATED), TILEKIT_STANDIN_LOG: '' };
  const child = start(process.execPath, [BIN, 'profile', '-o', file('earlier.json', 'earlier'), '--size', ...sizes], {
    env,
  });
  await once(child.stderr, 'data');
  child.kill(signal);
  expect(await once(child, 'exit')).toEqual([null, signal]);
  expect([
    readFileSync(file('earlier.json'), 'utf8'),
    readdirSync(file()).filter((name) => name.startsWith('earlier')),
  ]).toEqual(['earlier', ['earlier.json']]);
});

test.each(Object.keys(SAVED_AS))('a stored profile of version 1 opens whole, saved with %s', (form) => {
  const gpu = standins.keep(open({ device: file('saved.json', SAVED_AS[form](readFileSync(STORED, 'utf8'))) }));
  const { passes, limits, heap } = stored();
  for (const { pass, tiles } of passes)
    expect(gpu.tileProperties(pass)).toMatchObject(tiles.map((tile) => ({ ...tile, source: 'profile' })));
  expect(gpu.profile).toMatchObject({ ...limits, heap });
});

test.each([
  [{ version: 2 }, 'later tilekit'],
  [{ version: '1' }, 'version must be a whole number'],
  [
    {
      memory: {
        admits: { layers: 1 },
        padding: { width: 1, height: 1, rowBytes: 1 },
        sizes: [{ resource: { bytes: 0 } }],
      },
    },
    'memory.sizes\\[0\\].resource: bytes',
  ],
  [{ format: undefined }, 'not a recorded profile'],
  [{ limits: {} }, 'damaged.*tileAlignment'],
  [{ memory: { admits: {}, padding: {} } }, 'damaged.*memory.admits.layers'],
  [{ passes: [{ pass: {}, tiles: [] }] }, 'damaged.*passes\\[0\\]'],
])('a profile with %j is refused with the cause', (change, message) => {
  expect(thrown(() => modelDevice({ ...stored(), ...change }))).toMatchObject(refusal('INVALID_FILE', message));
});

test('--for names the pass of the frame that the driver could not build, and why', () => {
  const resources = {
    wide: { size: [40_000, 8], format: 'rgba8' },
    out: { size: [64, 64], format: 'rgba8', external: true },
  };
  const passes = [
    { name: 'too wide', color: ['wide'] },
    { name: 'fine', reads: ['wide'], color: ['out'] },
  ];
  const frame = file('wide.json', JSON.stringify({ version: 1, resources, passes }));
  const { stdout } = tilekit(['profile', '--for', frame, '-o', file('wide-profile.json')], {
    env: standins.env('', UNVALIDATED),
  });
  expect(stdout).toMatch(/can only model them\n +too wide +.*40000.*\n$/);
});
