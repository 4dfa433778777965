// The audit's promise, tried on a GPU: follow every certain finding, and the picture is the same.
import { expect, test } from 'vitest';
import { frameGraph } from '../../lib/frame/parse/parse.js';
import { auditFrame } from '../../lib/pure.js';
import { useStandins } from '../support/harness.js';
import { followAdvice, KINDS } from './follow-advice.js';
import { executeScrambled } from './scrambled.js';
import { wastefulFrame } from './wasteful-frames.js';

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
