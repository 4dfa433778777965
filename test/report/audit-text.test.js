// What an audit says, on frames of an engine's size.
import { expect, test } from 'vitest';
import { render } from '../../lib/cli/text.js';
import { auditFrame, readCapture } from '../../lib/index.js';
import { auditBlocks } from '../../lib/report/text/audit.js';
import { ROOT } from '../support/environment.js';
import { longFrame } from './long-frame.js';

const textOf = (frame, device = 'quest3', options) =>
  render(auditBlocks(auditFrame(frame, { device }), options), Infinity);
const engine = (name) => readCapture(`${ROOT}test/data/captures/engines/${name}.jsonl.gz`);

/** It stores 4,000,000 bytes of colour, and as many of depth for nothing. */
const wasteful = (more) => ({
  version: 1,
  resources: {
    screen: { size: [1000, 1000], format: 'rgba8', external: true },
    depth: { size: [1000, 1000], format: 'd32', handle: 31 },
  },
  passes: [
    { name: 'scene', call: 407, color: ['screen'], depth: 'depth', ops: { depth: { load: 'clear', store: 'store' } } },
  ],
  ...more,
});

test.each([
  ['quest3', undefined, "0.29 GB/s at quest3's 72 Hz"],
  ['adreno830', undefined, '0.24 GB/s at an assumed 60 Hz'],
  ['quest3', 120, '0.48 GB/s at 120 Hz'],
])('the saving is a share of the frame, and on %s with a rate of %s it is %s', (device, refreshHz, bandwidth) => {
  const [answer, saving] = textOf(wasteful(), device, { refreshHz }).split('\n');
  expect(answer).toBe('3.8 MiB of memory traffic a frame is needless for certain.');
  expect(saving).toMatch(`50.0% of the frame's 7.6 MiB, or ${bandwidth}`);
});

test('on Turnip the bytes are said to hold only where a pass is tiled', () => {
  expect(textOf(wasteful(), 'turnip750')).toMatch(
    /^3.8 MiB .* for certain, if its passes are tiled.*often draws passes untiled/s,
  );
  expect(textOf(wasteful())).not.toMatch('tiled');
});

test('a finding says where the capture has it', () => {
  expect(textOf(wasteful())).toMatch('In "scene", which begins at call 407; "depth" has the handle 31.');
});

test("a capture's one frame and its misuse of tile memory are in the head, and its other notes at the foot", () => {
  const problems = [{ code: 'TILE_CONTENTS_LOST', vuid: null, message: 'It was lost.', count: 3 }];
  const text = textOf({ frame: wasteful({ capturedFrames: 1 }), notes: ['Left out: 2 buffers.'], problems });
  expect(text.split('\n\n')[0]).toMatch(/^1 problem with tile memory.*3.8 MiB.*the next frame is alike/s);
  expect(text).toMatch(
    /TILE_CONTENTS_LOST, 3 times\n {2}It was lost.*\n1\. Stored.*\nPasses\n.*Left out: 2 buffers.$/s,
  );
});

test('copies show their bytes, and a run of them is one row', () => {
  const text = textOf(engine('qt-taa-probe'));
  expect(text).toMatch('copies move 2.9 MiB');
  expect(text).toMatch(/blit 3 and 41 like it .* 1023.9 KiB +256.0 KiB\n/);
  expect(text.match(/^ +(blit|copy) \d/gm)).toHaveLength(4);
});

test('100 passes take two screens, with the findings before the table and the advice said once', () => {
  const text = textOf(longFrame(100));
  expect(text.split('\n').length).toBeLessThan(60);
  expect(text).toMatch(/\n1\. Stored for nothing: .* in 33 places\n.*…Effect 3 .*\nPasses\n.*76 lighter passes/s);
  expect(text.match(/DONT_CARE/g)).toHaveLength(1);
});

test('suspicions lead where there is no problem', () => {
  const suspicions = [{ code: 'TILE_CONTENTS_LOST', vuid: null, message: 'It may be lost.', count: 1 }];
  const [headline, next] = textOf({ frame: wasteful({}), notes: [], suspicions }).split('\n\n');
  expect([headline, next]).toEqual([
    expect.stringMatching(/^1 suspicion.*Waste +3.8 MiB/s),
    expect.stringMatching('may be lost'),
  ]);
});
