// Advice keeps all else that a pass does, and is in the terms of the program: render pass objects, or dynamic rendering.
import { describe, expect, test } from 'vitest';
import { readCapture } from '../../lib/index.js';
import { audited, capturePath, imported } from '../import/imported.js';
import { D24S8, D32, Flags, layout, range, Scene } from '../import/scene.js';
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

describe('a saved program', () => {
  const findings = (name, kind) =>
    audited(readCapture(capturePath(`calls/${name}.jsonl.gz`))).findings.filter((each) => each.kind === kind);

  test('of dynamic rendering ends a needless resolve by its mode, and joins with no subpass', () => {
    const of = (kind) => findings('dynamic-resolve-store', kind);
    expect(of('needless-store')).toMatchObject([certain(/resolveMode to NONE in the attachment of "msaa"\.$/)]);
    expect(of('split-pass')).toMatchObject([certain(/at the end of "opaque".*End with DONT_CARE for "msaa"\./)]);
    expect([...of('split-pass'), ...of('could-be-subpass')].map(({ advice }) => advice).join()).not.toMatch(
      /subpass|op of "resolved"/,
    );
  });

  test('whose later pass writes a buffer that the earlier reads has no certain join', () => {
    expect(findings('split-buffer-war', 'split-pass')).toMatchObject([
      { certain: false, doubts: [{ kind: 'buffer-hazard', pass: 'measure', user: 'scene' }] },
    ]);
  });

  test('keeps the timestamps of a dead pass', () => {
    expect(findings('dead-timestamp', 'dead-pass')).toMatchObject([certain('record each vkCmdWriteTimestamp')]);
  });

  test("keeps an idle attachment's final layout, whether it leaves its pass or the pass is joined", () => {
    const of = (kind) => findings('idle-takes-transition', kind);
    expect(of('idle-attachment')).toMatchObject([certain(`finalLayout.*"depth" from ${DEPTH} to ${SAMPLED}`)]);
    expect(of('split-pass')).toMatchObject([certain('layouts in which "sprites" draws and ends')]);
  });
});

describe('a pass that is dropped', () => {
  test('leaves its transitions and its dependencies', () => {
    const record = (scene) =>
      object(scene, [[scene.image('unused'), 'CLEAR/STORE', 'UNDEFINED', COLOR, SAMPLED]], {
        dependencies: [[0, EXTERNAL]],
      });
    expect(finding('dead-pass', record)).toMatchObject(
      certain(`"unused" from UNDEFINED to ${COLOR} and "unused" from ${COLOR} to ${SAMPLED}.* its dependencies`),
    );
  });

  test.each([
    [0, certain('each vkCmdWriteTimestamp2')],
    [3, doubted('query-per-view')],
  ])('leaves its timestamps, which under the view mask %i may be several each', (viewMask, expected) => {
    const record = (scene) =>
      rendering(
        scene,
        { viewMask, color: [scene.attachment(scene.image('unused', { layers: 2 }), 'CLEAR/STORE')] },
        () => scene.cmd('WriteTimestamp2'),
      );
    expect(finding('dead-pass', record)).toMatchObject(expected);
  });

  test('because it only clears leaves them too', () => {
    const record = (scene, eye) => {
      object(scene, [[eye, 'CLEAR/STORE', 'UNDEFINED', COLOR]], { inside: () => scene.cmd('WriteTimestamp') });
      object(scene, [[eye, 'LOAD/STORE', COLOR, COLOR]]);
    };
    expect(finding('clear-then-load', record)).toMatchObject(
      certain(`UNDEFINED to ${COLOR}.*each vkCmdWriteTimestamp`),
    );
  });
});

describe.each([
  [DEPTH, { certain: true, advice: expect.not.stringMatching('read-only') }],
  [TESTED, certain('read-only layout of "depth".*make it a writable one')],
])('a load in the layout %s', (own, expected) => {
  test('of what was only cleared', () => {
    const record = (scene, eye) => {
      const depth = scene.image('depth', { format: D32 });
      object(scene, [[depth, 'CLEAR/STORE', 'UNDEFINED', DEPTH, own]], { inside() {} });
      object(scene, [
        [eye, 'CLEAR/STORE', COLOR, COLOR],
        [depth, 'LOAD/DONT_CARE', own, own],
      ]);
    };
    expect(finding('clear-then-load', record)).toMatchObject(expected);
  });

  test('of what is undefined', () => {
    const record = (scene, eye) => {
      const depth = scene.image('depth', { format: D32 });
      scene.pass('prepass', depth, 'CLEAR/DONT_CARE');
      scene.barrier(depth, 'UNDEFINED', { newLayout: layout(own), subresourceRange: range({ aspect: 'depth' }) });
      rendering(scene, {
        color: [scene.attachment(eye, 'CLEAR/STORE')],
        depth: scene.attachment(depth, 'LOAD/DONT_CARE', { imageLayout: layout(own) }),
      });
    };
    expect(finding('needless-load', record)).toMatchObject(expected);
  });
});

test('a pass that samples its read-only depth cannot for certain clear it', () => {
  const record = (scene, eye) => {
    const depth = scene.image('depth', { format: D32 });
    object(scene, [[depth, 'CLEAR/STORE', 'UNDEFINED', DEPTH, TESTED]], { inside() {} });
    const inside = () => scene.bind([scene.set({ SAMPLED_IMAGE: [depth] })]).draw();
    object(
      scene,
      [
        [eye, 'CLEAR/STORE', COLOR, COLOR],
        [depth, 'LOAD/STORE', TESTED, TESTED],
      ],
      { inside },
    );
  };
  expect(finding('clear-then-load', record)).toMatchObject(doubted('sampled-attachment'));
});

describe('a join of render pass objects', () => {
  test('leaves out a transition there and back, and keeps the dependency between the two', () => {
    const record = (scene, eye) => {
      object(scene, [[eye, 'CLEAR/STORE', 'UNDEFINED', COLOR, SAMPLED]]);
      object(scene, [[eye, 'LOAD/STORE', SAMPLED, COLOR, 'PRESENT_SRC_KHR']], { dependencies: [[EXTERNAL, 0]] });
    };
    expect(finding('split-pass', record)).toMatchObject(
      certain(
        /at the end of.*Leave out the 2 layout transitions.*subpass dependencies between the two.*"pass 2" draws and ends/,
      ),
    );
  });

  test('takes a subpass where an attachment changes its layout', () => {
    const record = (scene, eye) => {
      const depth = scene.image('depth', { format: D32 });
      object(scene, [
        [eye, 'CLEAR/STORE', COLOR, COLOR],
        [depth, 'CLEAR/STORE', DEPTH, DEPTH, TESTED],
      ]);
      object(scene, [
        [eye, 'LOAD/STORE', COLOR, COLOR],
        [depth, 'LOAD/DONT_CARE', TESTED, TESTED],
      ]);
    };
    expect(finding('split-pass', record)).toMatchObject(certain('as a further subpass'));
  });

  test('to dynamic rendering is not certain if the object has transitions', () => {
    const record = (scene, eye) => {
      rendering(scene, { color: [scene.attachment(eye, 'CLEAR/STORE')] });
      object(scene, [[eye, 'LOAD/STORE', COLOR, COLOR, SAMPLED]]);
    };
    expect(finding('split-pass', record)).toMatchObject(doubted('mixed-dialects'));
  });
});

describe('a join of dynamic rendering', () => {
  /** Each part is given the scene, and records inside the first half, between the two, or inside the second. */
  const halves = (...parts) =>
    finding('split-pass', (scene, eye) => {
      const [first, between, second] = parts.map((part) => part && (() => part(scene)));
      rendering(scene, { color: [scene.attachment(eye, 'CLEAR/STORE')] }, first);
      between?.();
      rendering(scene, { color: [scene.attachment(eye, 'LOAD/STORE')] }, second);
    });
  const commands =
    (...names) =>
    (scene) => {
      for (const name of names) scene.cmd(name);
    };

  test('gives each query and event a place', () => {
    expect(halves(undefined, commands('WriteTimestamp', 'ResetQueryPool'), commands('WriteTimestamp'))).toMatchObject(
      certain(/WriteTimestamp after the joined pass.*ResetQueryPool before.*Keep each vkCmdWriteTimestamp/),
    );
  });

  test('is not certain where a query would be reset before it is copied, or a wait would not end', () => {
    const copy = (scene) => scene.cmd('CopyQueryPoolResults', { dstBuffer: scene.buffer('times') });
    expect(halves(commands('WriteTimestamp'), copy)).toMatchObject(certain('vkCmdCopyQueryPoolResults after'));
    expect(halves(undefined, (scene) => copy(scene).cmd('ResetQueryPool'))).toMatchObject(doubted('command-order'));
    expect(halves(undefined, commands('SetEvent'), commands('WaitEvents'))).toMatchObject(doubted('command-order'));
    const forHost = (scene) =>
      scene.cmd('WaitEvents', { srcStageMask: new Flags(0x4000, 'VK_PIPELINE_STAGE_HOST_BIT') });
    expect(halves(undefined, forHost)).toMatchObject(doubted('unmodelled'));
  });

  test.each([
    ['the same', doubted('buffer-hazard')],
    ['another', { certain: true }],
  ])('whose first half reads vertices from a buffer, and whose second waits, and may write %s', (which, expected) => {
    let buffer;
    const reads = (scene) => {
      buffer = scene.buffer('points');
      scene.cmd('BindVertexBuffers', { firstBinding: 0, pBuffers: [buffer] });
    };
    const writes = (scene) =>
      scene.bind([scene.set({ STORAGE_BUFFER: [which === 'another' ? scene.buffer('counts') : buffer] })]);
    expect(halves(reads, commands('PipelineBarrier'), writes)).toMatchObject(expected);
    expect(halves(reads, undefined, writes).certain).toBe(true);
  });

  test('gives a place to what is left of a dead pass between the two', () => {
    const dead = (scene) =>
      object(scene, [[scene.image('unused'), 'CLEAR/STORE', COLOR, COLOR, SAMPLED]], {
        inside: () => scene.draw().cmd('WriteTimestamp'),
      });
    expect(halves(undefined, dead)).toMatchObject(
      certain(/"unused" from .* before the joined.*vkCmdWriteTimestamp after/),
    );
  });

  test('adapts the pipelines of a half with fewer attachments', () => {
    const record = (scene, eye) => {
      const depth = scene.attachment(scene.image('depth', { format: D24S8 }), 'CLEAR/DONT_CARE');
      rendering(scene, { color: [scene.attachment(eye, 'CLEAR/STORE')], depth });
      rendering(scene, { color: [scene.attachment(eye, 'LOAD/STORE')] });
    };
    expect(finding('split-pass', record)).toMatchObject(certain(/at the end of "pass 1"\. Make their pipelines/));
  });

  test('is not certain where the first half resolves to a target that is kept', () => {
    const record = (scene, eye) => {
      const msaa = scene.image('msaa', { samples: 4 });
      const to = ({ view }) => ({ resolveImageView: view, resolveMode: AVERAGE });
      rendering(scene, { color: [scene.attachment(msaa, 'CLEAR/STORE', to(scene.runtimeImage('mirror')))] });
      rendering(scene, { color: [scene.attachment(msaa, 'LOAD/DONT_CARE', to(eye))] });
    };
    expect(finding('split-pass', record)).toMatchObject(doubted('resolved-between'));
  });

  test('of three passes does not move a transition ahead of the first, which samples the image', () => {
    const scene = new Scene();
    const [eye, shadow] = [scene.runtimeImage('eye'), scene.image('shadow')];
    scene
      .pass('shadow', shadow)
      .pass('opaque', eye, 'CLEAR/STORE', { reads: [shadow] })
      .pass('sky', eye, 'LOAD/STORE');
    scene.barrier(shadow, SAMPLED, { newLayout: layout(COLOR) }).pass('glass', eye, 'LOAD/STORE');
    const join = imported(scene.endFrame()).findings.find(
      ({ kind, pass }) => kind === 'split-pass' && pass === 'glass',
    );
    expect(join).toMatchObject(certain(/"shadow" from SHADER_READ_ONLY_OPTIMAL to \w+\) after the joined pass/));
  });
});
