// The audit's promise, tried on a GPU: follow every certain finding, and the picture is the same. Every frame
// also runs under Khronos's validation, with its checks of synchronization.
import { expect, test } from 'vitest';
import { frameGraph } from '../../lib/frame/parse/parse.js';
import { Gpu } from '../../lib/gpu/gpu.js';
import { auditFrame, planFrame } from '../../lib/pure.js';
import { Execution } from '../../lib/run/execute/execution.js';
import { verify } from '../../lib/run/pixels/verify.js';
import { fitToDevice } from '../../lib/run/prepare/substitutes.js';
import { SYNCHRONIZATION } from '../support/environment.js';
import { useStandins } from '../support/harness.js';
import { followAdvice, KINDS } from './follow-advice.js';
import { executeScrambled } from './scrambled.js';
import { wastefulFrame, wastefulRun } from './wasteful-frames.js';

Object.assign(process.env, SYNCHRONIZATION);
const standins = useStandins();
const FRAMES = Number(process.env.TILEKIT_AUDIT_FRAMES ?? 60);

/** The frame's external results. Whatever it discards or leaves undefined is filled with junk that depends on `seed`. */
async function picture(gpu, frame, sparse, seed) {
  const nameOf = (pass, subpass) => (frame.passes[pass].subpasses?.[subpass] ?? frame.passes[pass]).name;
  const results = await executeScrambled(gpu, frame, {
    seed,
    seedOf: (...at) => Number(nameOf(...at)),
    sparseOf: (...at) => sparse.has(nameOf(...at)),
  });
  return Object.fromEntries([...results].map(([name, bytes]) => [name, Buffer.from(bytes).toString('hex')]));
}

const DISCARD = 'Set its store op to DONT_CARE.';
const certainIn = (frame) => auditFrame(frame).findings.filter(({ certain }) => certain);
/** The others are judged as if the findings about later passes, or those that they name, had been followed. */
const standsAlone = ({ after, advice }) => !after && !advice.includes('where nothing comes of it');
/** A frame file cannot hold a dead pass that reads what nothing writes any more, though Vulkan allows one. */
function canBeWritten(frame) {
  try {
    return Boolean(frameGraph(frame));
  } catch (error) {
    if (!error.message.includes('before it is written')) throw error;
    return false;
  }
}
const traffic = ({ passes }) =>
  passes
    .flatMap(({ uses }) => uses)
    .reduce((total, use) => total + use.loadedBytes + use.storedBytes + use.readBytes + use.writtenBytes, 0);

test('the validation layer checks synchronization', () => {
  expect(standins.validationEnables()).toMatch('SYNCHRONIZATION_VALIDATION');
});

test('following every certain finding in seeded frames leaves their pictures as they were', async () => {
  const gpu = standins.open('passive');
  const seen = new Set();
  for (let seed = 1; seed <= FRAMES; seed++) {
    const { frame, sparse } = wastefulFrame(seed);
    const findings = certainIn(frame);
    for (const { kind, aspect, resource } of findings) for (const each of [kind, aspect, resource]) seen.add(each);
    const mended = followAdvice(frame, findings);
    expect(await picture(gpu, mended, sparse, 2), `seed ${seed}`).toEqual(await picture(gpu, frame, sparse, 1));
  }
  expect([...KINDS, 'depth', 'stencil', 'twin'].filter((each) => !seen.has(each))).toEqual([]);
});

test('so does following any one of them, with only those that it names', async () => {
  const gpu = standins.open('passive');
  for (let seed = 1; seed <= FRAMES / 4; seed++) {
    const { frame, sparse } = wastefulFrame(seed);
    const [findings, before] = [certainIn(frame), await picture(gpu, frame, sparse, 1)];
    for (const finding of findings) {
      const named = findings.filter((other) => other === finding || finding.after?.includes(other.position));
      const mended = followAdvice(frame, named);
      if (canBeWritten(mended))
        expect(await picture(gpu, mended, sparse, 2), `seed ${seed}: ${finding.advice}`).toEqual(before);
    }
  }
});

const othersOf = ({ otherFrames }) => otherFrames.map(({ resources, passes }) => ({ version: 1, resources, passes }));

test('so does following them in the other frames of a run, which take some certainty away', async () => {
  const gpu = standins.open('passive');
  let [followed, spoiled] = [0, 0];
  for (let seed = 1; seed <= FRAMES / 3; seed++) {
    const { frame, sparse } = wastefulRun(seed);
    const findings = certainIn(frame);
    followed += findings.length;
    spoiled += certainIn({ ...frame, otherFrames: [] }).length - findings.length;
    for (const other of othersOf(frame)) {
      const mended = followAdvice(other, findings, frame);
      expect(await picture(gpu, mended, sparse, 2), `seed ${seed}`).toEqual(await picture(gpu, other, sparse, 1));
    }
  }
  expect(Math.min(followed, spoiled)).toBeGreaterThan(FRAMES / 6);
});

/** Runs it with and without the plan. Each pass binds what the pass of its name does, or the one that the plan names for it. */
async function drawsTheSame(gpu, other, plan) {
  const hostOf = (name) =>
    plan.cautions.find(({ kind, passes }) => kind === 'other-passes' && passes.includes(name))?.host ?? name;
  const passes = other.passes.map(
    ({ name }) => plan.passes.find((pass) => pass.name === hostOf(name)) ?? { allocation: null },
  );
  const graph = frameGraph(other);
  fitToDevice(Gpu.internalsOf(gpu).device, graph);
  const [ordinary, planned] = [undefined, { ...plan, passes }].map(
    (placing) => new Execution(gpu, graph, new Map(), placing),
  );
  try {
    return (await verify(graph, ordinary, planned)).outputs.every(({ matches }) => matches);
  } finally {
    ordinary.close();
    planned.close();
  }
}

test("a run's plan holds in its other frames, where the plan of one frame alone does not", async () => {
  const gpu = standins.open('passive', { fallback: 'adreno830' });
  let [placed, wrong] = [0, 0];
  for (let seed = 1; seed <= FRAMES / 6; seed++) {
    const { frame } = wastefulRun(seed);
    const [plan, naive] = [frame, { ...frame, otherFrames: [] }].map((each) => planFrame(each, { device: gpu }));
    placed += plan.allocations.length;
    for (const other of othersOf(frame)) {
      expect(await drawsTheSame(gpu, other, plan), `seed ${seed}`).toBe(true);
      if (wrong === 0 && !(await drawsTheSame(gpu, other, naive))) wrong++;
    }
  }
  expect(Math.min(placed, wrong)).toBeGreaterThan(0);
});

test('advice that is wrong does change the picture', async () => {
  const gpu = standins.open('passive');
  let tried = 0;
  for (let seed = 1; seed <= 10; seed++) {
    const { frame, sparse } = wastefulFrame(seed);
    const needed = frameGraph(frame)
      .passes.flatMap(({ accesses }) => accesses)
      .find(({ write }) => write?.kind === 'store' && write.readers.includes(frame.passes.length - 1));
    if (!needed) continue;
    const broken = followAdvice(frame, [
      { kind: 'needless-store', position: needed.pass, resource: needed.part.name, others: [], advice: DISCARD },
    ]);
    expect(await picture(gpu, broken, sparse, 2), `seed ${seed}`).not.toEqual(await picture(gpu, frame, sparse, 1));
    tried++;
  }
  expect(tried).toBeGreaterThan(3);
});

test('each certain finding saves the bytes that it says, and together they save their sum', () => {
  for (let seed = 1; seed <= 2 * FRAMES; seed++) {
    const { frame } = wastefulFrame(seed);
    const findings = certainIn(frame);
    const before = auditFrame(frame);
    const saved = (some) => traffic(before) - traffic(auditFrame(followAdvice(frame, some)));
    for (const finding of findings.filter((each) => standsAlone(each) && canBeWritten(followAdvice(frame, [each]))))
      expect(saved([finding]), `seed ${seed}: ${finding.advice}`).toBeGreaterThanOrEqual(finding.bytes);
    expect(saved(findings), `seed ${seed}`).toBeGreaterThanOrEqual(before.needlessBytes);
  }
});
