// `tilekit run`: its exit status, and its outputs.
import { readdirSync, readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { MISSING_STANDIN } from '../support/environment.js';
import { needs, scratch, tilekit } from '../support/harness.js';
import { frameOf, image, output } from './frames.js';

needs(MISSING_STANDIN);
const file = scratch();
const run = (frame, args, env) => tilekit(['run', '-', ...args], { input: JSON.stringify(frame), env });
const DRAWN = frameOf({ out: output() }, [{ color: ['out'] }]);

test('a run that compared nothing, or did not execute, exits 1 and says so first', () => {
  const unseen = frameOf({ a: image('rgba8') }, [{ color: ['a'] }]);
  expect([
    run(DRAWN, []),
    run(unseen, []),
    tilekit('run', { env: { VK_ICD_FILENAMES: '/nonexistent.json' } }),
  ]).toMatchObject([
    { status: 0, stdout: expect.stringMatching(/^Verified/) },
    { status: 1, stdout: expect.stringMatching(/^NOT verified/) },
    { status: 1, stdout: expect.stringMatching(/^Not run/) },
  ]);
});

test('--hz sets the rate of the saving, in the text and on the page', () => {
  const { stdout } = tilekit(['run', '--fallback', 'adreno830', '--hz', '90', '--html', file('run.html')]);
  for (const report of [stdout, readFileSync(file('run.html'), 'utf8')]) expect(report).toMatch(/[ >]90\sHz/);
});

test('--save writes every layer and mip of any format and sample count, under names that stay in the folder', () => {
  const orange = [1, 0.2, 0, 1];
  const images = [
    ['../up/$(x)', output('bgra8'), orange],
    ['Eye', output('rgba16f', { samples: 4 }), orange],
    ['eye', output('r32ui', { samples: 4 }), 51],
    ['nul', output('d24s8', { samples: 4 }), 0.2],
    ['名', output('d16', { layers: 2, mips: 2 }), 0.2],
  ];
  const frame = frameOf({ ...Object.fromEntries(images), buffer: { bytes: 4, external: true }, unwritten: output() }, [
    ...images.map(([clear, , value]) => ({ clear, value })),
    { reads: ['unwritten'], writes: ['buffer'] },
  ]);
  const { json } = run(frame, ['--json', '--save', file('new/folder')]);
  const found = readdirSync(file('new/folder')).map((name) => {
    const { width, height, data } = PNG.sync.read(readFileSync(file(`new/folder/${name}`)));
    return [name, `${width}×${height} ${data.subarray(-4).join()}`];
  });
  expect(Object.fromEntries(found)).toEqual({
    '_up_x_.png': '16×8 255,51,0,255',
    'Eye.png': '16×8 255,51,0,255',
    'eye-2.png': '16×8 51,51,51,255',
    '_nul.png': '16×8 51,51,51,255',
    '名-layer0-mip0.png': '16×8 51,51,51,255',
    '名-layer1-mip0.png': '16×8 51,51,51,255',
    '名-layer0-mip1.png': '8×4 51,51,51,255',
    '名-layer1-mip1.png': '8×4 51,51,51,255',
  });
  expect(json.pictures.at(-1)).toEqual({
    resource: '名',
    layer: 1,
    mip: 1,
    path: file('new/folder/名-layer1-mip1.png'),
  });
});

test('--save refuses a file in place of a folder, and leaves it as it was', () => {
  const { status, stderr } = run(DRAWN, ['--save', file('taken', 'mine')]);
  expect([status, stderr, readFileSync(file('taken'), 'utf8')]).toEqual([
    2,
    expect.stringMatching(/a\s+folder/),
    'mine',
  ]);
});
