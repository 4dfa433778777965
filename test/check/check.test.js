import { describe, expect, test } from 'vitest';
import { CHECKS } from '../../lib/check/check.js';
import { junitXml, runChecks } from '../../lib/index.js';
import { refusal, tilekit, useStandins } from '../support/harness.js';

const standins = useStandins();
const EVERYTHING = 'queueSubmitBoundary,tileBufferTransfers,adreno=730';
const check = (options, only, more) => runChecks(standins.open(options, { xr: true, ...more }), { only });
const named = ({ checks }, status) => checks.filter((result) => result.status === status).map(({ name }) => name);

/** How the stand-ins misbehave to fail each check. */
const FAULTS = {
  'tile-properties-work': 'tilePropertiesOff',
  'count-within-subpasses': 'extraCount',
  'count-above-zero': 'zeroCount',
  'count-is-written-back': 'countUntouched',
  'enough-room-succeeds': 'alwaysIncomplete',
  'short-array-is-incomplete': 'neverIncomplete',
  'tiles-over-formats': 'zeroTile=formats',
  'tiles-over-samples': 'zeroTile=samples',
  'tiles-over-views': 'zeroTile=views',
  'tiles-over-subpasses': 'zeroTile=subpasses',
  'origin-covers-the-corner': 'originInside',
  'tiles-repeat': 'unstableTiles',
  'dynamic-query-agrees': 'dynamicDiffers',
  'reserve-never-gives-fewer': 'reserveGrowsTiles',
  'tile-memory-works': 'null=vkCmdBindTileMemoryQCOM',
  'heap-is-listed': 'noHeap',
  'heap-is-device-local': 'heapNotLocal',
  'whole-heap-allocates': 'failTileAllocation',
  'assured-images-are-eligible': 'tileTypeLeftOut',
  'buffers-are-eligible': 'tileTypeLeftOut',
  'requirements-are-sound': 'tinyRequirements',
  'contents-last-across-passes': 'forget=command',
  'contents-last-across-dispatches': 'forget=command',
  'contents-last-across-command-buffers': 'forget=commandBuffer',
  'contents-last-across-secondaries': 'forget=secondary',
  'secondary-inherits-binding': 'forget=command',
  'larger-binding-keeps-contents': 'forget=rebind',
  'allocations-alias': 'noAlias',
  'contents-last-across-batches': 'forget=batch',
  'buffer-transfers-work': 'forget=command',
  'hint-works': 'null=xrSetTilePropertiesHintMETA',
  'hint-is-accepted': 'fail=xrSetTilePropertiesHintMETA',
  'hint-can-be-cleared': 'failClear',
  'recommendation-is-well-formed': 'invalidWithSize',
};
const NAMES = CHECKS.map(({ name }) => name);

test('a sound driver passes every check', async () => {
  const report = await check(`${EVERYTHING},ruleGmem=2097152`, [], { fallback: false });
  expect(report.checks.filter(({ status }) => status !== 'passed')).toEqual([]);
  expect(named(report, 'passed')).toEqual(NAMES);
  // The one check that tests tilekit is the one that cannot fail a device.
  expect(NAMES.filter((name) => !(name in FAULTS))).toEqual(['model-agrees']);
});

test('what does not apply is skipped, even with the fallback off', async () => {
  const report = await check('', [], { fallback: false });
  expect([named(report, 'failed'), named(report, 'skipped')]).toEqual([
    [],
    ['model-agrees', 'contents-last-across-batches', 'buffer-transfers-work'],
  ]);
});

test.each(Object.entries(FAULTS))('%s fails under %s', async (name, fault) => {
  const { checks } = await check(`${fault},${EVERYTHING}`, [name]);
  expect(checks).toMatchObject([{ name, status: 'failed', reason: expect.stringMatching(/\w{4}/) }]);
});

describe('a sound device does not fail, even with the fallback off', () => {
  test.each([
    ['refuseClear', 'hint-can-be-cleared', 'skipped', /refuses a count of 0/],
    [
      'adreno=730,ruleGmem=500000',
      'model-agrees',
      'skipped',
      /gives \d+ of 16 exactly. That is no fault of the driver/,
    ],
    ['fail=xrGetRecommendedLayerResolutionMETA,xrResult=-30', 'recommendation', 'skipped', /XR_ERROR_TIME_INVALID/],
    ['fail=xrGetRecommendedLayerResolutionMETA,xrResult=-23', 'recommendation', 'skipped', /XR_ERROR_LAYER_INVALID/],
    ['noTileDepth', 'images-are-eligible', 'passed', /These are not: d16 \(depth, sampled\)/],
    ['nothingEligible', 'eligible', 'skipped', /specification allows/],
    ['nothingEligible', 'contents-last-across-passes', 'skipped', /not eligible/],
    ['hide=VK_EXT_fragment_density_map', 'tiles-over-views', 'passed', /^$/],
  ])('under %s, %s is %s', async (options, name, status, words) => {
    for (const fallback of [true, false]) {
      const { checks } = await check(options, [name], { fallback });
      standins.closeAll();
      expect(checks.map((result) => [result.status, result.reason ?? result.detail ?? ''])[0]).toEqual([
        status,
        expect.stringMatching(words),
      ]);
    }
  });

  test('but a runtime that fails in another way does', async () => {
    const report = await check('fail=xrGetRecommendedLayerResolutionMETA,xrResult=-2', ['recommendation']);
    expect(report.checks).toMatchObject([{ status: 'failed', reason: expect.stringMatching('RUNTIME_FAILURE') }]);
  });
});

describe('what is required', () => {
  test.each([
    ['', []],
    ['hide=VK_QCOM_tile_properties', ['require-tiles']],
    ['hide=VK_QCOM_tile_memory_heap', ['require-heap']],
    ['nothingEligible', ['require-heap']],
    ['hide=XR_META_tile_properties_hint', ['require-hint']],
  ])('under %j, %j fails', async (options, failed) => {
    const report = await runChecks(standins.open(options, { xr: true }), {
      only: ['count-above'],
      require: ['hint', 'tiles', 'heap'],
    });
    expect(named(report, 'failed')).toEqual(failed);
  });

  test('names what is missing, where otherwise nothing was tested', () => {
    const run = (more) => ({ ...tilekit(`check${more}`, { env: standins.env('passive') }) });
    expect(run('')).toMatchObject({ status: 1, stdout: expect.stringMatching(/^Nothing was tested/) });
    expect(run(' --require tiles,heap')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^2 checks failed on .*\n +FAILED +require-tiles.*\n +FAILED +require-heap/),
    });
    expect(run(' --require haep')).toMatchObject({ status: 2, stderr: expect.stringMatching(/heap/) });
  });
});

describe('what the device lacks', () => {
  test('is skipped with the reason, and the fallback is never tested in its place', async () => {
    const report = await check('passive', [], { fallback: 'adreno830' });
    expect(named(report, 'skipped')).toEqual(NAMES);
    for (const { reason } of report.checks) expect(reason).toMatch(/does not offer|No OpenXR runtime/);
  });

  test('fails with the fallback off', async () => {
    expect(named(await check('passive', [], { fallback: false }), 'failed')).toEqual(NAMES);
  });

  test('takes in the driver itself, where a named device answers', async () => {
    expect(
      named(await check('', [], { device: 'adreno830' }), 'passed').filter((name) => !/hint|recommend/.test(name)),
    ).toEqual([]);
  });
});

test('a hung GPU fails one check by timing out, and the rest are skipped', async () => {
  const { checks } = await check('hang', ['contents-last'], { timeoutMs: 50 });
  expect(checks.slice(0, 2)).toMatchObject([
    { status: 'failed', reason: expect.stringMatching('50 ms') },
    { status: 'skipped', reason: expect.stringMatching('stopped answering') },
  ]);
  standins.set('');
});

test('the hint that was there is put back', async () => {
  const gpu = standins.open('', { xr: true });
  gpu.xr.setTileHint([{ tileSize: { width: 7, height: 9 } }]);
  await runChecks(gpu, { only: ['hint'] });
  const hints = standins.calls('xrSetTilePropertiesHintMETA');
  expect(hints.length).toBeGreaterThan(2);
  expect(hints.at(-1)).toEqual(hints[0]);
});

test('a name that matches no check is refused with the nearest', async () => {
  await expect(check('', ['alocations-alias'])).rejects.toMatchObject(
    refusal('INVALID_ARGUMENT', '"allocations-alias"'),
  );
});

test("JUnit XML counts the outcomes, and keeps a driver's name as text", async () => {
  const xml = junitXml(await check('extraCount,adreno=<&"', ['count-within', 'count-above', 'model']));
  expect(xml).toMatch('tests="3" failures="1" errors="0" skipped="1"');
  expect(xml).toMatch('&#60;&#38;&#34;');
  expect(xml).toMatch(
    /classname="tilekit.required" name="count-within-subpasses"[^>]*><failure message="The count is 2/,
  );
});
