// `tilekit exec` under other people's programs: `npm run test:platforms -- layer`.
import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { tableSource } from '../../scripts/layer/table.js';
import { SET_UP, SOUND, WRITE } from '../exec/client.js';
import { checkLayouts } from '../exec/layouts.js';
import { useExec } from '../exec/use-exec.js';
import { ROOT } from '../support/environment.js';
import { spawn, tilekit } from '../support/harness.js';
import { currentValidation, vuids } from './validation.js';

const { exec, file } = useExec();

const angle = (version) => ({
  LD_LIBRARY_PATH: `${ROOT}out/angle-${version}`,
  VK_ICD_FILENAMES: `${ROOT}out/angle-${version}/vk_swiftshader_icd.json`,
});
const SCENES = ['depth', 'two-depths', 'stencil', 'blit', 'multisampling', 'submits'];

beforeAll(() => {
  const libraries = ['-L', angle(149).LD_LIBRARY_PATH, '-lEGL', '-lGLESv2'];
  expect(spawn('cc', ['test/platforms/angle/scenes.c', ...libraries, '-o', file('scenes')])).toMatchObject({
    status: 0,
  });
});

test('ANGLE 148 is caught loading depth that another buffer overwrote, and audit finds the same in its saved calls', () => {
  const saved = file('angle.jsonl.gz');
  const { status, report } = exec([file('scenes'), 'two-depths'], { env: angle(148), flags: ['--save', saved] });
  expect(status).toBe(1);
  expect(report.problems).toContainEqual(expect.objectContaining({ code: 'TILE_CONTENTS_LOST' }));
  const audit = tilekit(['audit', saved, '--json']);
  expect([audit.status, audit.json.problems]).toEqual([1, report.problems]);
});

test.each(SCENES)('ANGLE 149 uses the heap without a problem, and draws the same pixels: %s', (scene) => {
  const { status, stdout, report } = exec([file('scenes'), scene], { env: angle(149) });
  expect(report).toMatchObject({ problems: [], suspicions: [] });
  expect(report.binds).toBeGreaterThan(0);
  expect([status, stdout]).toEqual([0, spawn(file('scenes'), [scene], { env: angle(149) }).stdout]);
});

test('vulkaninfo lists both extensions and the heap', () => {
  const { status, stdout, report } = exec(['vulkaninfo']);
  // It uses neither, so there is nothing to check.
  expect([status, report.checked, report.problems]).toEqual([1, false, []]);
  expect(stdout).toMatch(/Device Extensions.*tile_memory_heap +: extension revision 1\s+VK_QCOM_tile_properties/s);
  expect(stdout).toMatch(/size += 8355840/);
});

test('vkcube runs, and its saved calls are a frame that verifies', () => {
  const saved = file('cube.jsonl');
  expect(exec(['vkcube', '--c', '5'], { flags: ['--save', saved] })).toMatchObject({
    status: 0,
    report: { problems: [] },
  });
  expect(tilekit(['run', saved, '--fallback', 'adreno830', '--json']).json.verified).toBe(true);
});

describe("Khronos's current validation layer, above ours", () => {
  const env = {};
  beforeAll(() => {
    Object.assign(env, {
      VK_LAYER_PATH: currentValidation(file),
      VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation:VK_LAYER_TILEKIT_fallback',
    });
  });

  test('knows the extension, and sees the program before ours does', () => {
    expect(vuids(exec('open; memory plain ordinary; begin; bind plain; submit', { env }))).toContain(
      'VUID-VkTileMemoryBindInfoQCOM-memory-10726',
    );
  });

  test('finds no fault under our client', () => {
    const result = exec(`open; describe; ${SOUND}`, { env });
    expect([result.status, vuids(result)]).toEqual([0, []]);
  });

  test("leaves a secondary's inherited binding for ours to judge", () => {
    const script = (memory) =>
      `${SET_UP}; memory small size=12288; ${WRITE}; set scene; pass out secondaries; secondary ${memory}; draw; execute; end; submit`;
    expect(exec(script('heap'), { env })).toMatchObject({ status: 0, report: { problems: [], suspicions: [] } });
    expect(exec(script('small'), { env }).report.problems[0].vuid).toMatch('10724');
  });

  test.each(SCENES)('finds none under ANGLE 149 that it does not find without ours: %s', (scene) => {
    const result = exec([file('scenes'), scene], { env: { ...angle(149), ...env } });
    const alone = { ...angle(149), ...env, VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation' };
    expect(result.report.binds).toBeGreaterThan(0);
    expect(vuids(result)).toEqual(vuids(spawn(file('scenes'), [scene], { env: alone })));
  });
});

describe("with Debian 13's headers and registry", () => {
  const root = `${ROOT}out/layer-headers/usr`;
  const needHeaders = (context) =>
    context.skip(Boolean(process.env.TILEKIT_NO_NEW_HEADERS), process.env.TILEKIT_NO_NEW_HEADERS);

  test('the table is what the generator makes, and the compiler agrees with every layout', (context) => {
    needHeaders(context);
    const table = readFileSync(`${ROOT}lib/exec/wire/registry-table.ts`, 'utf8');
    expect(tableSource(readFileSync(`${root}/share/vulkan/registry/vk.xml`, 'utf8'))).toBe(table);
    expect(checkLayouts(`${root}/include`, file).errors).toBe('');
  });

  test('the layer compiles', (context) => {
    needHeaders(context);
    const sources = readdirSync(`${ROOT}native/layer`).flatMap((name) =>
      name.endsWith('.cc') ? `native/layer/${name}` : [],
    );
    const flags = ['-std=c++17', '-fsyntax-only', '-Wall', '-Wextra', '-Inative', '-isystem', `${root}/include`];
    expect(spawn('c++', [...flags, ...sources])).toMatchObject({ status: 0, stderr: '' });
  });
});
