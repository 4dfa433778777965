// The audit of real engines' captures, and of small ones that each show one trap. test/data/captures says what they are.
import { describe, expect, test } from 'vitest';
import { render } from '../../lib/cli/text.js';
import { auditFrame, planFrame, readCapture } from '../../lib/index.js';
import { auditBlocks } from '../../lib/report/text/audit.js';
import { capturePath } from '../import/imported.js';

const audit = (path, options) => auditFrame(readCapture(capturePath(path), options), { device: 'quest3' });
const certainIn = ({ findings }) => findings.filter(({ certain }) => certain);
const summary = (findings) => findings.map(({ kind, resource }) => `${kind} ${resource}`);

describe('a made-up capture', () => {
  const calls = (name) => audit(`calls/${name}${name.includes('.') ? '' : '.jsonl'}`);

  test.each([
    'split-drops-depth-clear',
    'phantom-load',
    'split-srgb-unorm-views',
    'split-feedback-loop',
    'split-shader-resolve',
    'alias-move',
    'resolve-mode-none.xml',
    'tile-memory-in-use',
    'timeline-two-queues',
    'push-template-dropped',
    'heap-not-captured',
    'msrtss-mixed-samples',
  ])('%s has no certain finding', (name) => expect(certainIn(calls(name))).toEqual([]));

  test.each([
    ['split-readonly-depth-stencil-store', 'split-pass', /End with STORE for "c" and "z"/],
    ['clear-drops-stencil', 'clear-then-load', /CLEAR for depth,.*Keep the clear/],
  ])('%s has one, which keeps what is needed', (name, kind, advice) => {
    expect(certainIn(calls(name))).toMatchObject([{ kind, advice: expect.stringMatching(advice) }]);
  });

  test('a resolve target with the mode NONE is no attachment', () => {
    expect(calls('resolve-mode-none.xml').passes[1].uses.map(({ resource }) => resource)).toEqual(['msaa']);
  });

  test('semaphores give the order of passes on two queues', () => {
    expect(calls('timeline-two-queues').passes.map(({ name }) => name)).toEqual(['depth prepass', 'ssao', 'world']);
  });

  test('eye images that only xrCreateSwapchain describes give the same findings as any others', () => {
    const found = summary(certainIn(calls('xr-layer')));
    expect([found.length, found]).toEqual([2, summary(certainIn(calls('xr-layer-control')))]);
  });

  test('an area is given before its rotation', () => expect(calls('qcom-transform-area').storedBytes).toBe(10_368_000));

  test('loads that vkCmdClearAttachments replaces are needless, and can be found in the capture', () => {
    expect(certainIn(calls('load-then-clear'))).toMatchObject(
      [6, 7].map((handle) => ({ kind: 'needless-load', call: 10, handle })),
    );
  });

  test('tile memory that the app uses is shown', () => {
    expect(render(auditBlocks(calls('tile-memory-in-use')))).toMatch('the app already keeps');
  });
});

describe('an engine', () => {
  const engine = (name, options) => audit(`engines/${name}${name.includes('.') ? '' : '.jsonl'}.gz`, options);

  test('three.js bakes a map in its last frame, whose store may be needed later', () => {
    const stores = engine('three-bake-6-frames').findings.filter(
      ({ kind, pass }) => kind === 'needless-store' && pass === 'pass 24',
    );
    expect(stores).toMatchObject([{ certain: false }]);
  });

  test('three.js on ANGLE has 19 needless stores, idle depth, and a resolve that a dead pass does not block', () => {
    const certain = certainIn(engine('three-angle'));
    const of = (wanted) => certain.filter(({ kind }) => kind === wanted);
    expect(of('needless-store')).toHaveLength(19);
    expect(of('idle-attachment')).toMatchObject([{ pass: 'pass 16', bytes: 3_840_000 }]);
    expect([of('dead-pass'), of('separate-resolve')]).toMatchObject([[{ pass: 'pass 18' }], [{ pass: 'pass 17' }]]);
  });

  test('HOST_TRANSFER usage alone makes nothing external', () => {
    const saved = (name) =>
      planFrame(readCapture(capturePath(`engines/${name}.jsonl.gz`)), { device: 'adreno830' }).savedBytes;
    expect(saved('three-angle-hostcopy')).toBe(saved('three-angle'));
    expect(saved('three-angle')).toBeGreaterThan(2 << 20);
  });

  test("joining Minetest's passes takes two layout transitions, and the writable layout", () => {
    const { advice, certain: isCertain } = engine('minetest-zink').findings.find(
      ({ kind, pass }) => kind === 'split-pass' && pass === 'pass 7',
    );
    expect(advice).toMatch(
      /SHADER_READ_ONLY_OPTIMAL\) before the joined pass.*to DEPTH_STENCIL_ATTACHMENT_OPTIMAL\) before the joined pass, and give/,
    );
    expect(isCertain).toBe(true);
    expect(certainIn(engine('minetest-zink', { frame: 4 }))).toContainEqual(
      expect.objectContaining({ kind: 'idle-attachment', aspect: 'stencil' }),
    );
  });

  test('Chromium loads what it then clears', () => {
    expect(certainIn(engine('chromium-skia-vulkan'))).toMatchObject([{ kind: 'needless-load', bytes: 480_000 }]);
  });

  test("a guess about glmark's depth map is not led with", () => {
    const { findings } = engine('glmark-refract-templates');
    expect([findings[0].certain, findings.find(({ resource }) => resource === 'depth 800x600')]).toMatchObject([
      true,
      { guess: true },
    ]);
  });

  test("mpv's frames differ, and the heaviest is named", () => {
    expect(render(auditBlocks(engine('mpv-interpolation')))).toMatch(
      /frames differ\. The heaviest is frame \d.*3 of the 8 frames have/,
    );
  });

  test("Qt's copies show their bytes, and one frame says what it assumes", () => {
    const qt = engine('qt-taa-probe.xml');
    const copied = qt.passes
      .filter(({ kind }) => kind === 'copy')
      .reduce((sum, pass) => sum + pass.readBytes + pass.writtenBytes, 0);
    expect(copied).toBe(3_071_588);
    expect(render(auditBlocks(qt))).toMatch('assumes that the next is alike');
  });

  test('wgpu keeps its four certain findings', () => expect(certainIn(engine('wgpu'))).toHaveLength(4));
});
