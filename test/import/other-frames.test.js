// Every frame of a capture has a say in what is certain, and in what is planned.
import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { frameText } from '../../lib/import/output/frame-text.js';
import { auditFrame, importCapture, parseFrame, planFrame } from '../../lib/pure.js';
import { ROOT } from '../support/environment.js';
import { seeded } from '../support/random.js';
import { gfxreconstruct09 } from './dialects.js';
import { capturePath } from './imported.js';
import { ASPECTS, D32, level, link, Scene, TEXTURE } from './scene.js';

const ROUNDS = Number(process.env.TILEKIT_FUZZ_ROUNDS ?? 80);
const LARGE = { size: [1024, 1280] };

const planned = (frame) => planFrame(frame, { device: 'adreno830' });
const certainIn = (frame) =>
  auditFrame(frame)
    .findings.filter(({ certain }) => certain)
    .map(({ kind, pass, resource }) => `${kind} ${pass} ${resource}`);
const doubtOn = (frame, kind, resource) =>
  auditFrame(frame).findings.find((finding) => finding.kind === kind && finding.resource === resource).doubt;

/** Has `record` record so many frames. `image` makes each image once, by its name. */
function run(count, record, options) {
  const scene = new Scene();
  const [screen, images] = [scene.swapchain(), new Map()];
  const image = (name, shape) => images.get(name) ?? images.set(name, scene.image(name, shape)).get(name);
  const show = (...reads) => scene.pass('show', screen, undefined, { reads });
  for (let frame = 1; frame <= count; frame++) {
    record({ scene, image, show, frame, even: frame % 2 === 0 });
    scene.endFrame();
  }
  return importCapture(gfxreconstruct09(scene), options).frame;
}

function sceneWithDepth(scene, color, depth, label = 'scene') {
  return scene.pass(label, color, undefined, { depth: scene.attachment(depth, 'CLEAR/STORE') });
}

describe('saved calls of real programs', () => {
  const saved = (name) => importCapture(readFileSync(capturePath(`programs/${name}.jsonl.gz`))).frame;

  test.each([
    ['nth-frame-store', 'needless-store', /^In frames 2 and 4, "ssao" reads "depth"/],
    ['nth-frame-idle', 'idle-attachment', /^In frames 2 and 4, the draws of "overlay" test or write "depth"/],
  ])('%s has no certain %s, nor has its frame file', (name, kind, doubt) => {
    for (const frame of [saved(name), frameText(saved(name))]) {
      expect(doubtOn(frame, kind, 'depth')).toMatch(doubt);
      expect(certainIn(frame).join()).not.toContain(kind);
    }
  });

  test('a pass that is renamed in only one frame of the file is still found in the others', () => {
    const renamed = frameText(saved('nth-frame-store')).replace('"name": "scene"', '"name": "opaque"');
    expect(auditFrame(renamed).passes[0].name).toBe('opaque');
    expect(doubtOn(renamed, 'needless-store', 'depth')).toMatch('"ssao" reads "depth"');
  });

  test('what other frames use in two batches is not placed', () => {
    for (const frame of [saved('nth-frame-plan'), frameText(saved('nth-frame-plan'))])
      expect(planned(frame).resources.hdr.reason).toMatch(/^In frames 2 and 4 it lives across batches/);
  });

  test.each(['history-headless', 'history-headless-gfxr-control'])('%s has five frames, and a plan', (name) => {
    const frame = saved(name);
    expect([frame.capturedFrames, certainIn(frame), planned(frame).resources.hdr.offset]).toEqual([5, [], 0]);
  });

  test('the schema takes the other frames', () => {
    const schema = JSON.parse(readFileSync(`${ROOT}schema/frame.schema.json`, 'utf8'));
    const validate = new Ajv({ strict: false }).compile(schema);
    expect([validate(saved('nth-frame-store')), validate.errors]).toEqual([true, null]);
  });
});

describe('a store that only some frames need is not certain', () => {
  const DEPTH = { format: D32 };
  const program = (depthOf, label) => (reads) => (context) => {
    const { scene, image, show, frame } = context;
    const depth = depthOf(context);
    sceneWithDepth(scene, image('hdr'), depth, label?.(frame));
    show(image('hdr'), ...(reads(frame) ? [depth] : []));
  };
  const once = ({ image }) => image('depth', DEPTH);

  test.each([
    ['with one image', program(once)],
    ['with a number in its label', program(once, (frame) => `scene ${frame}`)],
    ['with no label', program(once, () => '')],
    ['with two frames in flight', program(({ image, frame }) => image(`depth ${frame % 2}`, DEPTH))],
  ])('%s', (_, record) => {
    const isStore = (finding) => finding.startsWith('needless-store');
    expect(
      certainIn(
        run(
          7,
          record(() => false),
        ),
      ).filter(isStore),
    ).toHaveLength(1);
    for (const reads of [(frame) => frame % 2 === 0, (frame) => frame === 1, (frame) => frame === 4])
      expect(certainIn(run(7, record(reads)))).toEqual([]);
  });

  test('with a new image in each frame', () => {
    const record =
      (reads) =>
      ({ scene, image, show, frame }) => {
        const depth = scene.image('depth', DEPTH);
        sceneWithDepth(scene, image('hdr'), depth);
        show(image('hdr'), ...(frame === reads ? [depth] : []))
          .submit()
          .call('vkDestroyImage', { image: depth.image });
      };
    expect(certainIn(run(5, record(0), { frame: 4 }))).toEqual(['needless-store scene depth']);
    expect(doubtOn(run(5, record(2), { frame: 4 }), 'needless-store', 'depth')).toMatch(/frame 2, "show" reads/);
  });

  test('where the frame that the capture ends in reads it', () => {
    const scene = new Scene();
    const [hdr, depth, screen] = [scene.image('hdr'), scene.image('depth', DEPTH), scene.swapchain()];
    for (const reads of [[hdr], [hdr], [hdr], [hdr, depth]])
      sceneWithDepth(scene.present(), hdr, depth).pass('show', screen, undefined, { reads }).submit();
    expect(doubtOn(importCapture(gfxreconstruct09(scene)), 'needless-store', 'depth')).toMatch(/^In frame 4/);
  });

  test('where a like image in its place is read a frame later', () => {
    const frame = run(7, ({ scene, image, show, frame }) => {
      sceneWithDepth(scene, image('hdr'), image(`depth ${frame % 2}`, DEPTH));
      show(image('hdr'), ...(frame === 3 ? [image('depth 0')] : []));
    });
    expect(doubtOn(frame, 'needless-store', 'depth 1')).toMatch(/what stands for "depth 1" is external/);
  });

  test('unless the engine already stores it only in the frames that read it', () => {
    const frame = run(6, ({ scene, image, show, frame }) => {
      const depth = scene.attachment(image('depth', DEPTH), frame === 1 ? 'CLEAR/DONT_CARE' : 'CLEAR/STORE');
      scene.pass('scene', image('hdr'), undefined, { depth });
      show(image('hdr'));
    });
    expect(certainIn(frame)).toEqual(['needless-store scene depth']);
  });
});

describe('other findings', () => {
  test('a load of nothing is needed where a pass fills it first', () => {
    const record =
      (fills) =>
      ({ scene, image, show, even }) => {
        scene.barrier(image('a'), 'UNDEFINED');
        if (even && fills) scene.pass('sky', image('a'));
        scene.pass('scene', image('a'), 'LOAD/STORE');
        show(image('a'));
      };
    expect(certainIn(run(5, record(false)))).toEqual(['needless-load scene a']);
    expect(doubtOn(run(5, record(true)), 'needless-load', 'a')).toMatch(/2 and 4, it loads what "sky" writes/);
  });

  test('a pass that some frames need keeps the passes that feed it', () => {
    const record =
      (needed) =>
      ({ scene, image, show, even }) => {
        scene.pass('bright', image('a')).pass('blur', image('b'), undefined, { reads: [image('a')] });
        show(...(even && needed ? [image('b')] : []));
      };
    expect(certainIn(run(5, record(false)))).toEqual(
      expect.arrayContaining(['dead-pass bright a', 'dead-pass blur b']),
    );
    expect(certainIn(run(5, record(true)))).toEqual([]);
  });

  test.each([
    [['BeginQuery', 'EndQuery'], 'counts for a query'],
    [['WriteTimestamp'], 'holds a vkCmdWriteTimestamp'],
  ])('a dead pass stays where some frames give it %j', (commands, does) => {
    const frame = run(5, ({ scene, image, show, even }) => {
      scene.beginRendering({ color: [scene.attachment(image('a'), 'CLEAR/STORE')] }).draw();
      for (const command of even ? commands : []) scene.cmd(command);
      scene.cmd('EndRendering');
      show();
    });
    expect(doubtOn(frame, 'dead-pass', 'a')).toMatch(`In frames 2 and 4, "pass 1" ${does}`);
  });

  test('two passes do not join where another sometimes reads between them', () => {
    const record =
      (between) =>
      ({ scene, image, show, even }) => {
        scene.pass('opaque', image('a'));
        if (even && between) scene.pass('refract', image('b'), undefined, { reads: [image('a')] });
        scene.pass('glass', image('a'), 'LOAD/STORE', { reads: even && between ? [image('b')] : [] });
        show(image('a'));
      };
    expect(certainIn(run(5, record(false)))).toEqual(['split-pass glass a']);
    expect(doubtOn(run(5, record(true)), 'split-pass', 'a')).toMatch(/^In frames 2 and 4, "refract" reads "a"/);
  });

  test('a load does not become a clear where the clear sometimes stays away', () => {
    const record =
      (always) =>
      ({ scene, image, show, even }) => {
        if (even && !always) scene.pass('sky', image('a'));
        else scene.beginRendering({ color: [scene.attachment(image('a'), 'CLEAR/STORE')] }).cmd('EndRendering');
        scene.pass('scene', image('a'), 'LOAD/STORE');
        show(image('a'));
      };
    expect(certainIn(run(5, record(true)))).toEqual(['clear-then-load pass 1 a']);
    expect(certainIn(run(5, record(false)))).toEqual([]);
  });
});

describe('frames that differ only in', () => {
  const halves =
    (between, second = () => {}) =>
    (context) => {
      const { scene, image, show } = context;
      scene.cmd('BindVertexBuffers', { firstBinding: 0, pBuffers: [7] }).pass('opaque', image('a'));
      between(context);
      scene.pass('glass', image('a'), 'LOAD/STORE', second(context));
      show(image('a'));
    };
  const joinIn = (frame) => auditFrame(frame).findings.find(({ kind }) => kind === 'split-pass');

  test('which buffer a pass may write do not allow a join', () => {
    const record = (shared) => (context) => {
      for (const handle of context.frame === 1 ? [7, 8] : [])
        context.scene.create('vkCreateBuffer', 'pBuffer', { size: 256, usage: 0 }, handle);
      halves(
        ({ scene }) => scene.cmd('PipelineBarrier'),
        ({ even }) => ({ reads: { STORAGE_BUFFER: [even && shared ? 7 : 8] } }),
      )(context);
    };
    expect(joinIn(run(5, record(false))).certain).toBe(true);
    expect(joinIn(run(5, record(true))).doubt).toMatch(/frames 2 and 4.*buffer/);
  });

  test('what stands between two passes have that placed too', () => {
    const between = ({ scene, image, even }) => even && scene.cmd('ResetQueryPool').barrier(image('b'), 'UNDEFINED');
    expect(joinIn(run(5, halves(between)))).toMatchObject({
      certain: true,
      advice: expect.stringMatching(/frames 2 and 4.*UNDEFINED to GENERAL\) before.*vkCmdResetQueryPool before/),
    });
  });

  test('how much a pass clears by command keep its load', () => {
    const record =
      (width) =>
      ({ scene, image, show, even }) => {
        scene.pass('sky', image('a')).beginRendering({ color: [scene.attachment(image('a'), 'LOAD/STORE')] });
        const areas = [0, 32].map((x) => [x, 0, even ? width : 32, 64]);
        scene.clear([ASPECTS.color], { areas }).draw().cmd('EndRendering');
        show(image('a'));
      };
    expect(certainIn(run(5, record(32)))).toContain('needless-load pass 2 a');
    expect(certainIn(run(5, record(16)))).toEqual(['split-pass pass 2 a']);
  });

  test("their density map's offsets have one shape", () => {
    const frame = run(20, ({ scene, image, show, frame }) => {
      const pNext = link('RENDER_PASS_FRAGMENT_DENSITY_MAP_OFFSET_END_INFO_EXT', {
        pFragmentDensityOffsets: [{ x: frame, y: 0 }],
      });
      scene.beginRendering({ color: [scene.attachment(image('a'), 'CLEAR/STORE')] }).draw();
      scene.cmd('EndRendering2EXT', { pRenderingEndInfo: { pNext } });
      show(image('a'));
    });
    expect(frame.otherFrames).toBeUndefined();
  });

  test('a pass that would be moved reading the first half, with no second half, do not allow the move', () => {
    const record =
      (differs) =>
      ({ scene, image, show, even }) => {
        const alone = even && differs;
        scene.pass('opaque', image('a')).pass('probe', image('b'), undefined, { reads: alone ? [image('a')] : [] });
        if (!alone) scene.pass('glass', image('a'), 'LOAD/STORE');
        show(image('a'), image('b'));
      };
    expect([false, true].map((differs) => joinIn(run(5, record(differs))).certain)).toEqual([true, false]);
  });
});

describe('a pass is known in another frame', () => {
  test.each([
    ['with no label', () => ''],
    ['under another label', (even) => (even ? 'scene for effects' : 'scene')],
  ])('by one attachment, where it draws to another target %s', (_, label) => {
    const frame = run(5, ({ scene, image, even }) => {
      const [eye, depth] = [
        image('eye', { pNext: link('EXTERNAL_MEMORY_IMAGE_CREATE_INFO', { handleTypes: 1 }) }),
        image('depth', { format: D32 }),
      ];
      const target = even ? image('hdr', { format: 'VK_FORMAT_R16G16B16A16_SFLOAT' }) : eye;
      sceneWithDepth(scene, target, depth, label(even));
      if (even) scene.pass('', eye, undefined, { reads: [target, depth] });
    });
    expect(doubtOn(frame, 'needless-store', 'depth')).toMatch(/^In frames 2 and 4/);
  });

  test('by its pipeline, where passes look alike', () => {
    const pipelines = [];
    const frame = run(5, ({ scene, image, show, even }) => {
      const draw = (which) => {
        pipelines[which] ??= scene.pipeline();
        scene.cmd('BindPipeline', { pipelineBindPoint: 'VK_PIPELINE_BIND_POINT_GRAPHICS', pipeline: pipelines[which] });
        scene.pass('', image('a'));
      };
      draw(even ? 1 : 0);
      show(image('a'));
      if (!even) draw(1);
    });
    expect(certainIn(frame)).toEqual([]);
  });
});

describe('a plan', () => {
  /** Only one of "a" and "b" fits the heap at a time. */
  const chain =
    (together) =>
    ({ scene, image, show, even }) => {
      const [a, b, small] = [image('a', LARGE), image('b', LARGE), image('small')];
      const area = [0, 0, ...LARGE.size];
      scene.pass('one', a, undefined, { area }).pass('two', small, undefined, { reads: [a] });
      scene.pass('three', b, undefined, { area, reads: [small] });
      show(b, ...(even && together ? [a] : []));
    };

  test('keeps apart what some frames use together, and says which', () => {
    expect(planned(run(5, chain(false))).resources).toMatchObject({ a: { offset: 0 }, b: { offset: 0 } });
    const { resources, warnings, optimal } = planned(run(5, chain(true)));
    expect([[resources.a, resources.b].filter(({ reason }) => reason).length, optimal]).toEqual([1, true]);
    expect(warnings.join()).toMatch(/In frames 2 and 4, "a" and "b" are in use together, in "three"/);
  });

  test('is not spoiled by a start-up frame that draws twice, in two batches', () => {
    const frame = run(4, (context) => {
      if (context.frame === 1) chain(false)(context);
      context.scene.submit();
      chain(false)(context);
    });
    expect(planned(frame).resources).toMatchObject({ a: { offset: 0 }, b: { offset: 0 } });
  });

  test('says what a pass binds that only other frames have', () => {
    const frame = run(5, ({ scene, image, show, even }) => {
      scene.pass('scene', image('hdr'));
      if (even) scene.pass('exposure', image('tiny'), undefined, { reads: [image('hdr')] });
      show(image('hdr'));
    });
    expect(planned(frame).cautions).toMatchObject([{ kind: 'other-passes', passes: ['exposure'], host: 'scene' }]);
  });
});

describe('shapes', () => {
  test('are not told apart by textures, uploads, draws, numbers or the resolution', () => {
    const frame = run(300, ({ scene, image, show, frame }) => {
      const texture = scene.image('', { usage: TEXTURE });
      const pRegions = [{ imageSubresource: level(), imageOffset: {}, imageExtent: { width: 64, height: 64 } }];
      if (frame % 3)
        scene.cmd('CopyBufferToImage', { srcBuffer: scene.buffer('staging'), dstImage: texture.image, pRegions });
      const hdr = image(`hdr ${frame % 3}`, { size: [512, 512] });
      scene.beginRendering({ color: [scene.attachment(hdr, 'CLEAR/STORE')], area: [0, 0, 100 + frame, 100 + frame] });
      scene.bind([scene.set({ SAMPLED_IMAGE: [texture] })]);
      for (let draws = 2 + (frame % 7); draws > 0; draws--) scene.draw();
      scene.cmd('EndRendering').pass(`frame ${frame}`, image('b'), undefined, { reads: [hdr] });
      show(image('b'));
    });
    expect([frame.otherFrames ?? [], frame.unjudgedFrames]).toEqual([[], undefined]);
  });

  test('past the limit leave nothing certain, and the plan says so', () => {
    const record = ({ scene, image, show, frame }) => {
      sceneWithDepth(scene, image('hdr'), image('depth', { format: D32 }));
      for (let bit = 0; bit < 9; bit++)
        if (frame & (1 << bit))
          scene
            .dispatch({ STORAGE_IMAGE: [image('x', { mips: 7 })] })
            .cmd('DebugMarkerBeginEXT', { pMarkerInfo: { pMarkerName: 'abcdefghi'[bit] } })
            .cmd('Dispatch')
            .cmd('DebugMarkerEndEXT');
      show(image('hdr'));
    };
    expect(certainIn(run(16, record))).toContain('needless-store scene depth');
    const frame = parseFrame(frameText(run(260, record)));
    expect([frame.unjudgedFrames, certainIn(frame)]).toEqual([4, []]);
    expect(planned(frame).warnings.join()).toMatch(/more shapes of frame than the 256.*4 frames had no say/);
  });

  test('that a frame file has no room for leave nothing certain either', () => {
    const frame = run(3, ({ scene, image, show, even }) => {
      scene.pass(even ? 'other' : 'draw', image('a'));
      show();
    });
    const [other] = frame.otherFrames;
    const large = { ...frame, otherFrames: [{ ...other, passes: [{ ...other.passes[0], name: 'x'.repeat(5e6) }] }] };
    expect(certainIn(frame)).not.toEqual([]);
    expect([parseFrame(frameText(large)).unjudgedFrames, certainIn(frameText(large))]).toEqual([1, []]);
  });

  test('follow an edit that takes "external" off', () => {
    const frame = run(3, ({ scene, image, show, frame }) => {
      if (frame === 1) scene.pass('early', image('b'), undefined, { reads: [image('a')] });
      scene.pass('draw', image('a'));
      show(image('a'));
    });
    expect(planned(frame).resources.a.reason).toMatch(/external/);
    delete frame.resources.a.external;
    expect(planned(frame).resources.a.offset).toBe(0);
  });
});

test('seeded runs of frames that differ lose nothing to a certain finding, or to a plan', () => {
  const random = seeded(26);
  const seen = { findings: 0, placed: 0, spoiled: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    const count = random.int(3, 7);
    const sometimes = (chance) =>
      random.chance(chance) ? Array.from({ length: count }, () => random.chance(0.5)) : [];
    // Two images may swap their roles from frame to frame.
    const swapped = sometimes(0.3);
    const nameOf = (role, at) => (swapped[at] && 'ab'.includes(role) ? 'ba'['ab'.indexOf(role)] : role);
    const passes = Array.from({ length: random.int(3, 7) }, (_, index) => ({
      name: 'pqrstuv'[index],
      target: random.pick([...'abcd']),
      loads: random.chance(0.2),
      skipped: sometimes(0.25),
      cut: sometimes(0.1),
      reads: [0, 1].map(() => ({ role: random.pick([...'abcd']), skipped: sometimes(0.5) })),
    }));
    const shown = [0, 1].map(() => ({ role: random.pick([...'abcd']), skipped: sometimes(0.5) }));
    const frames = Array.from({ length: count }, (_, at) => {
      const written = new Set();
      return [...passes, { name: 'show', target: 'screen', skipped: [], cut: [], reads: shown }]
        .filter(({ skipped }) => !skipped[at])
        .map(({ name, target, loads, cut, reads }) => {
          const sampled = reads.filter(({ role, skipped }) => !skipped[at] && role !== target && written.has(role));
          written.add(target);
          return {
            name,
            loads,
            cut: cut[at],
            target: nameOf(target, at),
            reads: sampled.map(({ role }) => nameOf(role, at)),
          };
        });
    });
    const frame = run(count, ({ scene, image, show, frame: number }) => {
      for (const { name, loads, cut, target, reads } of frames[number - 1]) {
        if (cut) scene.submit();
        const views = reads.map((read) => image(read));
        if (name === 'show') show(...views);
        else scene.pass(name, image(target), loads ? 'LOAD/STORE' : 'CLEAR/STORE', { reads: views });
      }
    });

    /** What each frame shows, as the tree of passes that went into it. */
    const pictures = (findings, resources = {}) => {
      const has = (kind, name) => findings.some((finding) => finding.kind === kind && finding.pass === name);
      const [memory, isPlaced] = [new Map(), (name) => resources[name]?.offset !== undefined];
      const shares = (a, b) => isPlaced(b) && Math.abs(resources[a].offset - resources[b].offset) < resources[a].size;
      return frames.flatMap((steps) =>
        steps.flatMap(({ name, loads, cut, target, reads }, index) => {
          if (cut || index === 0) for (const lost of [...memory.keys()].filter(isPlaced)) memory.delete(lost);
          if (has('dead-pass', name)) return [];
          if (isPlaced(target))
            for (const lost of [...memory.keys()]) if (lost !== target && shares(target, lost)) memory.delete(lost);
          const inputs = [...reads, ...(loads && !has('needless-load', name) ? [target] : [])];
          const value = `${name}(${inputs.flatMap((read) => memory.get(read) ?? [])})`.slice(0, 400);
          if (has('needless-store', name)) memory.delete(target);
          else memory.set(target, value);
          return name === 'show' ? [value] : [];
        }),
      );
    };
    const { findings } = auditFrame(frame);
    const certain = findings.filter((finding) => finding.certain);
    const { resources } = planned(frame);
    const context = `round ${round}: ${JSON.stringify(frames)}`;
    expect(pictures(certain), context).toEqual(pictures([]));
    expect(pictures([], resources), context).toEqual(pictures([]));
    seen.findings += certain.length;
    seen.placed += Object.values(resources).filter(({ offset }) => offset !== undefined).length;
    seen.spoiled += findings.filter(({ doubts }) => doubts[0]?.kind === 'other-frames').length;
  }
  for (const times of Object.values(seen)) expect(times).toBeGreaterThan(ROUNDS / 3);
});
