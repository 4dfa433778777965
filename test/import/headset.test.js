// A headset's frames, where the runtime makes its images beneath the layer that records the calls.
import { expect, test } from 'vitest';
import { importCapture } from '../../lib/import/capture-reader.js';
import { audited, GFXRECONSTRUCT_FORMS, imported, plain, sampleText } from './imported.js';
import { level, Scene } from './scene.js';

/** The scene as a layer sees it that is not told of the runtime's images. */
function unseen({ calls }) {
  const isRuntimes = ({ name, args }) => name === 'vkCreateImage' && args.pCreateInfo.pNext;
  return { calls: calls.filter((call) => !isRuntimes(call)) };
}

const read = (scene) => imported(scene, { forms: GFXRECONSTRUCT_FORMS });

function expectAsIfSeen(scene, frames) {
  const [whole, partial] = [read(scene), read(unseen(scene))];
  expect([whole.frame.capturedFrames, partial.frame.capturedFrames]).toEqual([frames, frames]);
  expect(plain(partial.frame)).toEqual(plain(whole.frame));
  return partial;
}

const swapchain = (scene, length, options) => Array.from({ length }, () => scene.runtimeImage(undefined, options));

test.each([
  [1, 3, 1],
  [1, 3, 2],
  [1, 4, 9],
  [2, 3, 3],
  [2, 3, 10],
  [2, 4, 9],
])('%i swapchains of %i unseen images give %i frames, whatever else waits', (count, length, frames) => {
  const scene = new Scene();
  const shadow = scene.image('shadow');
  const eyes = Array.from({ length: count }, () => swapchain(scene, length));
  for (let frame = 0; frame < frames; frame++) {
    scene.pass('shadow', shadow).submit().call('vkWaitForFences');
    for (const images of eyes)
      scene
        .pass('eye', images[frame % length], undefined, { reads: [shadow] })
        .submit()
        .call('vkWaitForFences');
  }
  expect(expectAsIfSeen(scene, frames).notes).toMatch(/taken to be the OpenXR runtime's/);
});

test('a swapchain that is made again, and a panel that is seldom drawn, leave the frames as they are', () => {
  const scene = new Scene();
  const [first, second] = [swapchain(scene, 3), swapchain(scene, 3)];
  const panel = swapchain(scene, 3, { format: 'VK_FORMAT_R16G16B16A16_SFLOAT' });
  for (let frame = 0; frame < 22; frame++) {
    if (frame % 9 === 2) scene.pass('panel', panel[(frame - 2) / 9]).submit();
    scene.pass('eye', (frame < 8 ? first : second)[frame % 3]).submit();
  }
  expect(read(unseen(scene))).toMatchObject({ frame: { capturedFrames: 22 }, names: ['eye'] });
});

test('an app that only copies its picture to the unseen images has frames, and that picture is needed', () => {
  const scene = new Scene();
  const [color, eyes] = [scene.image('color'), swapchain(scene, 3)];
  const pRegions = [{ srcSubresource: level(), dstSubresource: level(), extent: { width: 64, height: 64, depth: 1 } }];
  for (let frame = 0; frame < 7; frame++)
    scene
      .pass('draw', color)
      .cmd('CopyImage', { srcImage: color.image, dstImage: eyes[frame % 3].image, pRegions })
      .submit();
  expect(expectAsIfSeen(scene, 7).certain).toEqual([]);
});

test("the runtime's uploads to its own density map, at their own rate, end no frame", () => {
  const scene = new Scene();
  const [eyes, map, srcBuffer] = [swapchain(scene, 3), scene.runtimeImage(), scene.buffer('staging')];
  const pRegions = [{ imageSubresource: level(), imageExtent: { width: 4, height: 4, depth: 1 } }];
  for (let frame = 0; frame < 9; frame++) {
    for (let upload = 0; upload < frame % 4; upload++)
      scene.cmd('CopyBufferToImage', { srcBuffer, dstImage: map.image, pRegions }).submit();
    scene.pass('eye', eyes[frame % 3]).submit();
  }
  expect(read(unseen(scene))).toMatchObject({ frame: { capturedFrames: 9 }, names: ['eye'] });
});

test("Godot's frame under OpenXR is the same without the calls that make its eye images", () => {
  const text = sampleText('openxr');
  const lines = text.split('\n');
  const kept = lines.filter((line) => !(/"vkCreateImage"/.test(line) && line.includes('EXTERNAL_MEMORY_IMAGE')));
  expect(kept.length).toBeLessThan(lines.length);
  const [whole, partial] = [text, kept.join('\n')].map((capture) => importCapture(capture).frame);
  // Its view has another format than the image has, and the runtime's name for it is lost.
  const eye = (frame) => Object.values(frame.resources).find(({ external, layers }) => external && layers === 2).size;
  const summary = (frame) => [frame.capturedFrames, eye(frame), frame.passes.map(({ name, area }) => [name, area])];
  const found = (frame) => audited(frame).findings.map(({ kind, bytes, certain }) => [kind, bytes, certain]);
  expect([summary(partial), found(partial)]).toEqual([summary(whole), found(whole)]);
});
