import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/environment.js';
import { lacksProgram, needs, scratch, spawn, tilekit, useStandins } from '../support/harness.js';

const standins = useStandins();
const file = scratch();
const FRAME = 'examples/frames/deferred.jsonc';
const anything = expect.anything();

describe('tiles', () => {
  test("gives a Quest 2's published grid", () => {
    const command = 'tiles --device quest2 --size 1440x1584 --color rgba8 --depth d24s8 --samples 4 --views 2';
    expect(tilekit(command).stdout).toMatch(/135 tiles of 96×176.*modelled as quest2/s);
    expect(tilekit(`${command} --json`).json).toMatchObject({
      tiles: [
        {
          tileSize: { width: 96, height: 176 },
          source: 'model',
          grid: { columns: 15, rows: 9, count: 135, partial: 0, waste: 0 },
        },
      ],
      suggestions: [{ width: anything, height: anything, tileSize: anything, count: anything }],
    });
  });

  test("defaults to a headset's eye buffer, which --scale multiplies", () => {
    expect(tilekit('tiles --device quest3 --scale 1.5 --json').json.pass).toMatchObject({ width: 2520, height: 2640 });
  });

  test('checks each suggestion with the driver', () => {
    const { suggestions } = tilekit('tiles --size 1000x900 --color rgba8 --samples 4 --json', {
      env: standins.env(),
    }).json;
    const answered = standins.calls('vkGetFramebufferTilePropertiesQCOM').map(({ tiles }) => tiles[0].tileSize);
    expect(suggestions.length).toBeGreaterThan(0);
    for (const { tileSize, source } of suggestions)
      expect([source, answered]).toEqual(['driver', expect.arrayContaining([tileSize])]);
  });

  test('says what it could not take into account', () => {
    expect(tilekit('tiles --device quest3 --reserve 2MiB').stdout).toMatch('reserve changes nothing');
    const env = standins.env('hide=VK_EXT_fragment_density_map');
    expect(tilekit('tiles --foveated --json', { env }).json.tiles).toMatchObject([
      { source: 'model', reason: expect.stringMatching(/density.map/i) },
    ]);
  });

  test('writes a density map as bytes, one layer a view', () => {
    const { densityMap } = tilekit([
      'tiles',
      '--device',
      'quest3',
      '--foveation',
      'high',
      '--center',
      '0.6,0.5',
      '0.4,0.5',
      '--density-map',
      file('map.rg8'),
      '--json',
    ]).json;
    expect([readFileSync(file('map.rg8')).length, densityMap.layers]).toEqual([53 * 55 * 2 * 2, 2]);
  });

  describe('--cpp', () => {
    needs(lacksProgram('g++'));
    test("prints an initializer that compiles, with the driver's values", () => {
      const { cpp, tiles } = tilekit('tiles --cpp --json', { env: standins.env() }).json;
      const main =
        'int main() { const auto& tile = *kTileHint.properties; std::printf("%d %d", tile.tileDimensions.height, tile.origin.x); }';
      const source = file('hint.cc', `#include <cstdio>\n#include "openxr/declarations.h"\n${cpp}\n${main}\n`);
      expect(spawn('g++', ['-std=c++17', '-Wall', '-Inative', source, '-o', file('hint')]).stderr).toBe('');
      expect(spawn(file('hint'), []).stdout).toBe(`${tiles[0].tileSize.height} ${tiles[0].origin.x}`);
    });
  });
});

describe('run', () => {
  test('verifies on lavapipe, with nothing on stderr', () => {
    const { status, stderr, json } = tilekit('run --fallback adreno830 --json');
    expect([status, stderr]).toEqual([0, '']);
    expect(json).toMatchObject({
      executed: true,
      verified: true,
      optimal: true,
      upperBound: json.savedBytes,
      tileMemory: { source: 'emulated' },
      hint: { status: 'skipped' },
    });
  });

  test("makes all three calls under the stand-ins, and the hint is the driver's tiles", () => {
    const { json } = tilekit('run --fallback adreno830 --json', { env: standins.env() });
    expect(json).toMatchObject({ verified: true, tileMemory: { source: 'driver' }, hint: { status: 'sent' } });
    const [{ tiles }] = standins.calls('xrSetTilePropertiesHintMETA');
    const main = json.passes.find((pass) => pass.main);
    expect(main.tiles).toMatchObject(tiles);
    expect(standins.calls('vkGetFramebufferTilePropertiesQCOM').map((call) => call.tiles)).toContainEqual(tiles);
    expect(standins.calls('vkCmdBindTileMemoryQCOM').map(({ bytes }) => bytes)).toContain(main.tiles[0].reserve);
  });

  test.each([
    ['forget=command', 'NOT verified'],
    ['fail=vkQueueSubmit,result=-4', 'device was lost'],
  ])('exits 1 under %s', (options, message) => {
    const { status, stdout, stderr } = tilekit('run', { env: standins.env(options) });
    expect([status, stdout + stderr]).toEqual([1, expect.stringMatching(message)]);
  });
});

describe.each([
  ['no Vulkan driver', { VK_ICD_FILENAMES: '/nonexistent.json' }, 'mesa-vulkan-drivers'],
  ['no Vulkan loader', { TILEKIT_VULKAN_LOADER: 'libabsent.so' }, 'libvulkan1'],
  ['no addon', { TILEKIT_ADDON: '/nonexistent.node' }, 'TILEKIT_ADDON'],
])('with %s', (_, env, remedy) => {
  const quiet = (command, status = 0) => {
    const result = tilekit(`${command} --json`, { env });
    expect([result.status, result.stderr]).toEqual([status, '']);
    return result.json;
  };

  test('tiles and plan still answer, and run and doctor say how to mend it', () => {
    expect(quiet('tiles').tiles[0].source).toBe('model');
    expect(quiet(`plan ${FRAME} --fallback adreno830`).savedBytes).toBeGreaterThan(0);
    expect(quiet('run', 1)).toMatchObject({ executed: false, verified: false, problem: expect.stringMatching(remedy) });
    expect(quiet('doctor').support.execution.reason).toMatch(remedy);
  });

  test.each(['tiles', 'run', 'check'])('%s fails under --no-fallback', (command) => {
    expect(tilekit(`${command} --no-fallback`, { env }).status).toBe(1);
  });
});

test('check reports as JSON and JUnit, and a failure is exit status 1', () => {
  const { status, json } = tilekit(['check', '--only', 'count', '--json', '--junit', file('check.xml')], {
    env: standins.env('extraCount'),
  });
  expect([status, json.checks[0]]).toMatchObject([1, { name: 'count-within-subpasses', status: 'failed' }]);
  expect(readFileSync(file('check.xml'), 'utf8')).toMatch('failures="1"');
});

test('trace reads a pipe as it reads a file', () => {
  const { json } = tilekit('trace - --json', { input: readFileSync(`${ROOT}/examples/trace.txt`) });
  expect([json, json.surfaces[1].medianMs]).toEqual([tilekit('trace examples/trace.txt --json').json, 8.04]);
});
