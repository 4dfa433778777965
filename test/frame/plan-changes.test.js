// What a plan tells an engine to change, and what it says of batches and of a heap's unpublished properties.
import { describe, expect, test } from 'vitest';
import { importCapture, planFrame } from '../../lib/pure.js';
import { gfxreconstruct10 } from '../import/dialects.js';
import { link, Scene } from '../import/scene.js';
import { refusal, scratch, thrown, tilekit } from '../support/harness.js';

const file = scratch();
const [TRANSFER_SRC, TRANSFER_DST, SAMPLED, COLOR, FEEDBACK_LOOP] = [0x1, 0x2, 0x4, 0x10, 0x8_0000];
const [MUTABLE_FORMAT, SUBSAMPLED, SINGLE_SAMPLED] = [0x8, 0x4000, 0x4_0000];

/** Three frames that draw `hdr` and then sample it. */
function planned(options, { first = () => {}, draw } = {}, planOptions = { device: 'adreno830' }) {
  const scene = new Scene();
  const [hdr, screen] = [scene.image('hdr', { handle: 4242, ...options }), scene.swapchain()];
  first(scene, hdr);
  for (let frame = 0; frame < 3; frame++) {
    if (draw) draw(scene, hdr, screen);
    else
      scene
        .pass('scene', hdr, 'CLEAR/STORE')
        .pass('post', screen, 'CLEAR/STORE', { reads: [hdr] })
        .submit();
    scene.present(screen);
  }
  return planFrame(JSON.stringify(importCapture(gfxreconstruct10(scene)).frame), planOptions);
}

describe("a captured image's usages and flags", () => {
  test('must go where no call needs them', () => {
    const usage = TRANSFER_SRC | TRANSFER_DST | SAMPLED | COLOR | FEEDBACK_LOOP;
    expect(planned({ usage, flags: MUTABLE_FORMAT }).resources.hdr).toMatchObject({
      offset: 0,
      handle: 4242,
      remove: [
        'VK_IMAGE_USAGE_TRANSFER_SRC_BIT',
        'VK_IMAGE_USAGE_TRANSFER_DST_BIT',
        'VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT',
        'VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT',
      ],
    });
    expect(planned({ usage: SAMPLED | COLOR }).resources.hdr).not.toHaveProperty('remove');
  });

  test('keep it out where a view needs one, or where no call could show the need', () => {
    const first = (scene, { image }) =>
      scene.create('vkCreateImageView', 'pView', { image, format: 'VK_FORMAT_R8G8B8A8_SRGB', subresourceRange: {} });
    expect([
      planned({ usage: SAMPLED | COLOR, flags: MUTABLE_FORMAT }, { first }).resources.hdr.obstacle,
      planned({ usage: SAMPLED | COLOR, flags: SUBSAMPLED }).resources.hdr.obstacle,
    ]).toEqual([
      { kind: 'needs-bits', bits: ['VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT'] },
      { kind: 'needs-bits', bits: ['VK_IMAGE_CREATE_SUBSAMPLED_BIT_EXT'] },
    ]);
  });

  test('include that for drawing more samples than it has, which Zink gives to every attachment', () => {
    const options = { usage: SAMPLED | COLOR, flags: SINGLE_SAMPLED };
    const bits = ['VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT'];
    const pNext = link('MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT', {
      multisampledRenderToSingleSampledEnable: true,
      rasterizationSamples: 'VK_SAMPLE_COUNT_4_BIT',
    });
    const first = (scene, hdr) => scene.pass('title', hdr, 'CLEAR/STORE', { pNext }).submit();
    expect(planned(options).resources.hdr.remove).toEqual(bits);
    expect(planned(options, { first }).resources.hdr).not.toHaveProperty('offset');
  });
});

describe('where a pass has hidden reads', () => {
  const image = { size: [256, 256], format: 'rgba8' };
  const lifetimeOfA = (...passes) =>
    planFrame(
      {
        version: 1,
        resources: { a: image, b: image, out: { ...image, external: true } },
        passes: [{ color: ['a'] }, { color: ['out'], reads: ['a'] }, { color: ['b'] }, ...passes],
      },
      { device: 'adreno830' },
    ).resources.a.lifetime;
  const show = { color: ['out'], reads: ['b'] };
  const hidden = { ...show, hiddenReads: true };

  test('what it could read is kept for it, up to the end of the batch', () => {
    expect([
      lifetimeOfA(show),
      lifetimeOfA(hidden, show),
      lifetimeOfA(hidden, hidden, { ...hidden, newBatch: true }),
    ]).toEqual([
      [0, 1],
      [0, 3],
      [0, 4],
    ]);
  });
});

describe('where batches keep resources out', () => {
  const image = { size: [256, 256], format: 'rgba8' };
  const BYTES = 256 * 256 * 4;
  const frame = (batches) => ({
    version: 1,
    resources: {
      a: image,
      b: image,
      c: image,
      huge: { ...image, size: [4096, 4096] },
      out: { ...image, external: true },
    },
    passes: [
      { name: 'p0', color: ['a'] },
      { name: 'p1', color: ['b'], reads: ['a'] },
      { name: 'p2', color: ['huge'], reads: ['b'] },
      { name: 'p3', color: ['c'], reads: ['huge'] },
      { name: 'p4', color: ['out'], reads: ['c'] },
    ].map((pass, index) => ({
      ...pass,
      newBatch: Boolean(batches[index]),
      sameSubmit: batches[index] === 'sameSubmit',
    })),
  });
  const plan = (batches, options) => planFrame(frame(batches), { device: 'adreno840', ...options });

  test('the plan names the fewest merges, and merging them saves what it says', () => {
    expect(plan([false, true, true, true, true]).ifMerged).toEqual({
      savedBytes: 6 * BYTES,
      resources: ['a', 'b', 'c'],
      merges: [
        { from: 'p0', to: 'p2', batches: 3 },
        { from: 'p3', to: 'p4', batches: 2 },
      ],
    });
    const merged = plan([false, false, false, true, false]);
    expect([merged.savedBytes, merged.ifMerged]).toEqual([6 * BYTES, undefined]);
  });

  test('only in other frames, it names those', () => {
    const { resources, passes } = frame([false, true]);
    const given = { ...frame([]), otherFrames: [{ frames: [2, 4], resources, passes }] };
    expect(planFrame(given, { device: 'adreno830' }).ifMerged).toMatchObject({
      resources: ['a'],
      merges: [{ from: 'p0', to: 'p4', batches: 2, frames: { frames: [2, 4] } }],
    });
  });

  test('the command says so', () => {
    const { stdout } = tilekit([
      'plan',
      file('frame.json', JSON.stringify(frame([false, true]))),
      '--device',
      'adreno830',
    ]);
    expect(stdout).toMatch(/Merging submits would save 512.0 KiB more a frame\n.*"a".*\n +p0 to p4 +now 2 batches/);
  });

  test('queueSubmitBoundary joins the batches of one submit, and no others', () => {
    const assume = ['queueSubmitBoundary'];
    const saved = (newBatch, options) => plan([false, newBatch], options).savedBytes / BYTES;
    expect([saved('sameSubmit'), saved('sameSubmit', { assume }), saved(true, { assume })]).toEqual([4, 6, 4]);
  });

  test('a capture shows which batches share a submit', () => {
    const draw = (scene, hdr, screen) => {
      const first = scene.commandBuffer;
      scene.pass('scene', hdr, 'CLEAR/STORE');
      scene.begin(first + 1000);
      scene.pass('post', screen, 'CLEAR/STORE', { reads: [hdr] }).submit([first], [first + 1000]);
      scene.begin(first);
    };
    const hdrUnder = (assume) =>
      planned({ usage: SAMPLED | COLOR }, { draw }, { device: 'adreno840', assume }).resources.hdr;
    expect([hdrUnder([]), hdrUnder(['queueSubmitBoundary'])]).toMatchObject([
      { obstacle: { kind: 'batches' } },
      { offset: 0 },
    ]);
  });
});

describe('a buffer that is cleared and copied', () => {
  const frame = {
    version: 1,
    resources: { bins: { bytes: 4096, place: 'always' }, kept: { bytes: 4096, external: true } },
    passes: [{ clear: 'bins', value: 0 }, { writes: ['bins'] }, { copy: { from: 'bins', to: 'kept' } }],
  };

  test('is refused as an assumption, with the way to plan otherwise', () => {
    const error = thrown(() => planFrame(frame, { device: 'adreno840' }));
    expect(error).toMatchObject(refusal('INVALID_FILE', 'only assumed to lack; --assume tileBufferTransfers'));
    const path = file('counters.json', JSON.stringify(frame));
    const { stdout } = tilekit(['plan', path, '--device', 'adreno840', '--assume', 'tileBufferTransfers']);
    expect(stdout).toMatch(/^Saves 1.*assumed to have tileBufferTransfers/s);
  });

  test.each([
    ['adreno830', 'queueSubmitBoundary', 'known to be false'],
    ['quest3', 'tileBufferTransfers', 'no tile heap'],
    ['adreno840', 'tileBufferTransfer', 'tileBufferTransfers'],
  ])('%s cannot be assumed to have %s', (device, property, message) => {
    expect(thrown(() => planFrame(frame, { device, assume: [property] }))).toMatchObject(
      refusal('INVALID_ARGUMENT', message),
    );
  });
});
