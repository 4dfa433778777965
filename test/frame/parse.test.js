import { readdirSync, readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { parseFrame, planFrame, readFrame } from '../../lib/index.js';
import { SAVED_AS } from '../support/encodings.js';
import { ROOT } from '../support/environment.js';
import { refusal, thrown } from '../support/harness.js';

const TEXT = `{
  "version": 1, // A comment.
  "resources": {
    "scène": { "size": [960, 544], "format": "rgba16f" },
    "depth": { "size": [960, 544], "format": "VK_FORMAT_d32_sfloat", "samples": 1, "layers": 1 },
    "levels": { "bytes": 65536, },
    "screen": { "size": [960, 544], "format": "rgba8", "external": true }
  },
  "passes": [ /* Another. */
    { "name": "opaque", "color": ["scène"], "depth": "depth", "main": true },
    { "name": "measure", "reads": ["scène"], "writes": ["levels"], "shader": "a.spv", "groups": [4] },
    { "name": "tonemap", "reads": ["scène", "levels"], "color": ["screen"], "resolve": [], "newBatch": false },
  ]
}`;

/** The text to change, what it becomes, where the mistake then is, and what the message says. */
const MISTAKES = [
  ['"color": ["scène"]', '"colour": ["scène"]', 10, 25, 'no key "colour". Did you mean "color"'],
  ['"writes": ["levels"]', '"writes": ["level"]', 11, 57, 'no resource "level". Did you mean "levels"'],
  ['"rgba16f"', '"rgba16ff"', 4, 46, 'Did you mean "rgba16f"'],
  ['"reads": ["scène"]', '"reads": ["levels"]', 11, 36, 'reads "levels" before it is written'],
  ['544], "format": "VK', '540], "format": "VK', 10, 54, 'size 960×540.*size 960×544'],
  ['"samples": 1', '"samples": 4', 10, 54, 'samples 4.*samples 1'],
  ['"depth": "depth"', '"depth": "screen"', 10, 54, 'needs a depth format'],
  ['["screen"]', '["levels"]', 12, 66, 'is a buffer'],
  ['"newBatch": false', '"main": true', 12, 100, 'Only one pass can be main'],
  ['65536', '0', 6, 26, 'whole number'],
  ['"version": 1', '"version": 2', 2, 14, 'version 1, not 2'],
  ['"levels": {', '"depth": {', 6, 5, 'given twice'],
  ['"version"', '“version”', 2, 3, 'straight double quotes'],
  ['true },\n', 'true }\n', 11, 5, 'Expected a comma'],
];

test.each(Object.keys(SAVED_AS))('a frame saved with %s reads the same, and so does a mistake in it', (form) => {
  expect(parseFrame(SAVED_AS[form](TEXT))).toEqual(parseFrame(TEXT));
  expect(thrown(() => parseFrame(SAVED_AS[form](TEXT.replace('65536', '-1'))))).toMatchObject({ line: 6, column: 26 });
});

test('UTF-16 with no byte-order mark is named, not guessed at', () => {
  expect(thrown(() => parseFrame(Buffer.from(TEXT, 'utf16le')))).toMatchObject(
    refusal('INVALID_FILE', 'byte-order mark'),
  );
});

test.each(MISTAKES)('%s as %s is reported at %i:%i', (right, wrong, line, column, message) => {
  expect(thrown(() => parseFrame(TEXT.replace(right, wrong)))).toMatchObject(
    refusal('INVALID_FILE', message, { line, column }),
  );
});

test.each([
  ['Latin-1', '\xe8'],
  ['Shift JIS', '\x83\x5cX'],
])('%s is named, not guessed at', (_, bytes) => {
  expect(thrown(() => parseFrame(Buffer.from(TEXT.replaceAll('è', bytes), 'latin1')))).toMatchObject(
    refusal('INVALID_FILE', 'Save the file as UTF-8', { line: 4 }),
  );
});

test.each([
  ['size', ' '.repeat(5 << 20)],
  ['nesting', '['.repeat(100_000)],
  ['passes', { version: 1, resources: {}, passes: Array(4097).fill({}) }],
  ['resources', { version: 1, resources: { ...Array(4097).fill({ bytes: 4 }) }, passes: [{}] }],
])('a frame past the limit on %s is refused', (_, frame) => {
  expect(thrown(() => parseFrame(frame))).toMatchObject(refusal('LIMIT_EXCEEDED', 'limit'));
});

test("names that are also an object's own properties are ordinary names", () => {
  const text = TEXT.replaceAll('scène', '__proto__').replaceAll('levels', 'constructor');
  expect(Object.keys(planFrame(text, { device: 'adreno830' }).resources)).toEqual([
    '__proto__',
    'depth',
    'constructor',
    'screen',
  ]);
});

test('a path in place of a frame points to readFrame', () => {
  expect(thrown(() => planFrame('frames/a.jsonc'))).toMatchObject(refusal('INVALID_ARGUMENT', 'readFrame'));
});

test('a stored frame of version 1 opens whole', () => {
  const { savedBytes, resources, passes } = planFrame(readFrame(`${ROOT}/test/data/frame-v1.jsonc`), {
    device: 'adreno830',
  });
  expect(savedBytes).toBe(2 * 4096 + 2 * 64 * 64 * 4);
  expect(Object.keys(resources)).toHaveLength(6);
  expect(passes[1]).toMatchObject({
    name: 'draw',
    main: true,
    description: { samples: 4, views: 2, resolve: ['R8G8B8A8_SRGB'] },
  });
});

describe('the schema', () => {
  const schema = JSON.parse(readFileSync(`${ROOT}/schema/frame.schema.json`, 'utf8'));
  const isValid = new Ajv({ keywords: ['allowComments', 'allowTrailingCommas'] }).compile(schema);

  test('accepts the examples, and every key that the reader does', () => {
    const files = [
      ...readdirSync(`${ROOT}/examples/frames`).map((name) => `examples/frames/${name}`),
      'test/data/frame-v1.jsonc',
    ];
    for (const file of files) expect(isValid(readFrame(`${ROOT}/${file}`)), file).toBe(true);
    expect(isValid(parseFrame(TEXT))).toBe(true);
  });

  test.each([
    (frame) => Object.assign(frame, { extra: 1 }),
    (frame) => Object.assign(frame, { version: 2 }),
    (frame) => Object.assign(frame, { passes: [] }),
    (frame) => Object.assign(frame.passes[0], { color: 'scène' }),
    (frame) => Object.assign(frame.resources.levels, { format: 'r8' }),
    (frame) => Object.assign(frame.resources.levels, { bytes: 2 ** 40 + 1 }),
    (frame) => Object.assign(frame.resources.depth, { samples: 3 }),
    (frame) => Object.assign(frame.resources.depth, { size: [65537, 1] }),
  ])('refuses what the reader refuses: %s', (spoil) => {
    const frame = parseFrame(TEXT);
    spoil(frame);
    expect([isValid(frame), thrown(() => parseFrame(JSON.stringify(frame))).code]).toEqual([false, 'INVALID_FILE']);
  });
});
