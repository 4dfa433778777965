// What the follower proves, what it only suspects, and how it counts mistakes.
import { describe, expect, test } from 'vitest';
import { D32, link, reference, slot } from '../import/scene.js';
import { HEAP_BYTES, IMAGE_BYTES, TILE_USAGE, TileScene } from './tile-scene.js';

const vuids = ({ problems }) => problems.map(({ vuid }) => vuid);
const LOST = { code: 'TILE_CONTENTS_LOST' };

function reportOf(build, options) {
  const scene = new TileScene(options);
  build(scene);
  return scene.report();
}

function secondary(scene, memory, flags) {
  const primary = scene.commandBuffer;
  const commandBuffer = scene.handle();
  const pInheritanceInfo = { pNext: link('TILE_MEMORY_BIND_INFO_QCOM', { memory }) };
  scene.call('vkBeginCommandBuffer', { commandBuffer, pBeginInfo: { flags, pInheritanceInfo } });
  scene.commandBuffer = commandBuffer;
  if (flags) scene.draw();
  scene.commandBuffer = primary;
  return scene.cmd('ExecuteCommands', { pCommandBuffers: [commandBuffer] });
}

test.each([
  ['VkBindImageMemoryInfo-pNext-12329', (s) => s.tileImage('a', 0.1, { byInfo: true })],
  ['VkBindImageMemoryInfo-pNext-12330', (s) => s.tileImage('a', 64, { byInfo: true })],
  ['VkBindImageMemoryInfo-pNext-01615', (s) => s.tileImage('a', 0, { byInfo: true, usage: 0x14 })],
  ['vkAllocateMemory-pAllocateInfo-01713', (s) => s.allocation('large', HEAP_BYTES + 1)],
  ['vkMapMemory-memory-00682', (s) => s.call('vkMapMemory', { memory: s.heap })],
  ['VkMemoryMapInfo-memory-07962', (s) => s.call('vkMapMemory2KHR', { pMemoryMapInfo: { memory: s.heap } })],
  ['VkTileMemoryBindInfoQCOM-memory-10726', (s) => secondary(s, s.allocation('plain', 64, 0), 0)],
])('%s is the one problem', (rule, build) => {
  expect(vuids(reportOf(build))).toEqual([`VUID-${rule}`]);
});

test('ordinary memory may be mapped, and be larger than the tile heap', () => {
  expect(vuids(reportOf((s) => s.call('vkMapMemory', { memory: s.allocation('plain', 1 << 28, 0) })))).toEqual([]);
});

test.each([
  ['tile', 'ordinary', ['VUID-VkRenderPassBeginInfo-framebuffer-12328']],
  ['ordinary', 'tile', []],
])(
  'an imageless framebuffer begun with a resolve target in %s memory, its pAttachments in %s',
  (begun, ignored, want) => {
    const report = reportOf((s) => {
      const samples = s.image('samples', { samples: 4 });
      const targets = { tile: s.tileImage('tile', 0), ordinary: s.image('ordinary') };
      const pSubpasses = [{ pColorAttachments: [reference(0)], pResolveAttachments: [reference(1)] }];
      const pAttachments = [slot(samples, 'CLEAR/DONT_CARE'), slot(targets.tile, 'DONT_CARE/STORE')];
      const renderPass = s
        .bindHeap()
        .beginPass([samples, targets[begun]], { pAttachments, pSubpasses }, { imageless: true });
      const { pCreateInfo } = s.calls.find(({ name }) => name === 'vkCreateFramebuffer').args;
      Object.assign(pCreateInfo, { flags: 1, renderPass, pAttachments: [samples.view, targets[ignored].view] });
      s.cmd('EndRenderPass');
    });
    expect(vuids(report)).toEqual(want);
  },
);

describe('suspicions', () => {
  const depth = (depthCompareOp) => ({
    pDepthStencilState: {
      ...{ depthTestEnable: 1, depthWriteEnable: 1, depthBoundsTestEnable: 0, stencilTestEnable: 0 },
      depthCompareOp: `VK_COMPARE_OP_${depthCompareOp}`,
    },
  });
  /** A pass with a draw for each pipeline. */
  const drawn =
    (format, ops, ...pipelines) =>
    (s) => {
      const attachment = s.attachment(s.tileImage('scene', 0, { format }), ops);
      s.bindHeap().beginRendering(format ? { depth: attachment } : { color: [attachment] });
      for (const pipeline of pipelines) s.pipeline(pipeline) && s.draw();
      s.cmd('EndRendering');
    };
  const array = (prepare) => (s) => {
    const scene = s.tileImage('scene', 0);
    prepare(s.bindHeap(), scene);
    s.read('Bloom', [scene, s.image('other')]);
  };
  const byAddress = (prepare) => (s) => {
    s.tileBuffer('scene', 0, { usage: 0x2_0020 | TILE_USAGE });
    prepare(s).read('Sum', [], { binding: null, addresses: true });
  };
  const transition = (aliasSlot) => (s) => {
    const [scene, alias] = [s.tileImage('scene', 0), s.tileImage('alias', aliasSlot)];
    s.bindHeap().pass('Scene', scene).barrier(alias, 'UNDEFINED').read('Bloom', scene);
  };
  const lostTo = (shader) => (s) => {
    const scene = s.tileImage('scene', 0);
    s.bindHeap().pass('Scene', scene).submit().bindHeap().read('Bloom', scene, shader);
  };

  test.each([
    ['blending over DONT_CARE', drawn(undefined, 'DONT_CARE/STORE', { blend: true }), /DONT_CARE.*blends/],
    ['a depth test over DONT_CARE', drawn(D32, 'DONT_CARE/STORE', depth('LESS')), /DONT_CARE.*tests against/],
    ['an array read of what was never written', array(() => {}), /never been written.*array/],
    ['an array read of what was not stored', array((s, a) => s.pass('P', a, 'CLEAR/DONT_CARE')), /not stored.*array/],
    ['a use by address with nothing bound', byAddress((s) => s), /nothing is bound.*address/],
    ["a read after an alias's transition", transition(0), /"alias".*UNDEFINED/],
    ['a read that a setting may switch off', lostTo({ binding: { switched: ['reads'] } }), /batch.*push constant/],
  ])('%s is one', (_, build, message) => {
    expect(reportOf(build)).toMatchObject({
      problems: [],
      suspicions: [{ resource: 'scene', message: expect.stringMatching(message) }],
    });
  });

  test.each([
    ['blending over a clear', drawn(undefined, 'CLEAR/STORE', { blend: true })],
    ['blending over an opaque draw', drawn(undefined, 'DONT_CARE/STORE', {}, { blend: true })],
    ['a depth test after a draw that fills it', drawn(D32, 'DONT_CARE/STORE', depth('ALWAYS'), depth('LESS'))],
    ['an array read of what was written', array((s, scene) => s.pass('Scene', scene))],
    ['a use by address of what is bound', byAddress((s) => s.bindHeap())],
    ["a read after a neighbour's transition", transition(1)],
  ])('%s is none', (_, build) => {
    expect(reportOf(build)).toMatchObject({ problems: [], suspicions: [] });
  });

  test('a read that nothing switches off stays a problem, with its resource and pass', () => {
    expect(reportOf(lostTo()).problems).toMatchObject([{ ...LOST, resource: 'scene', pass: 'Bloom' }]);
  });
});

test('a secondary whose inherited handle is unknown, as beneath the validation layer, inherits what is bound', () => {
  const report = reportOf((s) => {
    s.bindHeap().beginRendering({ color: [s.attachment(s.tileImage('scene', 0), 'CLEAR/STORE')] });
    secondary(s, 0xabcdef, 0x2).cmd('EndRendering');
  });
  expect(report.problems).toEqual([]);
});

test('the tile usage counts in the chain of VK_KHR_extended_flags, which overrules the plain one', () => {
  const chain = (usage) => link('IMAGE_USAGE_FLAGS_2_CREATE_INFO_KHR', { usage });
  const report = reportOf((s) => {
    s.tileImage('right', 0, { usage: 0, pNext: chain(0x14 | TILE_USAGE) });
    s.tileImage('wrong', 1, { pNext: chain(0x14) });
  });
  expect(report).toMatchObject({ problems: [{ resource: 'wrong' }], placed: [{ name: 'right' }] });
});

describe('mistakes', () => {
  const NAMES = ['GBuffer #albedo', 'GBuffer #normal', 'GBuffer #motion'];
  function deferred(s, between) {
    const images = NAMES.map((name, index) => s.tileImage(name, index));
    for (const image of images) s.pass('Geometry', image);
    between(s);
    for (const reader of ['Lighting', 'Bloom']) for (const image of images) s.read(reader, image);
  }

  test('a forgotten bind is told once for draws and once for dispatches, with every resource', () => {
    const scene = new TileScene();
    const told = [];
    deferred(scene, () => {});
    const report = scene.report((found) => told.push(found));
    expect(vuids(report)).toEqual(['Draw', 'Dispatch'].map((call) => `VUID-vkCmd${call}-commandBuffer-10746`));
    for (const name of NAMES) expect(told[0].message).toContain(name);
  });

  test.each([
    ['the end of a batch', (s) => s.submit().bindHeap()],
    ['a pass with nothing bound', (s) => s.cmd('BindTileMemoryQCOM').pass('Sky', s.image('sky')).bindHeap()],
  ])('%s is told once, with the whole name of each resource that it loses', (_, between) => {
    const { problems } = reportOf((s) => deferred(s.bindHeap(), () => between(s)));
    expect(problems).toMatchObject([{ ...LOST, resource: NAMES[0], pass: 'Lighting', count: 6 }]);
    for (const name of NAMES) expect(problems[0].message).toContain(name);
  });

  test('what a later submit loses is told too', () => {
    const { problems } = reportOf((s) => {
      for (const image of NAMES.map((name, index) => s.tileImage(name, index)))
        s.bindHeap().pass('Geometry', image).submit().bindHeap().read('Lighting', image).submit();
    });
    expect(problems.map(({ resource }) => resource)).toEqual(NAMES);
  });

  test('a feature that is off is told once for each rule', () => {
    expect(reportOf((s) => deferred(s.bindHeap(), () => {}), { feature: 0 }).problems).toHaveLength(2);
  });

  test('unnamed images that are made anew are repeats', () => {
    const report = reportOf((s) => [1, 2, 3].map(() => s.tileImage(undefined, 0.1)));
    expect(report.problems).toMatchObject([{ count: 3, resource: expect.stringMatching(/^image #\d+$/) }]);
  });
});

test('the report lists what was placed and what was refused, and counts uses', () => {
  const scene = new TileScene();
  const memory = scene.allocation('plain', 1 << 20, 0);
  const placed = scene.tileImage(undefined, 2);
  scene.tileImage('no size', 0, { bytes: 0, memory });
  scene.tileImage('fell back', 0, { memory });
  scene.name('IMAGE', placed.image, 'named late');
  expect(scene.report()).toMatchObject({
    uses: 0,
    placed: [{ name: 'named late', handle: placed.image, offset: 2 * IMAGE_BYTES, size: IMAGE_BYTES }],
    refused: [
      { name: 'no size', reason: expect.stringMatching('is 0') },
      { name: 'fell back', reason: expect.stringMatching('ordinary memory') },
    ],
  });
  expect(scene.bindHeap().pass('Scene', placed).report().uses).toBe(1);
});
