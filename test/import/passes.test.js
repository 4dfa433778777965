import { describe, expect, test } from 'vitest';
import { GFXRECONSTRUCT_FORMS, imported } from './imported.js';
import { D24S8, D32, Flags, level, link, range, reference, Scene, slot, TEXTURE } from './scene.js';

const UNUSED = 0xffffffff;

describe('render pass objects', () => {
  test.each([
    { version: '', imageless: false },
    { version: '2', imageless: false },
    { version: '2KHR', imageless: true },
  ])('subpasses, views and a density map, from version "$version", imageless $imageless', (options) => {
    const scene = new Scene();
    const [msaa, depth] = [
      scene.image('msaa', { samples: 4, layers: 2 }),
      scene.image('depth', { format: D24S8, samples: 4, layers: 2 }),
    ];
    const [lit, eye] = [scene.image('lit', { layers: 2 }), scene.runtimeImage('eye', { layers: 2 })];
    const density = scene.image('density', { size: [2, 2], layers: 2, usage: TEXTURE });
    const viewMask = options.version ? { viewMask: 3 } : {};
    const multiview = options.version ? null : link('RENDER_PASS_MULTIVIEW_CREATE_INFO', { pViewMasks: [3, 3] });
    const info = {
      pNext: link('RENDER_PASS_FRAGMENT_DENSITY_MAP_CREATE_INFO_EXT', {
        pNext: multiview,
        fragmentDensityMapAttachment: reference(4),
      }),
      pAttachments: [
        slot(msaa, 'CLEAR/DONT_CARE'),
        slot(depth, 'CLEAR/DONT_CARE'),
        slot(lit, 'DONT_CARE/DONT_CARE'),
        slot(eye, 'DONT_CARE/STORE'),
        slot(density, 'LOAD/DONT_CARE'),
      ],
      pSubpasses: [
        {
          ...viewMask,
          pColorAttachments: [reference(UNUSED), reference(0)],
          pResolveAttachments: [reference(UNUSED), reference(2)],
          pDepthStencilAttachment: reference(1),
        },
        { ...viewMask, pInputAttachments: [reference(2)], pColorAttachments: [reference(3)] },
      ],
    };
    scene.name('RENDER_PASS', scene.beginPass([msaa, depth, lit, eye, density], info, options), 'forward');
    scene.pipeline({ blend: true });
    scene.draw().draw().cmd(`NextSubpass${options.version}`).pipeline();
    scene
      .bind([scene.set({ INPUT_ATTACHMENT: [lit] })])
      .draw()
      .cmd(`EndRenderPass${options.version}`)
      .endFrame();

    const { passes, resources } = imported(scene);
    expect(resources).toEqual({
      msaa: { size: [64, 64], format: 'rgba8', samples: 4, layers: 2 },
      depth: { size: [64, 64], format: 'd24s8', samples: 4, layers: 2 },
      lit: { size: [64, 64], format: 'rgba8', layers: 2 },
      eye: { size: [64, 64], format: 'rgba8', layers: 2, external: true },
    });
    expect(passes).toEqual([
      {
        name: 'forward',
        effects: ['msaa', 'depth', 'lit', 'eye'].map((resource) => ({
          at: 'begin',
          resource,
          from: 'GENERAL',
          to: 'ATTACHMENT_OPTIMAL',
        })),
        settings: ['density map 110', 'colour slot 1 after an unused one'],
        subpasses: [
          { color: ['msaa'], depth: 'depth', resolve: ['lit'], draws: 2, blend: true },
          { input: ['lit'], color: ['eye'], draws: 1, blend: false },
        ],
        foveated: true,
        ops: {
          msaa: { load: 'clear', store: 'dontCare' },
          depth: { load: 'clear', store: 'dontCare', stencilLoad: 'dontCare' },
          lit: { load: 'dontCare', store: 'dontCare' },
          eye: { load: 'dontCare', store: 'store' },
        },
      },
    ]);
  });

  test('a depth resolve is followed, and an attachment that no subpass uses is not', () => {
    const scene = new Scene();
    const targets = [
      scene.image('msaa', { format: D32, samples: 4 }),
      scene.image('depth', { format: D32 }),
      scene.image('idle'),
    ];
    const pNext = link('SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE', { pDepthStencilResolveAttachment: reference(1) });
    const pAttachments = ['CLEAR/DONT_CARE', 'DONT_CARE/STORE', 'LOAD/STORE'].map((text, at) =>
      slot(targets[at], text),
    );
    scene.beginPass(
      targets,
      { pAttachments, pSubpasses: [{ pNext, pDepthStencilAttachment: reference(0) }] },
      { version: '2' },
    );
    const { passes, resources } = imported(scene.cmd('EndRenderPass2').endFrame());
    expect(passes[0]).toMatchObject({ depth: 'msaa', depthResolve: 'depth', draws: 0 });
    expect(Object.keys(resources)).toEqual(['msaa', 'depth']);
  });

  test.each([
    [
      D24S8,
      'CLEAR/DONT_CARE',
      'LOAD/STORE',
      { load: 'clear', store: 'dontCare', stencilLoad: 'load', stencilStore: 'store' },
    ],
    [
      D24S8,
      'DONT_CARE/STORE',
      'CLEAR/DONT_CARE',
      { load: 'dontCare', store: 'store', stencilLoad: 'clear', stencilStore: 'dontCare' },
    ],
    [
      D24S8,
      'LOAD/NONE',
      'DONT_CARE/DONT_CARE',
      { load: 'load', store: 'none', stencilLoad: 'dontCare', stencilStore: 'dontCare' },
    ],
    [D32, 'CLEAR/DONT_CARE', 'LOAD/STORE', { load: 'clear', store: 'dontCare' }],
    [D32, 'CLEAR/NONE', 'LOAD/STORE', { load: 'clear', store: 'dontCare' }],
    [D32, 'NONE_EXT/NONE_QCOM', 'LOAD/STORE', { load: 'none', store: 'none' }],
  ])('%s with depth %s and stencil %s', (format, depthOps, stencilOps, expected) => {
    const scene = new Scene();
    const depth = scene.image('depth', { format });
    scene.beginPass([depth], {
      pAttachments: [slot(depth, depthOps, stencilOps)],
      pSubpasses: [{ pDepthStencilAttachment: reference(0) }],
    });
    expect(imported(scene.cmd('EndRenderPass').endFrame()).passes[0].ops.depth).toEqual(expected);
  });

  test('a load from the layout UNDEFINED is of nothing, so the image is not external', () => {
    const scene = new Scene();
    const color = scene.image('color');
    scene.beginPass([color], {
      pAttachments: [slot(color, 'LOAD/STORE', undefined, 'UNDEFINED')],
      pSubpasses: [{ pColorAttachments: [reference(0)] }],
    });
    scene
      .draw()
      .cmd('EndRenderPass')
      .pass('show', scene.swapchain(), undefined, { reads: [color] });
    const { externals, certain } = imported(scene.endFrame());
    expect([externals, certain]).toEqual([['swapchain'], ['needless-load color']]);
  });

  test('a framebuffer of more layers than a frame allows becomes several passes', () => {
    const scene = new Scene();
    const table = scene.view(scene.image('table', { depth: 48 }));
    scene.beginPass(
      [table],
      { pAttachments: [slot(table, 'CLEAR/STORE')], pSubpasses: [{ pColorAttachments: [reference(0)] }] },
      { layers: 48 },
    );
    const { passes, notes } = imported(scene.cmd('EndRenderPass').endFrame());
    expect(passes.map(({ color }) => color)).toEqual([['table layers 0-31'], ['table layers 32-47']]);
    expect(notes).toMatch(/more than 32 layers/);
  });
});

describe('dynamic rendering', () => {
  test('has resolves, a render area, a view mask and a density map', () => {
    const scene = new Scene();
    const [first, second] = ['first', 'second'].map((name) => scene.image(name, { samples: 2, layers: 2 }));
    const resolved = scene.image('resolved', { size: [128, 128], layers: 2 });
    const resolve = { resolveMode: 'VK_RESOLVE_MODE_AVERAGE_BIT', resolveImageView: resolved.view };
    scene.beginRendering({
      color: [
        scene.attachment(first, 'CLEAR/STORE'),
        scene.attachment({ view: 0 }, 'LOAD/STORE'),
        scene.attachment(second, 'CLEAR/DONT_CARE', resolve),
      ],
      area: [8, 16, 32, 48],
      viewMask: 3,
      pNext: link('RENDERING_FRAGMENT_DENSITY_MAP_ATTACHMENT_INFO_EXT', {
        imageView: scene.image('map', { usage: TEXTURE }).view,
      }),
    });
    const [pass] = imported(scene.draw().cmd('EndRenderingKHR').endFrame()).passes;
    expect(pass).toMatchObject({
      color: ['first', 'second'],
      resolve: [null, 'resolved'],
      area: [8, 16, 32, 48],
      foveated: true,
    });
    expect(pass.ops.resolved).toEqual({ load: 'dontCare', store: 'store', implied: true });
  });

  test('a density map that the frame draws is read, and kept out of tile memory', () => {
    const scene = new Scene();
    const map = scene.image('map');
    const pNext = link('RENDERING_FRAGMENT_DENSITY_MAP_ATTACHMENT_INFO_EXT', { imageView: map.view });
    const { resources, pass } = imported(
      scene.pass('gaze', map).pass('eye', scene.swapchain(), undefined, { pNext }).endFrame(),
    );
    expect([resources.map.place, pass('eye').reads]).toEqual(['never', ['map']]);
  });

  test('a mip, a layer or one view of an image is a part of it', () => {
    const scene = new Scene();
    const atlas = scene.image('atlas', { mips: 3, layers: 4 });
    scene.pass('small', scene.view(atlas, { mip: 1, mips: 1, layer: 2, layers: 1 }), undefined, {
      area: [0, 0, 32, 32],
    });
    scene.pass('right eye', scene.view(atlas, { mips: 1 }), undefined, { viewMask: 2 });
    expect(imported(scene.endFrame()).resources).toEqual({
      atlas: { size: [64, 64], format: 'rgba8', layers: 4, mips: 3 },
      'atlas mip 1 layer 2': { of: 'atlas', mip: 1, layer: 2 },
      'atlas mip 0 layer 1': { of: 'atlas', mip: 0, layer: 1 },
    });
  });

  test('a pass that is suspended and resumed in another command buffer is one pass', () => {
    const scene = new Scene();
    const color = [scene.attachment(scene.image('color'), 'CLEAR/STORE')];
    const first = scene.commandBuffer;
    scene
      .beginRendering({ color, flags: new Flags(2, 'VK_RENDERING_SUSPENDING_BIT') })
      .draw()
      .cmd('EndRendering');
    const second = scene.begin();
    scene
      .beginRendering({ color, flags: new Flags(4, 'VK_RENDERING_RESUMING_BIT') })
      .draw()
      .cmd('EndRendering');
    expect(imported(scene.submit([first, second]).present()).passes).toMatchObject([{ draws: 2 }]);
  });

  test('samples that the driver resolves unseen become an image that is never stored', () => {
    const scene = new Scene();
    const pNext = link('MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT', {
      multisampledRenderToSingleSampledEnable: true,
      rasterizationSamples: 'VK_SAMPLE_COUNT_4_BIT',
    });
    const { passes, resources } = imported(
      scene.pass('eye', scene.runtimeImage('eye'), undefined, { pNext }).endFrame(),
    );
    expect(resources['eye samples']).toEqual({ size: [64, 64], format: 'rgba8', samples: 4 });
    expect(passes[0]).toMatchObject({
      color: ['eye samples'],
      resolve: ['eye'],
      ops: { 'eye samples': { store: 'dontCare' } },
    });
  });

  test('a stencil that a pass leaves alone is kept for the pass that reads it', () => {
    const scene = new Scene();
    const both = scene.image('both', { format: D24S8 });
    const stencilPass = (text) =>
      scene
        .beginRendering({
          color: [scene.attachment(scene.swapchain(), 'CLEAR/STORE')],
          stencil: scene.attachment(both, text),
        })
        .draw()
        .cmd('EndRendering');
    stencilPass('CLEAR/STORE').pass('depth only', both, 'CLEAR/DONT_CARE');
    const { pass, certain } = imported(stencilPass('LOAD/DONT_CARE').endFrame());
    expect(pass('depth only').ops.both).toEqual({
      load: 'clear',
      store: 'dontCare',
      stencilLoad: 'none',
      stencilStore: 'none',
    });
    expect(certain).not.toContain('needless-store both');
  });
});

describe('draws', () => {
  const drawn = (record) => {
    const scene = new Scene();
    scene.beginRendering({ color: [scene.attachment(scene.image('color'), 'LOAD/STORE')] });
    record(scene);
    const [{ draws, blend }] = imported(scene.cmd('EndRendering').endFrame()).passes;
    return [draws, blend];
  };
  const dynamic = { pDynamicState: { pDynamicStates: ['VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT'] } };

  test.each([
    ['an opaque draw', (scene) => scene.pipeline() && scene.draw(), [1, false]],
    ['an unknown pipeline', (scene) => scene.draw(), [1, undefined]],
    [
      'a write mask',
      (scene) => scene.pipeline({ colorWriteMask: new Flags(1, 'VK_COLOR_COMPONENT_R_BIT') }) && scene.draw(),
      [1, undefined],
    ],
    [
      'dynamic blending',
      (scene) => scene.pipeline(dynamic) && scene.cmd('SetColorBlendEnableEXT', { pColorBlendEnables: [1] }).draw(),
      [1, true],
    ],
    [
      'indirect draws',
      (scene) => scene.pipeline() && scene.cmd('DrawIndexedIndirectCount', { maxDrawCount: 7 }),
      [7, false],
    ],
    ['vkCmdClearAttachments', (scene) => scene.cmd('ClearAttachments'), [1, undefined]],
  ])('%s', (_, record, expected) => expect(drawn(record)).toEqual(expected));
});

describe('transfers', () => {
  const at = (x, y) => ({ x, y, z: 0 });
  const region = (x, y, width, height, subresource = level()) => ({
    srcSubresource: subresource,
    srcOffset: at(x, y),
    dstSubresource: subresource,
    dstOffset: at(x, y),
    extent: { width, height, depth: 1 },
  });
  const after = (record, options) => {
    const scene = new Scene();
    const [from, to] = [scene.image('from', options), scene.image('to')];
    record(scene.pass('draw', from), { srcImage: from.image, dstImage: to.image });
    return imported(scene.endFrame())
      .passes.slice(1)
      .map(({ name, ...pass }) => pass);
  };
  const copy = { from: 'from', to: 'to' };

  test.each([
    ['a whole copy', [region(0, 0, 64, 64)], { copy }],
    ['a copy of a rectangle', [region(8, 0, 16, 64)], { copy, area: [8, 0, 16, 64] }],
    ['two halves', [region(0, 0, 32, 64), region(32, 0, 32, 64)], { copy }],
    ['two corners', [region(0, 0, 8, 8), region(56, 56, 8, 8)], { copy, keeps: ['to'] }],
  ])('%s, by either version of the command', (_, pRegions, expected) => {
    expect(after((scene, images) => scene.cmd('CopyImage', { ...images, pRegions }))).toEqual([expected]);
    expect(after((scene, images) => scene.cmd('CopyImage2KHR', { pCopyImageInfo: { ...images, pRegions } }))).toEqual([
      expected,
    ]);
  });

  test('a resolve is a copy, and one that moves the picture is marked as partial', () => {
    const resolve = (more) => (scene, images) =>
      scene.cmd('ResolveImage2', {
        pResolveImageInfo: { ...images, pRegions: [{ ...region(0, 0, 32, 64), ...more }] },
      });
    expect(after(resolve(), { samples: 4 })).toEqual([{ copy, area: [0, 0, 32, 64] }]);
    expect(after(resolve({ dstOffset: at(32, 0) }), { samples: 4 })).toEqual([{ copy, keeps: ['to'] }]);
  });

  test('blits, one of them flipped, fill a mip chain that is then not external', () => {
    const scene = new Scene();
    const chain = scene.image('chain', { mips: 3 });
    scene.pass('draw', scene.view(chain, { mips: 1 }));
    for (const mip of [1, 2]) {
      const [srcOffsets, dstOffsets] = [
        [at(0, 0), at(128 >> mip, 128 >> mip)],
        [at(0, 64 >> mip), at(64 >> mip, 0)],
      ];
      const pRegions = [
        { srcSubresource: level({ mip: mip - 1 }), srcOffsets, dstSubresource: level({ mip }), dstOffsets },
      ];
      scene.cmd('BlitImage', { srcImage: chain.image, dstImage: chain.image, pRegions });
    }
    const { passes, externals } = imported(
      scene.pass('show', scene.swapchain(), undefined, { reads: [chain] }).endFrame(),
    );
    expect(passes[2]).toEqual({ name: 'blit 3', copy: { from: 'chain mip 1', to: 'chain mip 2' } });
    expect(externals).toEqual(['swapchain']);
  });

  test('a clear of the depth alone keeps a stencil that is read', () => {
    const cleared = (stencilOps) => {
      const scene = new Scene();
      const both = scene.image('both', { format: D24S8 });
      scene.cmd('ClearDepthStencilImage', { image: both.image, pRanges: [range({ aspect: 'depth' })] });
      return imported(
        scene.pass('draw', both, 'LOAD/STORE', { stencil: scene.attachment(both, stencilOps) }).endFrame(),
      );
    };
    expect(cleared('LOAD/STORE')).toMatchObject({
      passes: [{ clear: 'both', keeps: ['both'] }, {}],
      externals: ['both'],
      certain: [],
    });
    expect(cleared('DONT_CARE/DONT_CARE').passes[0]).toEqual({ name: 'clear 1', clear: 'both' });
  });
});

test('rendering that is begun alike draws to whatever its handles stand for at the time', () => {
  const scene = new Scene();
  const first = scene.runtimeImage('first');
  const depth = scene.image('old depth', { format: D32 });
  const draw = (clear) => {
    const color = [scene.attachment(first, 'CLEAR/STORE', { clearValue: { color: { float32: [clear, 0, 0, 1] } } })];
    scene.beginRendering({ color, depth: scene.attachment(depth, 'CLEAR/DONT_CARE') });
    scene.draw().cmd('EndRendering');
  };
  draw(0);
  draw(1);
  const { image } = scene.image('new depth', { format: D32 });
  const pCreateInfo = { image, format: D32, subresourceRange: range({ aspect: 'depth' }) };
  scene
    .call('vkDestroyImageView', { imageView: depth.view })
    .call('vkCreateImageView', { pCreateInfo, pView: depth.view });
  draw(0);
  const { passes } = imported(scene.endFrame(), { forms: GFXRECONSTRUCT_FORMS });
  expect(passes.map((pass) => pass.depth)).toEqual(['old depth', 'old depth', 'new depth']);
});
