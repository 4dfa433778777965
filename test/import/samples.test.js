import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readCapture } from '../../lib/files/capture.js';
import { resolveExample } from '../../lib/files/examples.js';
import { readFrame } from '../../lib/files/frame.js';
import { CaptureReader, importCapture } from '../../lib/import/capture-reader.js';
import { isCapture } from '../../lib/import/kinds.js';
import { planFrame } from '../../lib/pure.js';
import { SAVED_AS } from '../support/encodings.js';
import { refusal, thrown } from '../support/harness.js';
import { renderDoc } from './dialects.js';
import { audited, plain, SAMPLES, sampleText } from './imported.js';
import { Scene } from './scene.js';

describe('real captures', () => {
  test.each([
    ['godot', 7, 35_643_392, 73_375_744],
    ['openxr', 7, 34_168_832, 70_426_624],
    ['zink', 1, 0, 2 * 300 * 300 * 4 * 4],
    ['vkcube', 1, 0, 500 * 500 * 4],
  ])('%s has %i render passes, which load %i bytes and store %i', (name, count, loadedBytes, storedBytes) => {
    const frame = readFrame(SAMPLES[name]);
    expect(frame.passes.filter(({ ops }) => ops)).toHaveLength(count);
    expect(audited(frame)).toMatchObject({ loadedBytes, storedBytes });
  });

  test("both tools give the same frame of Godot's scene, in two batches", () => {
    const { frame } = readCapture(SAMPLES.godotXml);
    expect(plain(frame)).toEqual(plain(readCapture(SAMPLES.godot).frame));
    expect(frame.passes.filter(({ newBatch }) => newBatch)).toHaveLength(1);
  });

  test("a capture of tilekit's own run has the traffic and the plan of the frame that it ran", () => {
    const figures = (name) => {
      const frame = readFrame(resolveExample(name));
      const { loadedBytes, storedBytes } = audited(frame);
      return [loadedBytes, storedBytes, planFrame(frame, { device: 'adreno830' }).savedBytes];
    };
    expect(figures('example:gbuffer')).toEqual(figures('example:deferred'));
  });

  test("without its presents, the OpenXR capture has the same traffic by the runtime's images", () => {
    const { frame, notes } = importCapture(sampleText('openxr').replace(/^.*"vkQueuePresentKHR".*\n/gm, ''));
    expect(notes[0]).toMatch(/runtime's images/);
    expect(audited(frame)).toMatchObject({ loadedBytes: 34_168_832, storedBytes: 70_426_624 });
  });
});

const cube = sampleText('vkcube');
const records = cube
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const scene = new Scene();
const xml = renderDoc(scene.pass('é天', scene.swapchain()).endFrame());

test('an imported frame can be judged again and again, and a change to it counts', () => {
  const read = importCapture(sampleText('zink'));
  const first = audited(read);
  expect([first.needlessBytes > 0, audited(read)]).toEqual([true, first]);
  const changed = importCapture(sampleText('zink'));
  changed.frame.passes[0].name = 'renamed';
  expect(audited(changed).passes[0].name).toBe('renamed');
});

describe('the same capture, saved another way', () => {
  const [expected, expectedXml] = [importCapture(cube), importCapture(xml)];

  test.each(Object.entries(SAVED_AS))('%s', (_, save) => {
    expect([isCapture(save(cube)), isCapture(save(xml))]).toEqual([true, true]);
    expect([importCapture(save(cube)), importCapture(gzipSync(save(xml)))]).toEqual([expected, expectedXml]);
  });

  test.each([
    ['an array on one line', JSON.stringify(records)],
    ['an array indented by jq', JSON.stringify(records, null, 2)],
    ['indented objects', records.map((record) => JSON.stringify(record, null, '\t')).join('\n')],
    ["with C's words for floats that are no number", cube.replaceAll('0.200000,', '-nan,').replace('1.000000', 'inf')],
    ['two gzip files joined', Buffer.concat([gzipSync(cube.slice(0, 9000)), gzipSync(cube.slice(9000))])],
  ])('%s', (_, source) => expect(importCapture(source)).toEqual(expected));

  test.each([1, 7, 1000])('in pieces of %i bytes', (size) => {
    const inPieces = (bytes) => {
      const reader = new CaptureReader();
      for (let at = 0; at < bytes.length; at += size) reader.push(bytes.subarray(at, at + size));
      return reader.finish();
    };
    expect([inPieces(readFileSync(SAMPLES.vkcube)), inPieces(Buffer.from(xml))]).toEqual([expected, expectedXml]);
  });
});

describe('what cannot be read is refused, with what to do', () => {
  const damaged = gzipSync(cube);
  damaged[damaged.length - 6] ^= 1;
  const lines = cube.split('\n');

  test.each([
    ['UTF-16 with no mark', Buffer.from(cube, 'utf16le'), /no byte-order mark, so save it as UTF-8/],
    ['OpenGL ES', renderDoc(scene, 'OpenGLES'), /capture of OpenGL ES.*Vulkan renderer/],
    ['Direct3D 11', renderDoc(scene, 'D3D11'), /capture of Direct3D 11/],
    ['Direct3D 12', '{"header":{}}\n{"index":1,"method":{"name":"CreateHeap"}}', /capture of Direct3D 12/],
    ['a cut line', cube.slice(0, -20), /cut off: it ends inside the call that begins on line \d+.*again/],
    ['a cut array', JSON.stringify(records).slice(0, -1), /cut off.*closing \]/],
    ['cut XML', xml.slice(0, -30), /cut off.*<\/rdc>/],
    ['cut gzip', gzipSync(cube).subarray(0, 3000), /cut off.*gzip/],
    ['damaged gzip', damaged, /gzip data is damaged/],
    [
      'a damaged line',
      lines.map((line, at) => (at === 4 ? line.replace(':', '') : line)).join('\n'),
      /^line 5: .*damaged/,
    ],
    ['damaged XML', xml.replace('</chunk>', '</chunky>'), /^line \d+: The XML is damaged/],
    ['a log line', `${cube}Segmentation fault`, /found "Segmentation fault"/],
    ["RenderDoc's own file", Buffer.from('RDOC\0\0\0\0'), /renderdoccmd convert -f app.rdc -o app.xml -c xml$/],
    ['a zip archive', Buffer.from('PK\x03\x04'), /zip archive/],
    ['a frame file', '{ "version": 1 }', /a frame file, not a capture/],
    ['a frame file with comments', '// Mine\n{ "version": 1, }', /a frame file, not a capture/],
    ['a picture', Buffer.from('\x89PNG\r\n', 'latin1'), /neither XML nor JSON/],
    ['a web page', '<html></html>', /not a capture/],
    ['nothing', ' \n', /empty/],
  ])('%s', (_, source, message) =>
    expect(thrown(() => importCapture(source))).toMatchObject(refusal('INVALID_FILE', message)),
  );

  test('a path, a wrong option, and a reader that has failed', () => {
    expect(thrown(() => importCapture('app.rdc'))).toMatchObject(refusal('INVALID_ARGUMENT', /readCapture/));
    expect(thrown(() => importCapture(cube, { frame: 0 }))).toMatchObject(refusal('INVALID_ARGUMENT', /at least 1/));
    const reader = new CaptureReader();
    thrown(() => reader.push('nonsense'));
    expect(thrown(() => reader.finish())).toMatchObject(refusal('CLOSED'));
  });

  test('XML that is nested too deeply, and a command buffer that executes itself', () => {
    expect(thrown(() => importCapture(`<rdc>${'<a>'.repeat(300)}`))).toMatchObject(
      refusal('LIMIT_EXCEEDED', /256 levels/),
    );
    const loop = new Scene();
    loop.cmd('ExecuteCommands', { pCommandBuffers: [loop.commandBuffer] }).endFrame();
    expect(thrown(() => importCapture(renderDoc(loop)))).toMatchObject(
      refusal('LIMIT_EXCEEDED', /nesting of secondary/),
    );
  });
});

test('an entity that the document declares is not expanded', () => {
  const declared = xml.replace('<rdc>', '<!DOCTYPE rdc [<!ENTITY big "expanded">]><rdc>').replace('é天', '&big; &amp;');
  expect(importCapture(declared).frame.passes[0].name).toBe('&big; &');
});
