import { describe, expect, test } from 'vitest';
import { BEGIN_CAPTURE } from './dialects.js';
import { CURRENT_FORMS, imported } from './imported.js';
import { D24S8, Flags, level, link, range, Scene, TEXTURE } from './scene.js';

/** Has `record` record so many frames, with the images "a" and "b" and a screen. */
function frames(count, record, options) {
  const scene = new Scene();
  const images = { a: scene.image('a'), b: scene.image('b'), screen: scene.swapchain() };
  const show = (...reads) => scene.pass('show', images.screen, undefined, { reads });
  for (let index = 0; index < count; index++) {
    record({ scene, ...images, show, index });
    scene.endFrame();
  }
  const result = imported(scene, options);
  return { ...result, externals: result.externals.filter((name) => name !== 'swapchain') };
}

const [LEFT, RIGHT] = [{ area: [0, 0, 32, 64] }, { area: [32, 0, 32, 64] }];
const wholeImage = { imageSubresource: level(), imageOffset: { x: 0, y: 0 }, imageExtent: { width: 64, height: 64 } };

describe('history is external', () => {
  test.each([
    ['read, and then written', ({ scene, a, show }) => show(a) && scene.pass('keep', a)],
    ['loaded', ({ scene, a }) => scene.pass('trail', a, 'LOAD/STORE')],
    ['written in part, and read whole', ({ scene, a, show }) => scene.pass('left', a, undefined, LEFT) && show(a)],
    ['bound as storage', ({ scene, a }) => scene.dispatch({ STORAGE_IMAGE: [a] })],
  ])('%s', (_, record) => expect(frames(1, record)).toMatchObject({ externals: ['a'], certain: [] }));

  test('where only a later frame reads it, even one that is not whole', () => {
    const record = ({ scene, a, show, index }) => (index === 2 ? show(a) : scene.pass('bake', a));
    expect(frames(3, record, { frame: 2 }).externals).toEqual(['a']);
    const scene = new Scene();
    const [a, screen] = [scene.image('a'), scene.swapchain()];
    scene
      .pass('bake', a)
      .endFrame()
      .pass('show', screen, undefined, { reads: [a] })
      .submit();
    expect(imported(scene).externals).toEqual(['a']);
  });

  test.each([1, 2, 4])('where two images trade places, in a capture of %i frames', (count) => {
    const swap = ({ scene, a, b, index }) =>
      scene.pass('blend', [a, b][index % 2], undefined, { reads: [[b, a][index % 2]] });
    const { externals, certain } = frames(count, swap);
    expect([externals.sort(), certain]).toEqual([['a', 'b'], []]);
  });

  test('where it is a copy, in a large set that only the next frame reads', () => {
    let set;
    const record = ({ scene, a, screen, index }) => {
      if (index === 1)
        return scene
          .beginRendering({ color: [scene.attachment(screen, 'CLEAR/STORE')] })
          .bind([set])
          .draw()
          .cmd('EndRendering');
      const textures = Array.from({ length: 300 }, (_, at) =>
        scene.image(`texture ${at}`, { usage: TEXTURE, size: [64, 64 + at] }),
      );
      const pRegions = [{ srcSubresource: level(), dstSubresource: level(), extent: wholeImage.imageExtent }];
      set = scene.set({ SAMPLED_IMAGE: textures });
      scene.pass('draw', a).cmd('CopyImage', { srcImage: a.image, dstImage: textures[0].image, pRegions });
    };
    expect(frames(2, record, { frame: 1 }).externals).toEqual(['texture 0']);
    expect(frames(2, record).notes).toMatch(/300 textures/);
  });

  test('where the frame before has hidden reads', () => {
    const record = ({ scene, a, show, index }) => {
      if (index === 0) scene.cmd('BindDescriptorBuffersEXT');
      show();
      scene.pass('keep', a);
    };
    expect(frames(2, record)).toMatchObject({ externals: ['a'], notes: expect.stringMatching(/neighbouring frame/) });
  });
});

describe('a screenshot in another frame makes its image external', () => {
  const pRegions = [
    { ...wholeImage, srcSubresource: level(), dstSubresource: level(), extent: wholeImage.imageExtent },
  ];
  test.each([
    ['CopyImageToBuffer', (scene) => ({ dstBuffer: scene.buffer('shot') })],
    ['CopyImage', (scene) => ({ dstImage: scene.image('shot', { tiling: 'VK_IMAGE_TILING_LINEAR' }).image })],
  ])('by vkCmd%s', (command, target) => {
    const record = ({ scene, a, index }) => {
      scene.pass('draw', a);
      if (index === 1) scene.cmd(command, { srcImage: a.image, ...target(scene), pRegions });
    };
    for (const frame of [1, 3]) expect(frames(3, record, { frame })).toMatchObject({ externals: ['a'], certain: [] });
  });
});

describe('an image is not external', () => {
  test('if only some frames read what they draw to it, but then its store is needed', () => {
    const record = ({ scene, a, show, index }) => scene.pass('draw', a) && (index === 0 ? show(a) : show());
    expect(frames(2, record)).toMatchObject({ externals: [], certain: [] });
  });

  test('if each frame rewrites it before reading it, whole or piece by piece', () => {
    const record = ({ scene, a, b, show }) =>
      scene.pass('left', a, undefined, LEFT).pass('right', a, undefined, RIGHT).pass('b', b) && show(a, b);
    expect(frames(3, record).externals).toEqual([]);
  });

  test('if it is written frame after frame, though a like image is only read', () => {
    const record = ({ scene, a, b }) => scene.pass('waste', a, undefined, { reads: [b] });
    expect(frames(2, record)).toMatchObject({ externals: ['b'], certain: ['needless-store a'] });
  });

  test('if a barrier discards it before a shader writes it', () => {
    const { passes, externals } = frames(
      1,
      ({ scene, a, show }) => scene.barrier(a, 'UNDEFINED').dispatch({ STORAGE_IMAGE: [a] }) && show(a),
    );
    expect([passes[0], externals]).toEqual([{ name: 'dispatch 1', writes: ['a'], scratch: ['a'] }, []]);
  });
});

test('a shader that writes a discarded depth keeps the stencil beside it', () => {
  const record = ({ scene }) => {
    const both = scene.image('both', { format: D24S8 });
    scene.barrier(both, 'UNDEFINED', { subresourceRange: range({ aspect: 'depth' }) });
    scene.dispatch({ STORAGE_IMAGE: [scene.view(both, { aspect: 'depth' })] });
  };
  expect(frames(1, record).passes[0].keeps).toEqual(['both']);
});

describe('a load after a barrier from UNDEFINED', () => {
  const record = ({ scene, a, show }) => scene.barrier(a, 'UNDEFINED').pass('draw', a, 'LOAD/STORE') && show(a);

  test('is needless once the image is old', () => {
    expect(frames(2, record).certain).toEqual(['needless-load a']);
    const trimmed = (given) => given.scene.call(BEGIN_CAPTURE) && record(given);
    expect(frames(1, trimmed, { forms: CURRENT_FORMS }).certain).toEqual(['needless-load a']);
  });

  test('may begin a history, where the image is new', () => {
    expect(frames(1, record)).toMatchObject({ externals: ['a'], certain: [] });
  });
});

describe('what others can reach is external', () => {
  test.each([
    [
      'imported memory',
      ({ scene, a }) => scene.place(a, scene.memory(link('IMPORT_ANDROID_HARDWARE_BUFFER_INFO_ANDROID'))),
    ],
    ['exported memory', ({ scene, a }) => scene.place(a, scene.memory(link('EXPORT_MEMORY_ALLOCATE_INFO')))],
    [
      'a release to a foreign queue',
      ({ scene, a }) => scene.barrier(a, 'GENERAL', { dstQueueFamilyIndex: 0xfffffffd }),
    ],
    [
      'what is read back',
      ({ scene, a }) =>
        scene.cmd('CopyImageToBuffer', { srcImage: a.image, dstBuffer: scene.buffer('host'), pRegions: [wholeImage] }),
    ],
  ])('%s', (_, share) => {
    const { externals, certain } = frames(1, (given) => given.scene.pass('draw', given.a) && share(given));
    expect([externals[0], certain]).toEqual(['a', []]);
  });

  test('a linear image, which the host can map', () => {
    const record = ({ scene }) => scene.pass('draw', scene.image('mapped', { tiling: 'VK_IMAGE_TILING_LINEAR' }));
    expect(frames(1, record).externals).toEqual(['mapped']);
  });

  test('an image that is read through its alias, even if it is then drawn over', () => {
    const record = ({ scene, show }) => {
      const [shared, flags] = [scene.memory(), new Flags(0x400, 'VK_IMAGE_CREATE_ALIAS_BIT')];
      const [drawn, alias] = ['drawn', 'alias'].map((name) => scene.image(name, { flags }));
      for (const image of [drawn, alias]) scene.place(image, shared);
      scene.pass('draw', drawn);
      show(alias).pass('again', drawn);
    };
    expect(frames(1, record)).toMatchObject({ externals: ['drawn', 'alias'], certain: [] });
  });

  test('but not images that only take turns in one memory', () => {
    const record = ({ scene, a, b, show }) => {
      const shared = scene.memory();
      for (const image of [a, b]) scene.place(image, shared).pass('draw', image) && show(image);
    };
    expect(frames(1, record).externals).toEqual([]);
  });
});

describe('noise', () => {
  const halves = (between) =>
    frames(1, ({ scene, screen }) => {
      const [camera, staging] = [scene.buffer('camera'), scene.buffer('staging')];
      const bricks = scene.image('bricks', { usage: TEXTURE, format: 'VK_FORMAT_ASTC_6x6_SRGB_BLOCK' });
      const reads = { UNIFORM_BUFFER: [camera], SAMPLED_IMAGE: [bricks], STORAGE_BUFFER: [scene.buffer('lights')] };
      const uploads = {
        buffer: () => scene.cmd('UpdateBuffer', { dstBuffer: camera }),
        texture: () =>
          scene.cmd('CopyBufferToImage', { srcBuffer: staging, dstImage: bricks.image, pRegions: [wholeImage] }),
        address: () =>
          scene.buffer('heap', new Flags(0x20000, 'VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT')) && scene.dispatch({}),
        predicate: () =>
          scene
            .cmd('CopyQueryPoolResults', { dstBuffer: staging })
            .cmd('BeginConditionalRenderingEXT', { pConditionalRenderingBegin: { buffer: staging } }),
        unread: () => scene.cmd('FillBuffer', { dstBuffer: staging }),
        shader: () =>
          scene.cmd('PipelineBarrier', {
            srcStageMask: new Flags(0x80, 'VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT'),
            pMemoryBarriers: [{ srcAccessMask: new Flags(0x40, 'VK_ACCESS_SHADER_WRITE_BIT') }],
          }),
      };
      uploads.buffer();
      uploads.texture();
      scene.pass('first', screen, undefined, { reads });
      uploads[between]();
      scene.pass('second', screen, 'LOAD/STORE', { reads });
    });

  test('is left out, with its uploads, and counted in a note', () => {
    const { resources, names, notes, certain } = halves('unread');
    expect([Object.keys(resources), names, certain]).toEqual([
      ['swapchain'],
      ['first', 'second'],
      ['split-pass swapchain'],
    ]);
    expect(notes).toMatch(/Left out.*1 texture and 2 buffers/);
  });

  test.each([
    ['buffer', 'camera'],
    ['texture', 'bricks'],
    ['shader', 'lights'],
    ['address', 'buffers by address'],
    ['predicate', 'staging'],
  ])('a write between two passes is none, and keeps them apart: %s', (between, name) => {
    const { pass, certain } = halves(between);
    expect([pass('second').reads, certain]).toEqual([[name], []]);
  });
});
