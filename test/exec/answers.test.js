// What the layer offers, and whose answers they are.
import { describe, expect, test } from 'vitest';
import { modelDevice } from '../../lib/index.js';
import { BIN, useStandins } from '../support/harness.js';
import { LOSE, READ, SET_UP, WRITE } from './client.js';
import { useExec } from './use-exec.js';

const { exec, file } = useExec();

function tileText(device, reserve) {
  const [{ tileSize }] = modelDevice(device).tileProperties({ width: 2048, height: 2048, color: ['rgba8'], reserve });
  const size = `${tileSize.width}x${tileSize.height}x${tileSize.depth}`;
  return [`framebuffer ${size}`, `dynamic ${size}`];
}

test('it offers both extensions, with the figures of the Adreno 830', () => {
  const { status, stdout, stderr, report } = exec(`open; describe; memory heap; memory whole size=8355840;
 image a in=heap show; image b in=heap show unmade; buffer c in=heap show;
    image d samples=4 show; image big edge=2048; tiles big; tiles big reserve=8355840`);
  const { size } = modelDevice('adreno830').tileMemoryRequirements({ width: 256, height: 256, format: 'rgba8' });
  expect(tileText('adreno830', 0)).not.toEqual(tileText('adreno830', 8_355_840));
  expect(stdout.trim().split('\n')).toEqual([
    ...['features 1 1', 'properties 0 0', 'heap 8355840', 'format 0 1 1 1', 'format -11 0 0 0'],
    'tool tilekit: Models VK_QCOM_tile_properties VK_QCOM_tile_memory_heap',
    ...[`requirements ${size} 12288 1`, `requirements ${size} 12288 1`, 'requirements 12288 12288 1'],
    'requirements 0 0 0',
    ...tileText('adreno830', 0),
    ...tileText('adreno830', 8_355_840),
  ]);
  expect([status, report]).toEqual([
    0,
    {
      problems: [],
      suspicions: [],
      checked: true,
      binds: 0,
      queries: 6,
      placed: expect.any(Array),
      refused: expect.any(Array),
      notes: [expect.stringMatching('modelled on adreno830'), expect.stringMatching('size of 0: multisampled')],
    },
  ]);
  expect(stderr).toMatch(/^tilekit: Found no problems, in 0 binds of tile memory and 6 tile queries/);
});

test('the answers are those of the chosen profile, and a heap that it lacks is said to be lent', () => {
  const { stdout, report } = exec(`${SET_UP}; image big edge=2048; tiles big`, { flags: ['--fallback', 'quest2'] });
  expect(stdout.trim().split('\n')).toEqual(tileText('quest2', 0));
  expect(report.notes.join()).toMatch(/modelled on quest2.*quest2 has no tile heap/);
});

test("under it, tilekit's own commands say that the answers are modelled, and test and record nothing", () => {
  const own = (command) => JSON.parse(exec([process.execPath, BIN, ...command.split(' '), '--json']).stdout);
  expect(own('tiles')).toMatchObject({ profile: { name: 'adreno830' }, tiles: [{ source: 'model' }] });
  expect(own('check')).toMatchObject({
    passed: 0,
    failed: 0,
    checks: expect.arrayContaining([
      expect.objectContaining({ reason: expect.stringMatching('modelled as adreno830') }),
    ]),
  });
  expect(own(`profile -o ${file('profile.json')}`).error.message).toMatch('modelled as adreno830');
});

describe('over other layers', () => {
  const standins = useStandins();

  test('the picture is unharmed, and the validation layer beneath stays on and sees plain Vulkan', () => {
    const { stdout, report } = exec(`${SET_UP}; tiles scene; ${WRITE}; ${READ}; submit; print`, {
      env: standins.env('passive'),
    });
    expect(stdout).toMatch(/texel ff00(7f|80)ff\n$/);
    expect(report).toMatchObject({ problems: [], suspicions: [], binds: 1, queries: 3 });
    expect(standins.calls('vkCreateDevice')).toMatchObject([{ tileProperties: false, tileMemoryHeap: false }]);
  });

  test('where the driver has the extensions, it answers, and the layer only watches', () => {
    const { stdout, report } = exec(`open writable; describe; memory heap size=1048576; image scene in=heap; ${LOSE}`, {
      env: standins.env(),
    });
    expect(stdout).toMatch('tool tilekit: Watches\n');
    expect(stdout).not.toMatch('heap 8355840');
    expect(report).toMatchObject({ problems: [{ code: 'TILE_CONTENTS_LOST' }], binds: 2, notes: [] });
    expect(standins.calls('vkCmdBindTileMemoryQCOM')).toHaveLength(2);
    // The stand-in demands more than Vulkan does, such as a reserve on every pass.
    standins.forget();
  });

  test('a driver that lacks only the heap keeps its own tiles, and is not told of the reserve', () => {
    const env = standins.env('hide=VK_QCOM_tile_memory_heap,noHeap');
    const { stdout } = exec('open; describe; image out; tiles out reserve=12288', { env });
    expect(stdout).toMatch(/heap 8355840\n.*tool tilekit: Models VK_QCOM_tile_memory_heap\n/s);
    expect(standins.calls('vkGetDynamicRenderingTilePropertiesQCOM')).toHaveLength(1);
  });

  test("--device answers in the driver's place, and a Quest 3 has no heap", () => {
    for (const env of [standins.env(), {}]) {
      const options = { env, flags: ['--device', 'quest3'] };
      const { stdout } = exec('open heapless; describe; image big edge=2048; tiles big', options);
      expect(stdout).toMatch(/^features 1 0\n.*Models VK_QCOM_tile_properties\n/s);
      expect(stdout.trim().split('\n').slice(-2)).toEqual(tileText('quest3', 0));
      expect(exec('open', options).stderr).toMatch(/failed at vkCreateDevice.*quest3 has no tile heap/s);
    }
  });

  test("an allocation that is larger than the driver's heap is a problem, though it fails", () => {
    const { stdout, report } = exec('open writable; memory heap size=1073741824', { env: standins.env() });
    expect(stdout).toMatch('allocation -');
    expect(report.problems).toMatchObject([{ vuid: expect.stringMatching('01713') }]);
    standins.forget();
  });
});
