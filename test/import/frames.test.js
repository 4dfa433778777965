import { describe, expect, test } from 'vitest';
import { importCapture } from '../../lib/import/capture-reader.js';
import { refusal, thrown } from '../support/harness.js';
import { BEGIN_CAPTURE, gfxreconstruct09, gfxreconstruct10, renderDoc, savedCalls } from './dialects.js';
import { CURRENT_FORMS, GFXRECONSTRUCT_FORMS, imported } from './imported.js';
import { Flags, link, RGBA8, Scene } from './scene.js';

const MARKER = 'vr-marker,frame_end,type,application';
const forms = GFXRECONSTRUCT_FORMS;

describe('command buffers', () => {
  test('a secondary adds its draws and reads to the pass that executes it, or holds passes of its own', () => {
    const scene = new Scene();
    const [primary, color] = [scene.commandBuffer, scene.image('color')];
    const outer = scene.begin();
    scene.pass('inside a secondary', color);
    const inner = scene.begin();
    scene
      .bind([scene.set({ SAMPLED_IMAGE: [color] })])
      .draw()
      .begin(primary);
    scene.cmd('ExecuteCommands', { pCommandBuffers: [outer] });
    scene.beginRendering({ color: [scene.attachment(scene.swapchain(), 'CLEAR/STORE')] });
    scene.cmd('ExecuteCommands', { pCommandBuffers: [inner, inner] }).cmd('EndRendering');
    expect(imported(scene.endFrame()).passes).toMatchObject([
      { name: 'inside a secondary' },
      { draws: 2, reads: ['color'] },
    ]);
  });

  test('count in the order of their submission, however long ago they were recorded, and each batch is marked', () => {
    const scene = new Scene();
    const [late, early, last] = ['late', 'early', 'last', 'never'].map((name) => {
      const buffer = scene.begin();
      scene.pass(name, scene.image(name));
      return buffer;
    });
    scene.submit([last]).present();
    const pSubmits = [[early, late], [], [last]].map((batch) => ({
      pCommandBufferInfos: batch.map((commandBuffer) => ({ commandBuffer })),
    }));
    const { passes } = imported(scene.call('vkQueueSubmit2KHR', { queue: 5, pSubmits }).present());
    expect(passes.map(({ name, newBatch }) => [name, newBatch])).toEqual([
      ['early', undefined],
      ['late', undefined],
      ['last', true],
    ]);
  });
});

describe('objects', () => {
  test('a handle that is destroyed and used again is another image', () => {
    const scene = new Scene();
    const first = scene.image('first');
    scene.pass('one', first).submit().call('vkDestroyImage', { image: first.image });
    scene.pass('two', scene.image(undefined, { handle: first.image, size: [128, 64] }), 'LOAD/STORE');
    expect(imported(scene.endFrame()).resources).toEqual({
      first: { size: [64, 64], format: 'rgba8' },
      'color 128x64': { size: [128, 64], format: 'rgba8', external: true },
    });
  });

  test('a call that failed made nothing', () => {
    const scene = new Scene();
    const color = scene.image('color');
    scene.calls.push({
      name: 'vkCreateImageView',
      args: { pCreateInfo: {}, pView: color.view },
      result: 'VK_ERROR_OUT_OF_HOST_MEMORY',
    });
    expect(imported(scene.pass('draw', color).endFrame()).passes[0].color).toEqual(['color']);
  });

  test('an attachment that the capture lacks is taken as external', () => {
    const { resources, notes } = imported(new Scene().pass('draw', { view: 7, format: RGBA8 }).endFrame());
    expect(resources).toEqual({ 'texture 64x64': { size: [64, 64], format: 'rgba8', external: true } });
    expect(notes).toMatch(/taken to be external/);
  });

  test.each([
    ['A4R4G4B4_UNORM_PACK16', 'rg8'],
    ['R10X6G10X6_UNORM_2PACK16', 'rgba8'],
    ['R64_UINT', 'rgba16'],
  ])('the format %s, which tilekit lacks, becomes %s', (format, standIn) => {
    const scene = new Scene();
    const { resources, notes } = imported(
      scene.pass('draw', scene.image('odd', { format: `VK_FORMAT_${format}` })).endFrame(),
    );
    expect([resources.odd.format, notes]).toEqual([standIn, expect.stringContaining(format)]);
  });

  test('names are kept as they are, and numbered where they repeat', () => {
    const scene = new Scene();
    for (const name of ['__proto__', '__proto__', '<天 & "sky">']) scene.pass(name, scene.image(name));
    const viewed = scene.image();
    scene
      .name('IMAGE_VIEW', viewed.view, 'by its view')
      .cmd('DebugMarkerBeginEXT', { pMarkerInfo: { pMarkerName: 'marked' } });
    scene.beginRendering({ color: [scene.attachment(viewed, 'CLEAR/STORE')] }).cmd('EndRendering');
    const { names, resources } = imported(scene.endFrame());
    expect(names).toEqual(['__proto__', '__proto__ 2', '<天 & "sky">', 'marked']);
    expect(Object.keys(resources)).toEqual([...names.slice(0, 3), 'by its view']);
  });
});

describe('frames', () => {
  const threeFrames = () => {
    const scene = new Scene();
    const screen = scene.swapchain();
    scene.present().present();
    for (const name of ['one', 'two', 'three']) scene.pass(name, screen).endFrame();
    return scene.pass('unfinished', screen).submit();
  };

  test('are counted from 1, and the last whole one is the default', () => {
    expect(imported(threeFrames())).toMatchObject({
      names: ['three'],
      notes: expect.stringMatching(/frame 3 of the capture's 3.*presents/),
    });
    expect(imported(threeFrames(), { frame: 1 }).names).toEqual(['one']);
    expect(thrown(() => imported(threeFrames(), { frame: 4 }))).toMatchObject(
      refusal('INVALID_ARGUMENT', /no frame 4.*3 whole frames/),
    );
  });

  test('what rebuilds the state of a trimmed capture is no frame', () => {
    const scene = new Scene();
    const screen = scene.swapchain();
    scene.pass('restore', screen).submit().call(BEGIN_CAPTURE).pass('real', screen).endFrame();
    expect(imported(scene, { forms: CURRENT_FORMS, frame: 1 }).names).toEqual(['real']);
  });

  test('two windows are one frame', () => {
    const scene = new Scene();
    const windows = [scene.swapchain(), scene.swapchain()];
    for (let frame = 0; frame < 3; frame++)
      for (const [index, window] of windows.entries()) scene.pass(`window ${index}`, window).submit().present(window);
    expect(imported(scene).names.sort()).toEqual(['window 0', 'window 1']);
  });

  const frameEnd = link('FRAME_BOUNDARY_EXT', { flags: new Flags(1, 'VK_FRAME_BOUNDARY_FRAME_END_BIT_EXT') });
  test.each([
    ['a label', (scene) => scene.cmd('InsertDebugUtilsLabelEXT', { pLabelInfo: { pLabelName: MARKER } }).submit()],
    ['a debug marker', (scene) => scene.cmd('DebugMarkerInsertEXT', { pMarkerInfo: { pMarkerName: MARKER } }).submit()],
    ['VK_EXT_frame_boundary', (scene) => scene.call('vkQueueSubmit', { queue: 5, pSubmits: [{ pNext: frameEnd }] })],
    ['VK_ANDROID_frame_boundary', (scene) => scene.call('vkFrameBoundaryANDROID')],
    ['xrEndFrame', (scene) => scene.call('xrEndFrame')],
  ])("%s ends a headset's frame, and a mirror window's present then does not", (_, mark) => {
    const scene = new Scene();
    const [eye, mirror] = [scene.runtimeImage('eye'), scene.swapchain()];
    for (const frame of [1, 2, 3])
      mark(scene.pass(`eye ${frame}`, eye).submit())
        .pass('mirror', mirror)
        .endFrame();
    expect(imported(scene)).toMatchObject({
      names: ['mirror', 'eye 3'],
      notes: expect.stringMatching(/3 of the capture's 3.*frame markers/),
    });
  });

  test("GFXReconstruct's own marker ends a frame", () => {
    const scene = new Scene();
    const lines = gfxreconstruct09(scene.pass('draw', scene.image('color')).submit());
    expect(importCapture(`${lines}{"frame":{"marker_type":"EndMarker"}}`).notes[0]).toMatch(/frame markers/);
  });

  /** Each eye has a swapchain of three images, and a batch of its own. */
  const headset = (eyeCount, batches) => {
    const scene = new Scene();
    const shadow = scene.image('shadow');
    const eyes = Array.from({ length: eyeCount }, () => [0, 1, 2].map(() => scene.runtimeImage()));
    for (let batch = 0; batch < batches; batch++) {
      const [frame, eye] = [Math.floor(batch / eyeCount) + 1, batch % eyeCount];
      if (eye === 0) scene.pass(`shadow ${frame}`, shadow).submit().call('vkWaitForFences');
      scene.pass(`eye ${frame}.${eye}`, eyes[eye][(frame + eye) % 3], undefined, { reads: [shadow] }).submit();
    }
    return scene;
  };

  test.each([
    [1, 1, ['shadow 1', 'eye 1.0']],
    [1, 8, ['shadow 8', 'eye 8.0']],
    [2, 4, ['shadow 2', 'eye 2.0', 'eye 2.1']],
    [2, 15, ['shadow 7', 'eye 7.0', 'eye 7.1']],
  ])("with no marker, %i swapchains of the runtime's and %i batches", (eyes, batches, names) => {
    const result = imported(headset(eyes, batches), { forms });
    expect(result).toMatchObject({ names, notes: expect.stringMatching(/repeating use of the runtime's images/) });
    expect(result.externals).not.toContain('shadow');
  });

  test('an app with no screen at all ends a frame where it waits, and RenderDoc holds one frame anyway', () => {
    const scene = new Scene();
    const color = scene.image('color');
    for (const name of ['one', 'two']) scene.pass(name, color).submit().call('vkQueueWaitIdle');
    expect(imported(scene, { forms })).toMatchObject({
      names: ['two'],
      notes: expect.stringMatching(/waits for the GPU/),
    });
    expect(imported(scene, { forms: [renderDoc] }).names).toEqual(['one', 'two']);
  });

  test.each([1, 2, 5, 63, 70])('saved calls give the same %i frames as GFXReconstruct does', (count) => {
    const scene = new Scene();
    const [color, eyes] = [scene.image('color'), new Scene()];
    const images = [0, 1, 2].map(() => eyes.runtimeImage());
    for (let frame = 0; frame < count; frame++) {
      scene.pass('draw', color).submit().call('vkQueueWaitIdle');
      eyes.pass('eye', images[frame % 3]).submit();
    }
    for (const program of [scene, eyes])
      expect(imported(program, { forms: [...forms, savedCalls] }).frame.capturedFrames).toBe(count);
  });

  test('saved calls that end before any frame does are one frame', () => {
    const scene = new Scene();
    expect(imported(scene.pass('draw', scene.swapchain()).submit(), { forms: [savedCalls] }).names).toEqual(['draw']);
  });

  test('the heaviest frame is no start-up frame, at the start or where a level loads', () => {
    const notesOn = (...frames) => {
      const scene = new Scene();
      const screen = scene.swapchain();
      const images = Object.fromEntries([...'abcdefg'].map((name) => [name, scene.image(name)]));
      for (const names of frames) {
        for (const name of names) scene.pass(name, images[name]);
        scene.pass('show', screen).endFrame();
      }
      return imported(scene).notes;
    };
    expect(notesOn('abcd', 'a', 'a')).not.toMatch(/heaviest/);
    expect(notesOn('abcd', 'aefgb', 'a', 'ab', 'a')).toMatch(/heaviest is frame 4/);
    expect(notesOn('a', 'a', 'bcdef', 'b', 'bg', 'b')).toMatch(/heaviest is frame 5/);
  });

  test('nor is it one of several bakes that each end in a wait', () => {
    const scene = new Scene();
    const [sky, screen] = [scene.image('sky', { size: [512, 512] }), scene.image('screen')];
    const wait = () => scene.submit().call('vkQueueWaitIdle');
    for (let face = 0; face < 6; face++) wait(scene.pass('bake', sky, undefined, { area: [0, 0, 512, 512] }));
    for (let frame = 0; frame < 3; frame++) wait(scene.pass('show', screen, undefined, { reads: [sky] }));
    expect(importCapture(gfxreconstruct09(scene)).notes.join()).not.toMatch(/heaviest/);
  });

  test.each([gfxreconstruct09, gfxreconstruct10])('a capture with no whole frame says so (%#)', (form) => {
    const scene = new Scene();
    expect(thrown(() => importCapture(form(scene)))).toMatchObject(
      refusal('INVALID_FILE', /no whole frame: nothing in it draws/),
    );
    scene.pass('draw', scene.swapchain()).submit().call('vkWaitForFences');
    expect(thrown(() => importCapture(form(scene)))).toMatchObject(
      refusal('INVALID_FILE', /no whole frame: it ends before.*Capture at least/),
    );
  });
});

test('a frame past the limit of steps is refused only if it is the one that is wanted', () => {
  const scene = new Scene();
  const screen = scene.swapchain();
  for (let barrier = 0; barrier < 400; barrier++) scene.barrier(screen, 'UNDEFINED');
  scene.submit(...Array(300).fill([scene.commandBuffer])).present();
  scene.begin();
  const capture = gfxreconstruct09(scene.pass('small', screen).endFrame());
  expect(importCapture(capture).frame.passes).toMatchObject([{ name: 'small' }]);
  expect(thrown(() => importCapture(capture, { frame: 1 }))).toMatchObject(refusal('LIMIT_EXCEEDED', /100000/));
});
