// `exec --plan` in a client that has never heard of tile memory.
import { beforeAll, describe, expect, test } from 'vitest';
import { execProgram, planFrame, readCapture } from '../../lib/index.js';
import { PLAIN, ROOT } from '../support/environment.js';
import { useStandins } from '../support/harness.js';
import { CLIENT, SET_UP, WRITE } from './client.js';
import { useExec } from './use-exec.js';

const { exec, file, shaders } = useExec();

const run = (script, { env, ...options } = {}) =>
  execProgram([CLIENT, script], { stdio: 'pipe', env: { ...process.env, ...PLAIN, ...shaders, ...env }, ...options });

async function saved(script, name = 'calls.jsonl') {
  expect(await run(script, { save: file(name) })).toMatchObject({ status: 0 });
  return file(name);
}

/** With transfer usage and a mutable format just in case, as engines have them. `spare` is like the others, and unused. */
const images = (names, more = '') => names.map((name) => `image ${name} usage=0x3 ${more}`).join('; ');
const OPEN = `open plain; ${images(['spare', 'first', 'second'], 'listed')}; image third usage=0x3 flags=0x8`;
/** Each pass reads the one before, so `first` and `third` may share a range. */
const FRAME = `begin; pass first imageless; end; set first; pass second secondaries; secondary; draw; execute; end;
  set second; pass third dynamic; draw; end; set third; dispatch`;
const SCRIPT = `${OPEN}; repeat count=3; ${FRAME}; submit; print`;

const names = (list) => list.map(({ name }) => name).sort();
const ALL = ['first', 'second', 'third'];
const PIXELS = /^(texel ff00(7f|80)ff\n){3}$/;

let plan;
beforeAll(async () => {
  if (shaders.CLIENT_SHADERS) plan = await saved(SCRIPT, 'plain.jsonl.gz');
});

test('the images that `plan` chooses go where it says, and the saved calls show that', async () => {
  const result = await run(SCRIPT, { plan, save: file('placed.jsonl') });
  const { resources } = planFrame(readCapture(plan), { device: 'adreno830' });
  expect(result).toMatchObject({ status: 0, checked: true, problems: [], suspicions: [], refused: [] });
  expect(result.stdout).toMatch(PIXELS);
  expect(result.notes.join()).not.toMatch('used nothing');
  expect(result.placed).toMatchObject(
    ALL.map((name) => ({ name, offset: resources[name].offset, size: resources[name].size })),
  );
  expect(readCapture(file('placed.jsonl')).frame.resources.second.inTileMemory).toBe(true);
  await expect(run(SCRIPT, { plan: file('placed.jsonl') })).rejects.toThrow('already has resources in tile memory');
});

test('an image that is not found again stays in ordinary memory, and the command lists both kinds', () => {
  const { status, stderr, report } = exec(SCRIPT.replace('flags=0x8', 'edge=300'), { flags: ['--plan', plan] });
  expect([status, names(report.placed)]).toEqual([0, ['first', 'second']]);
  expect(report.refused).toMatchObject([{ name: 'third', reason: expect.stringMatching('not found again') }]);
  expect(stderr).toMatch(/In tile memory: "first".*"second".*Not in tile memory: "third"/s);
});

test("an image with another chain, as a runtime's has, does not take the place of its like", async () => {
  const script = SCRIPT.replace('open plain;', 'open plain; image eye usage=0x3 flags=0x8 external;');
  expect(names((await run(script, { plan })).placed)).toEqual(ALL);
});

test('a run that goes on with other images says how much of it did not try the plan', async () => {
  const { notes } = await run(`${OPEN}; ${FRAME}; submit; repeat count=12; begin; pass spare; end; submit`, { plan });
  expect(notes.join()).toMatch("The last 12 of the run's 13 submits used nothing that was placed");
});

test('one that does not fit is refused too', async () => {
  const script = `open plain; ${images(['a', 'b'], 'edge=1100')}; begin; pass a; end; pass b; end; set a; dispatch; set b; dispatch; submit`;
  const { status, placed, refused } = await run(script, { plan: await saved(script) });
  expect([status, placed.length, refused]).toMatchObject([0, 1, [{ reason: expect.stringMatching('not fit') }]]);
});

test.each([
  ['a program that makes other images', { script: 'open plain; image other' }, /not found again/],
  ['a device with no heap', { device: 'quest3' }, /no device that has a tile heap/],
])('with nothing placed the run fails: %s', async (_, { script = SCRIPT, ...options }, reason) => {
  const result = await run(script, { plan, save: file('unplaced.jsonl'), ...options });
  expect(result).toMatchObject({
    status: 1,
    placed: [],
    refused: ALL.map(() => ({ reason: expect.stringMatching(reason) })),
  });
  expect(result.notes.join()).toMatch('Nothing was placed');
});

test.each([
  ['a copy from an image that lost its transfer usage', 'copy third; submit', /copy from "third".*TRANSFER_SRC/],
  ['a read in a later batch', 'submit; begin; set third; dispatch; submit', /"third".*batch ended/],
  ['a read after another has taken the range', 'set first; dispatch; submit', /"first".*overwritten/],
])('a use that the plan did not foresee is a problem: %s', async (_, rest, message) => {
  const heap = await saved(SCRIPT.replaceAll('usage=0x3', 'usage=0x3 edge=1000'));
  const script = `${OPEN}; ${FRAME}; ${rest}`.replaceAll('usage=0x3', 'usage=0x3 edge=1000');
  expect(await run(script, { plan: heap })).toMatchObject({
    status: 1,
    problems: [{ message: expect.stringMatching(message) }],
  });
});

test('an image that the saved calls copy, though only once, keeps its usage and its memory', async () => {
  const script = `${OPEN}; begin; pass second; end; copy second; submit; repeat count=3; ${FRAME}; submit`;
  const { status, problems, placed } = await run(script, { plan: await saved(script) });
  expect([status, problems, names(placed)]).toEqual([0, [], ['first', 'third']]);
});

test('what is no saved calls is refused before the program starts', async () => {
  await expect(run(`${SET_UP}; ${WRITE}`, { plan: file('missing.jsonl') })).rejects.toThrow('missing.jsonl');
  await expect(run(SCRIPT, { plan: file('empty.jsonl', '') })).rejects.toThrow('empty');
  await expect(run(SCRIPT, { plan: `${ROOT}examples/frames/bloom.jsonc` })).rejects.toThrow(/bloom.*exec --save/);
});

describe('on a driver that has the heap', () => {
  // It shares the bytes of a range, scrambles what is discarded, and has the validation layer beneath it.
  const standins = useStandins();

  test("the sizes are the driver's, and the picture is the same", async () => {
    const own = await run('open writable; image like show', { env: standins.env() });
    standins.forget();
    const result = await run(SCRIPT, { plan, env: standins.env() });
    const [, size, alignment] = /requirements (\d+) (\d+)/.exec(own.stdout).map(Number);
    expect(result).toMatchObject({ status: 0, problems: [], suspicions: [], refused: [] });
    expect(result.stdout).toMatch(PIXELS);
    expect(result.placed.map((each) => [each.size, each.offset % alignment])).toEqual(ALL.map(() => [size, 0]));
    expect(result.notes.join()).not.toMatch('modelled');
  });

  test("no two images share a range, since the program's own transitions of one would spoil the other", async () => {
    // The heap holds two of them.
    const frame = FRAME.replace('set third;', 'transition first; set third;');
    const script = `open plain; ${images(ALL, 'edge=800')}; repeat count=3; ${frame}; submit; print`;
    const { status, stdout, suspicions, placed, refused } = await run(script, {
      plan: await saved(script),
      env: standins.env(),
    });
    expect(stdout).toMatch(PIXELS);
    expect([status, suspicions, refused]).toMatchObject([0, [], [{ reason: expect.stringMatching('share a range') }]]);
    expect(placed.map(({ offset }) => offset).sort()).toEqual([0, placed[0].size]);
  });

  test('an image that loses its transient usage is still offered the lazy memory that the program demands', async () => {
    const script = 'open plain; image a transient; repeat count=3; begin; pass a; end; pass a load; end; submit';
    const plan = await saved(script);
    for (const env of [{}, standins.env()])
      expect(await run(script, { plan, env })).toMatchObject({ status: 0, placed: [{ name: 'a' }] });
  });

  test("an image that lasts from one batch to the next is placed only under the driver's queueSubmitBoundary", async () => {
    const script =
      'open plain; image a; repeat count=3; begin; pass a; end; begin; set a; dispatch; submit apart; print';
    const plan = await saved(script);
    const lasting = await run(script, { plan, env: standins.env('queueSubmitBoundary') });
    expect(lasting).toMatchObject({ status: 0, problems: [], placed: [{ name: 'a' }] });
    expect(lasting.stdout).toMatch(PIXELS);
    const { status, placed, notes } = await run(script, { plan, env: standins.env() });
    expect([status, placed, notes.join()]).toEqual([1, [], expect.stringMatching('which submits to merge')]);
  });

  test.each([
    ['nothingEligible', /size in tile memory is 0/],
    ['failTileAllocation', /would not allocate/],
    ['tileMemoryHeapOff', /no device that has a tile heap/],
  ])('with %s, the program runs in ordinary memory and the run fails', async (option, reason) => {
    const { status, stdout, refused } = await run(SCRIPT, { plan, env: standins.env(option) });
    expect([status, names(refused)]).toEqual([1, ALL]);
    expect(refused[0].reason).toMatch(reason);
    expect(stdout).toMatch(PIXELS);
  });
});
