import { describe, expect, test } from 'vitest';
import { importCapture, planFrame } from '../../lib/pure.js';
import { gfxreconstruct09, renderDoc } from './dialects.js';
import { audited, CURRENT_FORMS, captureText, GFXRECONSTRUCT_FORMS, imported } from './imported.js';
import { D24S8, D32, Flags, layout, link, reference, Scene, slot } from './scene.js';

const GRAPHICS = 'VK_PIPELINE_BIND_POINT_GRAPHICS';

/** Draws to "a" and "b", and then has `record` record the pass "show", which may read them. */
function showing(record, options) {
  const scene = new Scene();
  const [a, b] = [scene.image('a'), scene.image('b')];
  scene.pass('a', a).pass('b', b).submit();
  scene.cmd('BeginDebugUtilsLabelEXT', { pLabelInfo: { pLabelName: 'show' } });
  scene.beginRendering({ color: [scene.attachment(scene.swapchain(), 'CLEAR/STORE')] });
  record(scene, a, b);
  const result = imported(scene.cmd('EndRendering').endFrame(), options);
  return { ...result, reads: result.pass('show').reads ?? [], hiddenReads: result.pass('show').hiddenReads };
}

function template(scene, writes) {
  const pDescriptorUpdateEntries = writes.map(({ pImageInfo, pBufferInfo, dstSet, ...entry }) => entry);
  const info = { pDescriptorUpdateEntries, pipelineBindPoint: GRAPHICS, set: 0 };
  return {
    descriptorUpdateTemplate: scene.create('vkCreateDescriptorUpdateTemplate', 'pDescriptorUpdateTemplate', info),
    decoded: writes,
  };
}

describe('what is bound counts as read', () => {
  test('and the store of what is not is needless', () => {
    const { reads, certain } = showing((scene, a) => scene.bind([scene.set({ COMBINED_IMAGE_SAMPLER: [a] })]).draw());
    expect([reads, certain]).toEqual([['a'], ['needless-store b']]);
  });

  test('unless no draw follows, or the set is past those of the pipeline, or is bound for compute', () => {
    const sets = (scene, ...images) => images.map((image) => scene.set({ SAMPLED_IMAGE: [image] }));
    expect(showing((scene, a, b) => scene.bind(sets(scene, a)).bind(sets(scene, b)).draw()).reads).toEqual(['b']);
    expect(showing((scene, a) => scene.bind(sets(scene, a), 'COMPUTE').draw()).reads).toEqual([]);
    const narrow = (scene, a, b) => {
      scene.pipeline({ setLayouts: [scene.setLayout(['SAMPLED_IMAGE'])] });
      scene.bind(sets(scene, a, b)).draw();
    };
    expect(showing(narrow).reads).toEqual(['a']);
  });

  test('as the set is at submit', () => {
    const rewritten = (scene, a, b) => {
      const set = scene.set({ SAMPLED_IMAGE: [a] });
      scene
        .bind([set])
        .draw()
        .call('vkUpdateDescriptorSets', { pDescriptorWrites: [scene.writing(set, 0, 'SAMPLED_IMAGE', [b])] });
    };
    expect(showing(rewritten).reads).toEqual(['b']);
  });

  test('a write may run on into the next binding, from which a copy takes it', () => {
    const copied = (scene, a, b) => {
      const srcSet = scene.allocate(scene.setLayout([['INLINE_UNIFORM_BLOCK', 16], 'SAMPLED_IMAGE', 'SAMPLED_IMAGE']));
      const dstSet = scene.set({ SAMPLED_IMAGE: [a] });
      scene.call('vkUpdateDescriptorSets', {
        pDescriptorWrites: [scene.writing(srcSet, 1, 'SAMPLED_IMAGE', [a, b])],
        pDescriptorCopies: [{ srcSet, srcBinding: 2, dstSet, dstBinding: 0, descriptorCount: 1 }],
      });
      scene.bind([dstSet]).draw();
    };
    expect(showing(copied).reads).toEqual(['b']);
  });

  test('pushes add up, and each draw sees those before it', () => {
    const pushing = (drawsLast) => (scene, a, b) => {
      const push = (binding, image) =>
        scene.cmd('PushDescriptorSetKHR', {
          pipelineBindPoint: GRAPHICS,
          set: 0,
          pDescriptorWrites: [scene.writing(0, binding, 'SAMPLED_IMAGE', [image])],
        });
      push(0, a);
      if (!drawsLast) scene.draw();
      push(1, b);
      if (drawsLast) scene.draw();
    };
    expect(showing(pushing(true)).reads).toEqual(['a', 'b']);
    expect(showing(pushing(false)).reads).toEqual(['a']);
  });

  test("Vulkan 1.4's commands bind by stage", () => {
    const bindFor = (stageFlags) => (scene, a) => {
      const pBindDescriptorSetsInfo = { stageFlags, firstSet: 0, pDescriptorSets: [scene.set({ SAMPLED_IMAGE: [a] })] };
      scene.cmd('BindDescriptorSets2', { pBindDescriptorSetsInfo }).draw();
    };
    expect(showing(bindFor(new Flags(0x10, 'VK_SHADER_STAGE_FRAGMENT_BIT'))).reads).toEqual(['a']);
    expect(showing(bindFor(new Flags(0x20, 'VK_SHADER_STAGE_COMPUTE_BIT'))).reads).toEqual([]);
  });

  test("RenderDoc's initial contents fill a set that was written before the frame", () => {
    const initial = (scene, _, b) => {
      const id = scene.allocate(scene.setLayout(['SAMPLER', 'SAMPLED_IMAGE']));
      const Bindings = [
        { type: 'VK_DESCRIPTOR_TYPE_SAMPLER' },
        { type: 'VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE', resource: b.view },
      ];
      scene.call('Internal::Initial Contents', { id, Bindings }).bind([id]).draw();
    };
    expect(showing(initial, { forms: [renderDoc] }).reads).toEqual(['b']);
  });
});

describe('templates', () => {
  const writes = (scene, a, b) => [
    scene.writing(0, 0, 'SAMPLER', [a]),
    scene.writing(0, 1, 'UNIFORM_BUFFER', [scene.buffer('camera')]),
    scene.writing(0, 2, 'SAMPLED_IMAGE', [b]),
  ];
  const updated = (scene, a, b) => {
    const descriptorSet = scene.allocate(scene.setLayout(['SAMPLER', 'UNIFORM_BUFFER', 'SAMPLED_IMAGE']));
    scene.call('vkUpdateDescriptorSetWithTemplate', { descriptorSet, ...template(scene, writes(scene, a, b)) });
    scene.bind([descriptorSet]).draw();
  };
  const pushed = (scene, a, b) =>
    scene.cmd('PushDescriptorSetWithTemplateKHR', template(scene, writes(scene, a, b))).draw();

  test.each([updated, pushed])(
    'are read where the tool writes their data out, and else hide the reads (%#)',
    (record) => {
      expect(showing(record, { forms: CURRENT_FORMS })).toMatchObject({ reads: ['b'], certain: ['needless-store a'] });
      const old = showing(record, { forms: [gfxreconstruct09] });
      expect(old).toMatchObject({
        hiddenReads: true,
        certain: [],
        notes: expect.stringMatching(/"show": .*unreadable/),
      });
    },
  );
});

describe('no store is certainly needless before', () => {
  const partlyBound = new Flags(4, 'VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT');
  const bindless = (scene, a) => {
    const flags = link('DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO', { pBindingFlags: [partlyBound] });
    const set = scene.allocate(scene.setLayout([['SAMPLED_IMAGE', 100_000]], flags));
    scene
      .call('vkUpdateDescriptorSets', { pDescriptorWrites: [scene.writing(set, 0, 'SAMPLED_IMAGE', [a])] })
      .bind([set])
      .draw();
  };
  const freed = (scene, a) => {
    const set = scene.set({ SAMPLED_IMAGE: [a] });
    scene.call('vkResetDescriptorPool', { descriptorPool: 1 }).bind([set]).draw();
  };

  test.each([
    ['a bindless set', bindless, /bindless/],
    ['descriptor buffers', (scene) => scene.cmd('BindDescriptorBuffersEXT').draw(), /bindless/],
    ['a set that the capture lacks', freed, /unreadable/],
    [
      'a secondary that the capture lacks',
      (scene) => scene.cmd('ExecuteCommands', { pCommandBuffers: [77] }),
      /recorded before the capture/,
    ],
    [
      'an unknown command that may draw',
      (scene) => scene.cmd('ExecuteGeneratedCommandsEXT'),
      /vkCmdExecuteGeneratedCommandsEXT is not followed/,
    ],
  ])('%s', (_, record, note) => {
    expect(showing(record)).toMatchObject({ hiddenReads: true, certain: [], notes: expect.stringMatching(note) });
  });
});

describe('unknown calls', () => {
  test('hide no reads where they cannot touch an image, and are named in the advice that they make uncertain', () => {
    const { notes, certain, findings } = showing((scene) =>
      scene.cmd('PolishTheLensXYZ', { strength: 102 }).call('constructor').draw(),
    );
    expect(notes).not.toMatch(/not followed/);
    expect([certain, findings[0].advice]).toEqual([[], expect.stringContaining('vkCmdPolishTheLensXYZ')]);
  });

  test('make the images that they name external', () => {
    const exported = (scene, a) => scene.call('vkExportImageXYZ', { pExportInfo: { srcImage: a.image } });
    expect(showing(exported, { forms: GFXRECONSTRUCT_FORMS })).toMatchObject({
      externals: ['a', 'swapchain'],
      notes: expect.stringMatching(/vkExportImageXYZ is not followed/),
    });
  });
});

describe('an attachment that is also bound', () => {
  test('is not read, though the other mips of its image are', () => {
    const scene = new Scene();
    const chain = scene.image('chain', { mips: 3 });
    scene.pass('down', scene.view(chain, { mip: 2 }), undefined, { reads: [chain], area: [0, 0, 16, 16] });
    expect(imported(scene.endFrame()).pass('down').reads).toEqual(['chain mips 0-1']);
  });

  test('is read if it is depth that is only tested', () => {
    const scene = new Scene();
    const depth = scene.image('depth', { format: D32 });
    const tested = scene.attachment(depth, 'LOAD/NONE', { imageLayout: layout('DEPTH_READ_ONLY_OPTIMAL') });
    scene.pass('depth', depth).pass('fog', scene.swapchain(), undefined, { reads: [depth], depth: tested });
    expect(imported(scene.endFrame()).pass('fog')).toMatchObject({
      reads: ['depth'],
      ops: { depth: { load: 'load', store: 'none' } },
    });
  });

  test.each([
    ['depth', 'stencil'],
    ['stencil', 'depth'],
  ])('has its %s read while only its %s is attached', (sampled, other) => {
    const scene = new Scene();
    const both = scene.image('both', { format: D24S8 });
    const [cleared, drawn] = ['CLEAR/STORE', 'CLEAR/DONT_CARE'].map((text) => scene.attachment(both, text));
    scene.pass('scene', both, undefined, { depth: cleared, stencil: cleared });
    const lights = (aspect) => ({ reads: [scene.view(both, { aspect })], [other]: drawn });
    scene.pass('lights', scene.swapchain(), undefined, lights(sampled));
    scene.pass('stale', scene.image('late'), undefined, lights(other));
    const { pass, certain } = imported(scene.endFrame());
    expect([pass('lights').reads, pass('stale').reads]).toEqual([['both'], undefined]);
    expect(certain).not.toContain('needless-store both');
  });

  test('is needed by a real program that attaches its stencil and samples its depth', () => {
    const { findings } = audited(importCapture(captureText('calls/stencil-only-samples-depth.jsonl.gz')));
    expect(findings.filter(({ resource }) => resource === 'depth')).toEqual([]);
  });

  describe('as an input, with its neighbours sampled,', () => {
    const INPUT = { pInputAttachments: [reference(0, 'SHADER_READ_ONLY_OPTIMAL')], pColorAttachments: [reference(1)] };
    const blurred = (scene, lit, text, ...pSubpasses) => {
      const screen = scene.swapchain();
      const pAttachments = [slot(lit, text), slot(screen, 'CLEAR/STORE')];
      scene.name('RENDER_PASS', scene.beginPass([lit, screen], { pAttachments, pSubpasses }), 'blur');
      if (pSubpasses.length > 1) scene.draw().cmd('NextSubpass');
      scene.bind([scene.set({ INPUT_ATTACHMENT: [lit], SAMPLED_IMAGE: [lit] })]);
      const result = imported(scene.draw().cmd('EndRenderPass').endFrame());
      expect(planFrame(result.frame, { device: 'adreno830' }).resources.lit.usage).toContain('sampled');
      return result;
    };

    test('is read from memory', () => {
      const scene = new Scene();
      const lit = scene.image('lit');
      expect(blurred(scene.pass('scene', lit), lit, 'LOAD/DONT_CARE', INPUT).pass('blur').reads).toEqual(['lit']);
    });

    test('keeps its store where an earlier subpass draws it', () => {
      const scene = new Scene();
      const lit = scene.image('lit');
      const { pass, certain } = blurred(
        scene.pass('scene', lit),
        lit,
        'LOAD/STORE',
        { pColorAttachments: [reference(0)] },
        INPUT,
      );
      expect(pass('blur').ops.lit.feedback).toBe(true);
      expect(certain).not.toContain('needless-store lit');
    });
  });

  test('may be sampled as it is drawn, if its layout allows feedback', () => {
    const scene = new Scene();
    const color = scene.image('color');
    scene.pass('loop', color, undefined, {
      reads: [color],
      color: [scene.attachment(color, 'CLEAR/STORE', { imageLayout: layout('GENERAL') })],
    });
    expect(imported(scene.endFrame()).pass('loop').ops.color.feedback).toBe(true);
  });
});
