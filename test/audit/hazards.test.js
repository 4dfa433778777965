// Legal programs in which the plain advice would break the picture, or make the program invalid.
import { describe, expect, test } from 'vitest';
import { ASPECTS, D24S8, D32, Flags, layout, level, range, reference, slot, TEXTURE } from '../import/scene.js';
import {
  AVERAGE,
  COLOR,
  certain,
  DEPTH,
  doubted,
  EXTERNAL,
  finding,
  object,
  rendering,
  SAMPLED,
  TESTED,
} from './programs.js';

const GENERAL = { imageLayout: layout('GENERAL') };
const AFTER_SHADER_WRITES = {
  srcStageMask: new Flags(0x80, 'VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT'),
  srcAccessMask: new Flags(0x40, 'VK_ACCESS_SHADER_WRITE_BIT'),
};
const color = (scene, target, ops, more) => ({ color: [scene.attachment(target, ops, more)] });

describe('a join', () => {
  test.each([
    [[[EXTERNAL, 0, AFTER_SHADER_WRITES]], doubted('buffer-hazard')],
    [[], { certain: true }],
  ])(
    'whose second pass draws from a buffer that the first may write, with the dependencies %j',
    (dependencies, expected) => {
      const record = (scene, eye) => {
        const points = scene.buffer('points');
        object(scene, [[eye, 'CLEAR/STORE', COLOR, COLOR]], {
          inside: () => scene.bind([scene.set({ STORAGE_BUFFER: [points] })]).draw(),
        });
        scene.bind([scene.set({})]).cmd('BindVertexBuffers', { firstBinding: 0, pBuffers: [points] });
        object(scene, [[eye, 'LOAD/STORE', COLOR, COLOR]], { dependencies });
      };
      expect(finding('split-pass', record)).toMatchObject(expected);
    },
  );

  test.each([
    ['the second pass', (scene, twin) => scene.bind([scene.set({ STORAGE_BUFFER: [twin] })])],
    ['a command between', (scene, twin) => scene.cmd('FillBuffer', { dstBuffer: twin })],
  ])('is not certain where %s writes what both read, through another buffer in its memory', (_, write) => {
    const join = (memoryOffset) =>
      finding('split-pass', (scene, eye) => {
        const [points, twin, memory] = [scene.buffer('points'), scene.buffer('twin'), scene.memory()];
        scene.call('vkBindBufferMemory', { buffer: points, memory, memoryOffset: 0 });
        scene.call('vkBindBufferMemory', { buffer: twin, memory, memoryOffset });
        scene.cmd('BindVertexBuffers', { firstBinding: 0, pBuffers: [points] });
        rendering(scene, color(scene, eye, 'CLEAR/STORE'));
        write(scene.cmd('PipelineBarrier'), twin);
        rendering(scene, color(scene, eye, 'LOAD/STORE'));
      });
    expect([0, 256].map((offset) => join(offset)?.certain ?? false)).toEqual([false, true]);
  });

  test('of dynamic rendering to a render pass object has its pipelines made again', () => {
    const record = (scene, eye) => {
      object(scene, [[eye, 'CLEAR/STORE', COLOR, COLOR]]);
      rendering(scene, color(scene, eye, 'LOAD/STORE'));
    };
    expect(finding('split-pass', record)).toMatchObject(certain('pipelines and secondaries of both'));
  });

  test.each([0, 1])('is not certain where half %i of dynamic rendering reads its attachment as an input', (reader) => {
    const record = (scene, eye) => {
      for (const [half, ops] of ['CLEAR/STORE', 'LOAD/STORE'].entries()) {
        scene.barrier(eye, 'GENERAL');
        scene.pipeline({ setLayouts: half === reader ? [scene.setLayout(['INPUT_ATTACHMENT'])] : [] });
        rendering(scene, color(scene, eye, ops, GENERAL));
      }
    };
    expect(finding('split-pass', record)).toMatchObject(doubted('local-reads'));
  });

  test('takes a subpass where the first pass reads as an input what the second draws to', () => {
    const record = (scene, eye) => {
      const own = [reference(0, 'GENERAL')];
      const pSubpasses = [{ pColorAttachments: own, pInputAttachments: own }];
      scene.beginPass([eye], { pAttachments: [slot(eye, 'LOAD/STORE')], pSubpasses });
      scene.draw().cmd('EndRenderPass');
      object(scene, [[eye, 'LOAD/STORE', 'GENERAL', 'GENERAL']]);
    };
    expect(finding('split-pass', record)).toMatchObject(certain('as a further subpass'));
  });

  test('has the subpass between preserve what only an earlier one uses', () => {
    const record = (scene, eye) => {
      const other = scene.runtimeImage('other');
      scene.beginPass([eye, other], {
        pAttachments: [eye, other].map((image) => slot(image, 'CLEAR/STORE')),
        pSubpasses: [0, 1].map((position) => ({ pColorAttachments: [reference(position, 'GENERAL')] })),
      });
      scene.draw().cmd('NextSubpass').draw().cmd('EndRenderPass');
      object(scene, [[eye, 'LOAD/STORE', 'GENERAL', 'GENERAL']]);
    };
    expect(finding('split-pass', record)).toMatchObject(certain('pPreserveAttachments'));
  });

  test.each([
    [[true, false], { certain: true }],
    [[true, true], doubted('settings')],
  ])(
    'under conditional rendering that is begun %j before each half, each time on another buffer',
    (begins, expected) => {
      const record = (scene, eye) => {
        for (const [half, ops] of ['CLEAR/STORE', 'LOAD/STORE'].entries()) {
          if (begins[half] && half > 0) scene.cmd('EndConditionalRenderingEXT');
          if (begins[half])
            scene.cmd('BeginConditionalRenderingEXT', { pConditionalRenderingBegin: { buffer: scene.buffer('seen') } });
          rendering(scene, color(scene, eye, ops));
        }
      };
      expect(finding('split-pass', record)).toMatchObject(expected);
    },
  );

  test.each([
    [{ mip: 1 }, certain(/"chain mips 1-2" from UNDEFINED to GENERAL\) before the joined pass\.$/)],
    [{}, doubted('transition-between')],
  ])('on one mip keeps a transition of the mips %j', (mips, expected) => {
    const record = (scene) => {
      const chain = scene.runtimeImage('chain', { mips: 3 });
      const top = scene.view(chain, { mips: 1 });
      rendering(scene, color(scene, top, 'CLEAR/STORE'));
      scene.barrier(chain, 'UNDEFINED', { subresourceRange: range(mips) });
      rendering(scene, color(scene, top, 'LOAD/STORE'));
    };
    expect(finding('split-pass', record)).toMatchObject(expected);
  });

  test('does not move the transition of an image ahead of the first pass, which uses its memory', () => {
    const record = (scene, eye) => {
      const [depth, later, memory] = [scene.image('depth', { format: D32 }), scene.image('later'), scene.memory()];
      scene.place(depth, memory).place(later, memory);
      rendering(scene, { ...color(scene, eye, 'CLEAR/STORE'), depth: scene.attachment(depth, 'CLEAR/DONT_CARE') });
      scene.barrier(later, 'UNDEFINED');
      rendering(scene, color(scene, eye, 'LOAD/STORE'));
      scene.pass('later', later).pass('mirror', scene.runtimeImage('mirror'), undefined, { reads: [later] });
    };
    expect(finding('split-pass', record)).toMatchObject(
      certain(/"later" from UNDEFINED to GENERAL\) after the joined/),
    );
  });

  test('does not put off the transition that lets the second half sample its depth', () => {
    const record = (scene, eye) => {
      const depth = scene.runtimeImage('depth', { format: D32 });
      const tested = (name) => scene.attachment(depth, 'LOAD/NONE', { imageLayout: layout(name) });
      scene.pipeline({ pDepthStencilState: { depthTestEnable: true, depthWriteEnable: false } });
      rendering(scene, { ...color(scene, eye, 'CLEAR/STORE'), depth: tested(DEPTH) });
      scene.barrier(depth, DEPTH, { newLayout: layout(TESTED), subresourceRange: range({ aspect: 'depth' }) });
      scene.bind([scene.set({ SAMPLED_IMAGE: [depth] })]);
      rendering(scene, { ...color(scene, eye, 'LOAD/STORE'), depth: tested(TESTED) });
    };
    expect(finding('split-pass', record)).toMatchObject(doubted('transition-between'));
  });

  describe('moves no pass across a change of layout that', () => {
    const TO_COPY = { newLayout: layout('TRANSFER_SRC_OPTIMAL') };

    test.each([
      ['a copy of what the first samples needs', (scene) => scene.runtimeImage('shadow')],
      ['a copy which the frame leaves out needs', (scene) => scene.image('texture', { usage: TEXTURE })],
    ])('%s', (_, make) => {
      const record = (scene, eye) => {
        const source = make(scene);
        const pRegions = [{ imageSubresource: level(), imageExtent: { width: 64, height: 64, depth: 1 } }];
        scene.pass('opaque', eye, undefined, { reads: [source] }).barrier(source, SAMPLED, TO_COPY);
        scene.cmd('CopyImageToBuffer', { srcImage: source.image, dstBuffer: scene.buffer('copy'), pRegions });
        scene.pass('glass', eye, 'LOAD/STORE');
      };
      expect(finding('split-pass', record)).toMatchObject(doubted('transition-between'));
    });

    test('the first makes as it ends', () => {
      const record = (scene, eye) => {
        const depth = scene.runtimeImage('depth', { format: D32 });
        scene.pipeline({ pDepthStencilState: { depthTestEnable: true, depthWriteEnable: false } });
        object(scene, [
          [eye, 'CLEAR/STORE', COLOR, COLOR],
          [depth, 'LOAD/NONE', DEPTH, DEPTH, SAMPLED],
        ]);
        scene.dispatch({ SAMPLED_IMAGE: [depth], STORAGE_IMAGE: [scene.runtimeImage('pyramid')] });
        object(scene, [[eye, 'LOAD/STORE', COLOR, COLOR]]);
      };
      expect(finding('split-pass', record)).toMatchObject(doubted('transition-between'));
    });
  });

  describe('of dynamic rendering in which one half has no stencil attachment', () => {
    const join = (without, between) =>
      finding('split-pass', (scene, eye) => {
        const both = scene.runtimeImage('both', { format: D24S8 });
        for (const [half, ops] of ['CLEAR/STORE', 'LOAD/STORE'].entries()) {
          const depth = scene.attachment(both, ops);
          if (half > 0) between?.(scene, both);
          const stencil = half === without ? null : scene.attachment(both, 'CLEAR/STORE');
          rendering(scene, { ...color(scene, eye, ops), depth, stencil });
        }
      });

    test.each([0, 1])('adapts the pipelines of half %i', (without) => {
      expect(join(without)).toMatchObject(certain(`make the pipelines of "pass ${without + 1}" for both aspects`));
    });

    test("does not leave out the stencil's first transition", () => {
      const transition = (scene, both) =>
        scene.barrier(both, 'UNDEFINED', { subresourceRange: { ...range(), aspectMask: ASPECTS.stencil } });
      expect(join(0, transition)).toMatchObject(doubted('transition-between'));
    });
  });
});

describe('an attachment that its pass samples', () => {
  test('is not for certain cleared by its load op', () => {
    const record = (scene, eye) => {
      scene.cmd('ClearColorImage', { image: eye.image, pRanges: [range()] });
      scene.bind([scene.set({ SAMPLED_IMAGE: [eye] })]);
      rendering(scene, color(scene, eye, 'LOAD/STORE', GENERAL));
    };
    expect(finding('clear-then-load', record)).toMatchObject(doubted('sampled-attachment'));
  });

  test('before it resolves to it needs what was there', () => {
    const record = (scene, eye) => {
      const [target, msaa] = [scene.image('target'), scene.image('msaa', { samples: 4 })];
      const resolve = { resolveImageView: target.view, resolveMode: AVERAGE, resolveImageLayout: layout('GENERAL') };
      scene.pass('background', target).bind([scene.set({ SAMPLED_IMAGE: [target] })]);
      rendering(scene, color(scene, msaa, 'CLEAR/DONT_CARE', resolve));
      scene.pass('show', eye, undefined, { reads: [target] });
    };
    expect(finding('needless-store', record)).toBeUndefined();
  });

  test('in a later subpass than the one that adds to its depth is stored for that', () => {
    const record = (scene, eye) => {
      const depth = scene.image('depth', { format: D32 });
      scene.pass('prepass', depth);
      scene.beginPass([eye, depth], {
        pAttachments: [slot(eye, 'CLEAR/STORE'), slot(depth, 'LOAD/STORE')],
        pSubpasses: [
          { pDepthStencilAttachment: reference(1, DEPTH) },
          { pColorAttachments: [reference(0, COLOR)], pInputAttachments: [reference(1, SAMPLED)] },
        ],
      });
      scene.draw().cmd('NextSubpass');
      scene
        .bind([scene.set({ SAMPLED_IMAGE: [depth] })])
        .draw()
        .cmd('EndRenderPass');
    };
    expect(finding('needless-store', record)).toBeUndefined();
  });
});

test('a copy from a compressed image replaces less than its extent', () => {
  const record = (scene, eye) => {
    const [blocks, raw] = ['BC1_RGB_UNORM_BLOCK', 'R16G16B16A16_UINT'].map((name) =>
      scene.image(name, { format: `VK_FORMAT_${name}` }),
    );
    const pRegions = [
      { srcSubresource: level(), dstSubresource: level(), extent: { width: 64, height: 64, depth: 1 } },
    ];
    scene.pass('encode', raw).cmd('CopyImage', { srcImage: blocks.image, dstImage: raw.image, pRegions });
    scene.pass('show', eye, undefined, { reads: [raw] });
  };
  expect(finding('needless-store', record)).toBeUndefined();
});
