// `exec --plan` under Debian's programs, which have never heard of tile memory: `npm run test:platforms -- layer`.
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { execProgram } from '../../lib/index.js';
import { PLAIN, STANDINS, SYNCHRONIZATION } from '../support/environment.js';
import { scratch, spawn, tilekit } from '../support/harness.js';
import { currentValidation, manifestOf, vuids } from './validation.js';

/** For the control, in which the planner puts every image a few bytes from the start of the heap. */
const control = vi.hoisted(() => ({ on: false }));
vi.mock('../../lib/solver/solve.js', async (original) => {
  const real = await original();
  const solve = (...given) => {
    const solution = real.solve(...given);
    if (control.on) for (const block of solution.offsets.keys()) solution.offsets.set(block, 64);
    return solution;
  };
  return { ...real, solve };
});

const file = scratch();
const FRAMES = 5;
const ZINK = {
  MESA_LOADER_DRIVER_OVERRIDE: 'zink',
  GALLIUM_DRIVER: 'zink',
  LIBGL_ALWAYS_SOFTWARE: '1',
  // Debian 13's takes descriptor buffers otherwise, which hide what a shader reads.
  ZINK_DESCRIPTORS: 'lazy',
};
const glmark = (scene) => ['glmark2', '--size', '320x180', '--benchmark', scene];
const PROGRAMS = {
  'desktop of glmark2 on Zink': glmark('desktop:effect=blur'),
  'shadow of glmark2 on Zink': glmark('shadow'),
  'terrain of glmark2 on Zink': glmark('terrain'),
  "vkd3d's gears": ['vkd3d-gears'],
};

beforeAll(() => {
  const built = spawn('cc', ['-shared', '-fPIC', '-O2', 'test/platforms/still/still.c', '-o', file('still.so')]);
  expect(built).toMatchObject({ status: 0 });
});

async function run(command, { env, ...options }) {
  const still = { LD_PRELOAD: file('still.so'), STILL_FRAMES: `${FRAMES}` };
  const all = { ...process.env, ...PLAIN, ...ZINK, ...still, ...env };
  const result = await execProgram(command, { stdio: 'pipe', env: all, ...options });
  return { ...result, pictures: result.stdout.match(/picture .*/g) };
}

/** Khronos's validation, over a driver whose heap really shares its bytes, and loses them after each submit. */
function withHeap() {
  const name = 'VK_LAYER_TILEKIT_heap';
  const device_extensions = [{ name: 'VK_QCOM_tile_memory_heap', spec_version: '1' }];
  const own = manifestOf(name, `${STANDINS}/libplain_heap.so`, file, { device_extensions });
  const layers = `VK_LAYER_KHRONOS_validation:${name}`;
  return { ...SYNCHRONIZATION, VK_LAYER_PATH: `${currentValidation(file)}:${own}`, VK_INSTANCE_LAYERS: layers };
}

describe.each(Object.entries(PROGRAMS))('%s', (_, command) => {
  const plan = () => file('plain.jsonl.gz');
  let plain;
  beforeAll(async () => {
    plain = await run(command, { save: plan() });
    expect(plain).toMatchObject({ status: 0, pictures: Array(FRAMES).fill(expect.stringMatching('drawn')) });
  });

  test('draws the same pixels with no problem, and moves less', async () => {
    const placed = await run(command, { plan: plan(), save: file('placed.jsonl.gz') });
    expect(placed).toMatchObject({ status: 0, checked: true, problems: [], suspicions: [], pictures: plain.pictures });
    expect(placed.placed).not.toEqual([]);
    const { json } = tilekit(['audit', file('placed.jsonl.gz'), '--baseline', plan(), '--json']);
    expect(json.change.movedBytes).toBeLessThan(0);
  });

  test("does so in a driver's heap, where Khronos's validation finds nothing that it does not find without the plan", async () => {
    const env = withHeap();
    const placed = await run(command, { plan: plan(), env });
    expect(placed, placed.stderr).toMatchObject({ status: 0, problems: [], pictures: plain.pictures });
    expect(placed.notes.join()).not.toMatch('modelled');
    const alone = vuids(await run(command, { env }));
    expect(vuids(placed).filter((vuid) => !alone.includes(vuid))).toEqual([]);
  });
});

describe('the terrain', () => {
  const command = glmark('terrain');
  const plan = () => file('terrain.jsonl.gz');
  let plain;
  beforeAll(async () => {
    plain = await run(command, { save: plan() });
  });

  test('is spoiled by wrong offsets, which tilekit and the validation layer both catch', async () => {
    control.on = true;
    const wrong = await run(command, { plan: plan(), env: withHeap() }).finally(() =>
      Object.assign(control, { on: false }),
    );
    expect(vuids(wrong).join()).toMatch(/-(10736|12329)/);
    expect(wrong.status).toBe(1);
    expect(wrong.problems).toContainEqual(
      expect.objectContaining({ code: 'TILE_CONTENTS_LOST', message: expect.stringMatching('aliases it') }),
    );
    expect(wrong.pictures).toHaveLength(FRAMES);
    expect(wrong.pictures).not.toEqual(plain.pictures);
  });
});
