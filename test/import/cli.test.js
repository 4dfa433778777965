import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readCapture } from '../../lib/files/capture.js';
import { resolveExample } from '../../lib/files/examples.js';
import { readFrame } from '../../lib/files/frame.js';
import { BIN, lacksProgram, needs, refusal, scratch, spawn, thrown, tilekit } from '../support/harness.js';
import { SAMPLES, sampleText } from './imported.js';

const file = scratch();
const zink = readCapture(SAMPLES.zink);

describe('tilekit import', () => {
  test('prints the frame file alone, and its notes on standard error', () => {
    const { stdout, stderr, status } = tilekit('import example:zink-gears', { cwd: file() });
    expect([status, JSON.parse(stdout)]).toEqual([0, zink.frame]);
    expect(stdout).toContain(
      '\n    "swapchain": { "size": [300, 300], "format": "bgra8", "external": true, "externalBecause": "it is presented", "presented": true, "handle": 43 }\n',
    );
    expect(stderr).toMatch(/frame 2 of the capture's 2/);
  });

  test('takes standard input and --frame, and writes -o beside --json', () => {
    const { json } = tilekit(['import', '-', '--frame', '1', '--json', '-o', file('frame.json')], {
      input: readFileSync(SAMPLES.zink),
    });
    expect(json).toEqual(readCapture(SAMPLES.zink, { frame: 1 }));
    expect(JSON.parse(readFileSync(file('frame.json'), 'utf8'))).toEqual(json.frame);
  });

  test('names the file that is cut off, exits with 2 and writes nothing', () => {
    const { status, stderr } = tilekit([
      'import',
      file('cut.jsonl', sampleText('vkcube').slice(0, -9)),
      '-o',
      file('none.json'),
    ]);
    expect([status, existsSync(file('none.json'))]).toEqual([2, false]);
    expect(stderr).toMatch(/cut\.jsonl: The capture is\s+cut\s+off/);
  });

  test('other commands take a capture, or a frame from standard input', () => {
    const plan = (operand, input) =>
      tilekit(['plan', operand, '--device', 'adreno830', '--json'], { input }).json.passes;
    const passes = plan(SAMPLES.zink);
    expect(passes).toHaveLength(2);
    expect(plan('-', JSON.stringify(zink.frame))).toEqual(passes);
  });
});

describe("a tool's own file", () => {
  const withPath = (operand) => tilekit(['import', operand, '--json'], { env: { PATH: file() }, cwd: file() }).json;

  test.each([
    ['app.rdc', 'RDOC', 'renderdoccmd convert -f app.rdc -o app.xml -c xml'],
    ["it's.gfxr", 'GFXR', `gfxrecon-convert --output 'it'\\''s.json' 'it'\\''s.gfxr'`],
  ])('%s gets the command where there is no converter', (name, magic, command) => {
    file(name, `${magic}\0\0\0\0`);
    expect(withPath(name).error.message).toContain(`\n  ${command}`);
  });

  test('is converted into a folder that is then removed, and a failure is passed on', () => {
    file('cube.jsonl', sampleText('vkcube'));
    file('good.gfxr', 'GFXR');
    const converter = (body) => chmodSync(file('gfxrecon-convert', `#!/bin/sh\necho "$2" > output\n${body}`), 0o755);
    converter('/bin/cp cube.jsonl "$2"');
    expect(withPath('good.gfxr')).toEqual(readCapture(SAMPLES.vkcube));
    expect(existsSync(readFileSync(file('output'), 'utf8').trim())).toBe(false);
    converter('echo "Unsupported version" >&2; exit 1');
    expect(withPath('good.gfxr').error.message).toMatch(/could not convert it: Unsupported version/);
  });
});

describe('progress', () => {
  needs(lacksProgram('script'));

  test('goes to a callback, up to the whole file', () => {
    const reports = [];
    readCapture(SAMPLES.godot, { onProgress: (progress) => reports.push(progress) });
    const totalBytes = readFileSync(SAMPLES.godot).length;
    expect(reports.length).toBeGreaterThan(1);
    expect(reports.at(-1)).toEqual({ stage: 'reading', bytes: totalBytes, totalBytes });
  });

  test('is drawn on a terminal, and erased', () => {
    const command = `'${process.execPath}' '${BIN}' import example:zink-gears --json`;
    const { stdout } = spawn('script', ['-qec', command, '/dev/null']);
    expect(stdout).toContain('\r\x1b[K[############........] Reading the capture');
    expect(stdout).toContain('\r\x1b[K{');
  });
});

test('a file that is neither a frame nor a capture is told both', () => {
  expect(() => readFrame(file('notes.txt', 'hello'))).toThrow(/not JSON.*Nor is it a capture/);
  expect(() => readFrame(file('typo.jsonc', '// Mine\n{ version }'))).toThrow(/^(?!.*capture)/);
});

test('an example is found by its name, and a wrong name lists them', () => {
  expect(resolveExample('example:godot-mobile')).toBe(SAMPLES.godot);
  expect(resolveExample('mine.json')).toBe('mine.json');
  expect(thrown(() => resolveExample('example:zink'))).toMatchObject(
    refusal('INVALID_ARGUMENT', /There are: .*zink-gears/),
  );
});
