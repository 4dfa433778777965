// What advice to join two passes must say, and what holds for all of a pass and so stands in its way.
import { describe, expect, test } from 'vitest';
import { GFXRECONSTRUCT_FORMS, imported } from '../import/imported.js';
import { layout, level, link, reference, Scene, slot, TEXTURE } from '../import/scene.js';

const joinIn = (scene) =>
  imported(scene.endFrame(), { forms: GFXRECONSTRUCT_FORMS }).findings.find(({ kind }) => kind === 'split-pass');

/** `record` makes each half, and is given its ops and its position. */
function halves(record, { layers = 1, between } = {}) {
  const scene = new Scene();
  const eye = scene.runtimeImage('eye', { layers });
  const maps = ['near', 'far'].map((name) => scene.image(name, { format: 'VK_FORMAT_R8G8_UNORM', size: [4, 4] }));
  record({ scene, eye, maps, ops: 'CLEAR/STORE', half: 0 });
  between?.(scene);
  record({ scene, eye, maps, ops: 'LOAD/STORE', half: 1 });
  return joinIn(scene);
}

const rendering =
  (more = () => ({})) =>
  (given) => {
    const { scene, eye, ops } = given;
    scene.beginRendering({ color: [scene.attachment(eye, ops)], ...more(given) });
    scene.draw().draw().cmd('EndRendering');
  };

const renderPass =
  (more) =>
  ({ scene, eye, ops, half }) => {
    const { begin, end } = more(half);
    const info = { pAttachments: [slot(eye, ops)], pSubpasses: [{ pColorAttachments: [reference(0)] }] };
    scene.beginPass([eye], info, { version: '2', begin: { pNext: begin } });
    scene.draw().cmd('EndRenderPass2', { pSubpassEndInfo: { pNext: end } });
  };

const mapping = (type, { view }) => ({ pNext: link(type, { imageView: view, imageLayout: layout('GENERAL') }) });
const DENSITY = 'RENDERING_FRAGMENT_DENSITY_MAP_ATTACHMENT_INFO_EXT';
const RATE = 'RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR';

/** Each makes both halves from a choice, which is 0 or 1. */
const SETTINGS = {
  'density map': (choose) => rendering(({ maps, half }) => mapping(DENSITY, maps[choose(half)])),
  'shading-rate map': (choose) => rendering(({ maps, half }) => (choose(half) ? mapping(RATE, maps[0]) : {})),
  'layers without multiview': (choose) => rendering(({ half }) => (choose(half) ? { layerCount: 2 } : { viewMask: 3 })),
  'colour slot 1': (choose) =>
    rendering(({ scene, eye, ops, half }) => ({
      color: [...(choose(half) ? [scene.attachment({ view: 0 }, ops)] : []), scene.attachment(eye, ops)],
    })),
  'the transform ROTATE_180': (choose) =>
    renderPass((half) => ({
      begin: link('RENDER_PASS_TRANSFORM_BEGIN_INFO_QCOM', {
        transform: `VK_SURFACE_TRANSFORM_${choose(half) ? 'ROTATE_180' : 'IDENTITY'}_BIT_KHR`,
      }),
    })),
  'density map offsets (32, 0)': (choose) =>
    renderPass((half) => ({
      end: link('SUBPASS_FRAGMENT_DENSITY_MAP_OFFSET_END_INFO_QCOM', {
        pFragmentDensityOffsets: [{ x: 32 * choose(half), y: 0 }],
      }),
    })),
  'conditional rendering': (choose) => (given) => {
    const { scene, half } = given;
    scene.predicate ??= scene.buffer('predicate');
    const pConditionalRenderingBegin = { buffer: scene.predicate };
    if (choose(half)) scene.cmd('BeginConditionalRenderingEXT', { pConditionalRenderingBegin });
    rendering()(given);
    if (choose(half)) scene.cmd('EndConditionalRenderingEXT');
  },
};

describe.each(Object.entries(SETTINGS))('%s', (name, make) => {
  const joinWith = (choose) => halves(make(choose), { layers: name.includes('layers') ? 2 : 1 });

  test('in both passes leaves the join certain', () => expect(joinWith(() => 1).certain).toBe(true));

  test('in one pass alone is named, and the join is not certain', () => {
    expect(joinWith((half) => half)).toMatchObject({ certain: false, doubt: expect.stringContaining(`has ${name}`) });
  });
});

test('draws whose outputs go to other slots need other pipelines', () => {
  const adviceFor = (swap) => {
    const scene = new Scene();
    const targets = [scene.runtimeImage('eye'), scene.runtimeImage('motion')];
    for (const ops of ['CLEAR/STORE', 'LOAD/STORE']) {
      scene.beginRendering({ color: targets.map((target) => scene.attachment(target, ops)) });
      scene.draw().draw().cmd('EndRendering');
      if (swap) targets.reverse();
    }
    return joinIn(scene).advice;
  };
  expect(adviceFor(false)).not.toContain('pipelines');
  expect(adviceFor(true)).toContain("each output at its attachment's location");
});

test.each([
  ['ResetQueryPool', 'Record vkCmdResetQueryPool before the joined pass.'],
  ['SetEvent', 'Record vkCmdSetEvent after the joined pass.'],
  ['WaitEvents', 'in place of vkCmdWaitEvents.'],
])('vkCmd%s, which no render pass can hold, is given a place', (command, words) => {
  const finding = halves(rendering(), { between: (scene) => scene.cmd(command) });
  expect(finding).toMatchObject({ certain: true, advice: expect.stringContaining(words) });
});

test("a texture's transition is recorded once, before the joined pass", () => {
  const between = (scene) =>
    scene.barrier(scene.image('bricks', { usage: TEXTURE }), 'TRANSFER_DST_OPTIMAL', {
      newLayout: layout('SHADER_READ_ONLY_OPTIMAL'),
    });
  const { advice } = halves(rendering(), { between });
  expect(advice).toContain('(a texture from TRANSFER_DST_OPTIMAL to SHADER_READ_ONLY_OPTIMAL) before the joined pass');
  expect(advice).not.toContain('both before and after');
});

test('an upload that no pass reads is given a place, unless its transitions might then change order', () => {
  const streaming = (oldLayout) => (scene) => {
    const texture = scene.image('bricks', { usage: TEXTURE });
    const pRegions = [{ imageSubresource: level(), imageExtent: { width: 64, height: 64, depth: 1 } }];
    scene.barrier(texture, oldLayout, { newLayout: layout('TRANSFER_DST_OPTIMAL') });
    scene.cmd('CopyBufferToImage', { srcBuffer: scene.buffer('staging'), dstImage: texture.image, pRegions });
    scene.barrier(texture, 'TRANSFER_DST_OPTIMAL', { newLayout: layout('SHADER_READ_ONLY_OPTIMAL') });
  };
  expect(halves(rendering(), { between: streaming('UNDEFINED') })).toMatchObject({
    certain: true,
    advice: expect.stringContaining('Record the transfers that no pass depends on before the joined pass.'),
  });
  expect(halves(rendering(), { between: streaming('SHADER_READ_ONLY_OPTIMAL') }).certain).toBe(false);
});
