import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Arguments } from '../../lib/cli/arguments.js';
import { command as devices } from '../../lib/cli/devices.js';
import { command as formats } from '../../lib/cli/formats.js';
import { render } from '../../lib/cli/text.js';
import { command as tiles } from '../../lib/cli/tiles.js';
import { deviceNames } from '../../lib/pure.js';
import { refusal, scratch, tilekit, useStandins } from '../support/harness.js';

async function run(command, ...args) {
  const { json, blocks } = await command.run(new Arguments(args, command.flags));
  return { json, text: render(blocks, Infinity) };
}
const ask = (args = '', device = 'quest3') => run(tiles, '--device', device, ...args.split(' ').filter(Boolean));

test.each([
  ['', { samples: 4, views: 2, resolve: true, discard: true }],
  ['--no-discard', { resolve: true, discard: false }],
  ['--no-resolve', { resolve: false, discard: true }],
  ['--msaa 1', { samples: 1, resolve: false }],
  ['--colour rgba16f --msaa 2x --resolve --discard', { color: ['R16G16B16A16_SFLOAT'], samples: 2, discard: true }],
])('the pass of "tiles %s" is %j', async (args, pass) => {
  expect((await ask(args)).json.pass).toMatchObject(pass);
});

test.each([
  ['Adreno (TM) 740', "quest3's 1680×1760"],
  ['adreno650', "quest2's 1440×1584"],
  ['adreno830', "quest3's 1680×1760"],
])('%s, which has no eye buffer, takes %s and says so', async (device, size) => {
  expect((await ask('', device)).text).toMatch(`${size} is taken`);
});

test('--depth alone says what it drops, and its remedy brings that back', async () => {
  const [note] = (await ask('--depth d24s8')).json.notes;
  expect(note).toMatch('no colour, 1 sample and 1 view');
  const mended = await ask(`--depth d24s8 ${/`(.*)`/.exec(note)[1]}`);
  expect(mended.json).toEqual((await ask()).json);
});

test('a sample count that the GPU lacks is said', async () => {
  expect((await ask('--msaa 16')).text).toMatch('not known to offer 16 samples');
});

test('--foveated shows in the heading and in the C++', async () => {
  expect((await ask('--foveated')).text).toMatch(/Pass .*foveated/);
  expect((await ask('--foveated --cpp')).text.split('\n')[0]).toMatch('foveated');
});

test("--foveation 0 to 3 are Meta's levels, and a radius has a point", async () => {
  const saved = (levels) =>
    Promise.all(levels.map(async (level) => (await ask(`--foveation ${level}`)).json.densityMap.saved));
  expect(await saved([0, 1, 2, 3])).toEqual([0, ...(await saved(['low', 'medium', 'high']))]);
  expect((await saved(['0.0']))[0]).toBeGreaterThan(0.5);
});

test('--align sets the step of suggestions and rungs', async () => {
  const { suggestions, ladder } = (await ask('--align 16 --ladder 0.9,1.1')).json;
  expect(new Set([...suggestions, ...ladder].flatMap(({ width, height }) => [width % 16, height % 16]))).toEqual(
    new Set([0]),
  );
});

test("a frame's pass is asked about with its own subpasses", async () => {
  const { pass } = (await ask('example:quest-eye')).json;
  expect(pass.attachments.map(({ samples }) => samples)).toEqual([4, 4, 1, 1]);
  expect(pass.subpasses).toMatchObject([{ resolve: [2] }, { input: [2], color: [3] }]);
  const shadow = await run(tiles, 'example:quest-eye', '--device', 'quest3', '--pass', 'near shadows');
  expect(shadow.text).toMatch(/Pass +\d+×\d+, D16_UNORM, 1 sample/);
});

test.each([
  ['--foveation 4', 'one of 0, 1, 2, 3, none'],
  ['--discard --no-discard', 'not both'],
  ['--pass eyes', 'needs a FRAME'],
  ['example:quest-eye --pass eye', 'Did you mean "eyes"'],
  ['example:quest-eye --msaa 2', 'takes no --samples'],
  ['quest2', 'write --device quest2'],
  ['--color ASTC_6x6_SRGB_BLOCK', 'compressed'],
  ['--color PVRTC1_4BPP', 'not a known format. `tilekit formats`'],
])('"tiles %s" is refused', async (args, message) => {
  await expect(ask(args)).rejects.toMatchObject(refusal('INVALID_ARGUMENT', message));
});

test('devices lists every name, and formats those that match', async () => {
  expect((await run(devices)).json.devices.map(({ name }) => name)).toEqual(deviceNames());
  expect((await run(devices)).text).toMatch(/pico4ultra .* extrapolated/);
  expect((await run(formats, 'RGBA16F')).json.formats).toEqual([
    { name: 'R16G16B16A16_SFLOAT', shortNames: ['rgba16f'], value: 97, kind: 'color', bytes: 8 },
  ]);
});

test('output keeps to COLUMNS, and is whole in a pipe', () => {
  const longest = (COLUMNS) =>
    Math.max(
      ...tilekit('trace example:trace', { env: { COLUMNS } })
        .stdout.split('\n')
        .map((line) => line.length),
    );
  expect(longest('60')).toBeLessThanOrEqual(60);
  expect(longest('')).toBeGreaterThan(200);
});

describe('on an Adreno that is no known headset', () => {
  const standins = useStandins();
  test("plain tiles gives the driver's answer", () => {
    const { status, json } = tilekit('tiles --json', { env: standins.env('adreno=740') });
    expect([status, json.tiles[0].source, json.notes[0]]).toEqual([0, 'driver', expect.stringMatching('1680×1760')]);
  });
});

const file = scratch();

test("the density map's picture shows the tile grid", () => {
  const path = file('map.svg');
  tilekit(['tiles', '--device', 'quest3', '--foveation', '2', '--density-svg', path]);
  // 9 × 7 tiles have 8 + 6 edges between them.
  expect(/class="tiles".*? d="(.*?)"/.exec(readFileSync(path, 'utf8'))[1].match(/M/g)).toHaveLength(14);
});

test('--area counts the tiles of the whole attachments that it touches', async () => {
  const gridOf = async (area) => (await ask(`--foveated --size 2096x2200 --area ${area}`)).json.tiles[0].grid;
  expect(await gridOf('1520x1568')).toMatchObject({ columns: 8, rows: 7 });
  expect(await gridOf('100,0,1520,1568')).toMatchObject({ columns: 9, rows: 7 });
  await expect(gridOf('3000x100')).rejects.toThrow(/within the attachments' 2096×2200/);
});
