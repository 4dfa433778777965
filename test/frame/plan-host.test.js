// The example host that renders from a plan's header, on the stand-in driver.
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { planFrame, readFrame } from '../../lib/index.js';
import { planAsCpp } from '../../lib/report/cpp/plan.js';
import { compile } from '../support/cpp.js';
import { ROOT } from '../support/environment.js';
import { lacksProgram, needs, scratch, spawn, tilekit, useStandins } from '../support/harness.js';

const file = scratch();
const standins = useStandins();
const missing = lacksProgram('g++') || lacksProgram('glslangValidator');
needs(missing);

const HOST = 'examples/host';
const PARTS = ['plan_device', 'plan_painter'];
const deferred = readFrame(`${ROOT}/examples/frames/deferred.jsonc`);

beforeAll(() => {
  if (missing) return;
  for (const part of PARTS) compile('-Inative', '-c', `${HOST}/${part}.cc`, '-o', file(`${part}.o`));
  for (const shader of ['plan_cover.vert', 'plan_pattern.frag', 'plan_show.frag'])
    expect(spawn('glslangValidator', ['-V', `${HOST}/${shader}`, '-o', file(`${shader}.spv`)]).status).toBe(0);
});

function buildHost(header, name = 'host') {
  const sources = [`${HOST}/plan_main.cc`, ...PARTS.map((part) => file(`${part}.o`))];
  compile('-Inative', `-DPLAN_HEADER="${file('plan.h', header)}"`, ...sources, '-lvulkan', '-o', file(name));
  return file(name);
}

const runHost = (host, scale = 1) => spawn(host, [file(), `${scale}`], { env: standins.env() });
const placedIn = (stdout) => [...stdout.matchAll(/^(\w+): .*at offset/gm)].map(([, name]) => name);

test("renders from a header that was planned on its driver, binding what the plan's JSON says", () => {
  const { cpp, passes, resources, estimated } = tilekit('plan example:post-processing --cpp --json', {
    env: standins.env(),
  }).json;
  standins.forget();
  const { status, stdout, stderr } = runHost(buildHost(cpp));
  expect([status, stderr, estimated]).toEqual([0, '', false]);
  const images = Object.keys(resources).filter((name) => resources[name].description?.format);
  expect(images.length).toBeGreaterThan(3);
  for (const name of images) expect(stdout).toContain(`${name}: the same as in ordinary memory; at offset`);
  expect(standins.calls('vkCmdBindTileMemoryQCOM').map(({ bytes }) => bytes)).toEqual(
    passes.map(({ reserve }) => reserve),
  );
});

test('sees in its pictures that two images overlap', () => {
  const header = planAsCpp(planFrame(deferred, { device: standins.open() }));
  const { status, stdout } = runHost(buildHost(header.replace('return a.lastPass <', 'return true || a.lastPass <')));
  expect([status, stdout]).toEqual([1, expect.stringContaining('DIFFERENT')]);
});

describe('one header, planned for an Adreno 830,', () => {
  const ALL = ['albedo', 'normal', 'depth', 'lit', 'bloom'];
  let host;
  beforeAll(() => {
    if (!missing) host = buildHost(planAsCpp(planFrame(deferred, { device: 'adreno830' })), 'deferred');
  });

  test.each([
    [0.3, ALL],
    [1.2, ['depth', 'lit', 'bloom']],
  ])('holds at %d times its resolution, on a driver with another alignment', (scale, placed) => {
    const { status, stdout, stderr } = runHost(host, scale);
    expect([status, stderr, placedIn(stdout)]).toEqual([0, '', placed]);
  });

  test('leaves out everything where the driver takes nothing', () => {
    const { status, stdout } = spawn(host, [file(), '0.3'], { env: standins.env('nothingEligible') });
    expect([status, placedIn(stdout)]).toEqual([0, []]);
  });

  test.each([
    ['adreno830', 1, ALL],
    ['adreno830', 1.05, ['normal', 'depth', 'lit', 'bloom']],
    ['adreno840', 0.9, ALL],
  ])('breaks no rule under exec as %s, at %d times its resolution', (device, scale, placed) => {
    const { status, stdout } = tilekit(['exec', '--device', device, '--', host, file(), `${scale}`]);
    expect([status, placedIn(stdout)]).toEqual([0, placed]);
  });
});

test('the header that it ships with is what the command writes', () => {
  const { stdout } = tilekit('plan example:deferred --device adreno830 --cpp');
  expect(readFileSync(`${ROOT}/${HOST}/plan_deferred.h`, 'utf8')).toBe(stdout);
});
