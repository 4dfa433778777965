// Files past a limit are refused before the work that they would take.
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { auditFrame, CaptureReader, importCapture, modelDevice, parseFrame } from '../../lib/pure.js';
import { refusal, thrown } from '../support/harness.js';
import { gfxreconstruct09, renderDoc } from './dialects.js';
import { Scene } from './scene.js';

const JSON_START = '{"header":{"tilekit-calls":1}}\n{"index":1,"function":{"name":"vkQueueSubmit","args":{"pSubmits":';
const XML_START = '<rdc><header><driver>Vulkan</driver></header><chunks>\n<chunk name="vkQueueSubmit">';

test.each([
  ['JSON with a long array', `${JSON_START}[`, '{},', /array entries in the call on line 2.*200000/, 1],
  ['JSON of nested arrays', JSON_START, '[', /array entries/, 1],
  ['JSON with many keys', `${JSON_START}{`, '"a":1,', /values in the call on line 2.*1000000/, 7],
  ['JSON with a long string', `${JSON_START}"`, 'x', /call on line 2 is past the limit of 48.0 MiB/, 49],
  ['XML with many elements', XML_START, '<a/>', /values in the call on line 2.*2000000/, 9],
  ['XML with a long array', `${XML_START}<array>`, `${'<a/>'.repeat(99)}<!--</chunk>-->`, /array entries/, 3],
  ['XML with a long text', `${XML_START}<string>`, 'x', /call on line 2 is past the limit of 128.0 MiB/, 129],
  ['XML with many attributes', `${XML_START}<a`, ' a="1"', /attributes of an XML element/, 1],
])('an endless call in %s is refused early', (_, start, item, message, mebibytes) => {
  const reader = new CaptureReader().push(start);
  const piece = item.repeat(Math.ceil(2 ** 20 / item.length));
  const error = thrown(() => {
    for (let count = 0; count < mebibytes; count++) reader.push(piece);
  });
  expect(error).toMatchObject(refusal('LIMIT_EXCEEDED', message));
});

test('so is one in a small gzip file', () => {
  expect(thrown(() => importCapture(gzipSync(`${JSON_START}[${'{},'.repeat(1e6)}{}]}}}\n`)))).toMatchObject(
    refusal('LIMIT_EXCEEDED', /array entries/),
  );
});

test.each([gfxreconstruct09, renderDoc])('a call of 20,000 descriptors is within the limits (%#)', (form) => {
  const scene = new Scene();
  const reads = Array(20_000).fill(scene.image('map'));
  const { frame } = importCapture(form(scene.pass('draw', scene.swapchain(), undefined, { reads }).endFrame()));
  expect(frame.passes[0].reads).toEqual(['map']);
});

test('a pass with thousands of attachments is refused', () => {
  const scene = new Scene();
  scene.beginRendering({ color: Array(2000).fill(scene.attachment(scene.image('a'), 'CLEAR/STORE')) });
  expect(thrown(() => importCapture(gfxreconstruct09(scene)))).toMatchObject(refusal('LIMIT_EXCEEDED', /attachments/));
});

test('a profile or a frame is refused by its size, its values, or the pieces of an image', () => {
  const zeros = (count) => Buffer.from(`[${'0,'.repeat(count)}0]`);
  expect(thrown(() => modelDevice(zeros(5e6)))).toMatchObject(refusal('LIMIT_EXCEEDED', /limit of 8.0 MiB/));
  expect(thrown(() => parseFrame(zeros(1e6)))).toMatchObject(refusal('LIMIT_EXCEEDED', /values is past the limit/));
  const passes = Array.from({ length: 300 }, (_, at) => ({
    color: ['a'],
    area: at % 2 ? [3 * at, 0, 1, 4096] : [0, 3 * at, 4096, 1],
  }));
  const frame = { version: 1, resources: { a: { size: [4096, 4096], format: 'r8' } }, passes };
  expect(thrown(() => auditFrame(frame))).toMatchObject(refusal('LIMIT_EXCEEDED', /"a" into \d+ pieces/));
});
