// What the app has in tile memory moves no bytes, in an audit, a comparison and a plan alike.
import { expect, test } from 'vitest';
import { render } from '../../lib/cli/text.js';
import { auditFrame, compareAudits, planFrame } from '../../lib/pure.js';
import { auditBlocks } from '../../lib/report/text/audit.js';
import { planBlocks } from '../../lib/report/text/plan.js';

const MIB = 2 ** 20;
const image = (more) => ({ size: [512, 512], format: 'rgba8', ...more });
const plan = (frame, device = 'adreno830') => planFrame(frame, { device });

/** Each image holds 1 MiB. `scene` is stored and read twice, `glow` is written and read, and `depth` stored in vain. */
function frameWith(...placed) {
  const own = (name, more) => [name, image({ inTileMemory: placed.includes(name), ...more })];
  return {
    version: 1,
    resources: Object.fromEntries([
      own('scene'),
      own('glow'),
      own('depth', { format: 'd32' }),
      own('screen', { external: true }),
    ]),
    passes: [
      { name: 'opaque', color: ['scene'], depth: 'depth', ops: { depth: { store: 'store' } } },
      { name: 'compute 2', reads: ['scene'], writes: ['glow'] },
      { name: 'tonemap', reads: ['scene', 'glow'], color: ['screen'] },
    ],
  };
}

test.each([
  [[], 7, 5, undefined],
  [['scene'], 4, 2, 3 * MIB],
  [['glow'], 5, 3, 2 * MIB],
  [['scene', 'glow'], 2, 0, 5 * MIB],
])('with %j there, a frame moves %i MiB, and a plan saves %i more', (placed, moved, saved, alreadySavedBytes) => {
  const planned = plan(frameWith(...placed));
  expect(auditFrame(frameWith(...placed)).movedBytes).toBe(moved * MIB);
  expect(planned).toMatchObject({ frameBytes: moved * MIB, savedBytes: saved * MIB, upperBound: saved * MIB });
  expect(planned.alreadySavedBytes).toBe(alreadySavedBytes);
});

test('following a plan gains what it promised, in the same passes, and every total in the report is one figure', () => {
  const compared = compareAudits(auditFrame(frameWith('scene', 'glow')), auditFrame(frameWith()));
  expect(compared.change.movedBytes).toBe(-plan(frameWith()).savedBytes);
  expect(compared.comparison.passes.map(({ outcome }) => outcome)).toEqual(['better', 'better', 'better']);
  expect(render(auditBlocks(compared), Infinity)).toMatch(
    /of the frame's 2.0 MiB.*Traffic +2.0 MiB.*5.0 MiB less traffic \(71.4%\), 2.0 MiB against 7.0 MiB/s,
  );
});

test('a plan that has been followed is not offered again, on a device with no heap either', () => {
  const followed = frameWith('scene', 'glow');
  expect(render(planBlocks(plan(followed)), Infinity)).toMatch(/^Saves nothing more.*already saves 5.0 MiB/s);
  expect(plan(followed, 'quest3').resources.scene.forgoneBytes).toBe(0);
});

test('what a plan takes out of tile memory counts against its saving', () => {
  const frame = frameWith('glow');
  frame.resources.glow.place = 'never';
  expect(plan(frame)).toMatchObject({ savedBytes: MIB, cautions: [{ kind: 'evicted' }] });
});

test('a store to tile memory wastes no traffic', () => {
  expect(auditFrame(frameWith()).needlessBytes).toBe(MIB);
  expect(auditFrame(frameWith('depth')).findings).toEqual([]);
});
