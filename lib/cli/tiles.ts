import { invalid } from '../base/tilekit-error.js';
import { type AdviceOptions, adviseTiles } from '../model/sizes/advice.js';
import type { Foveation, FoveationLevel } from '../model/sizes/density.js';
import { misuseBlocks } from '../report/text/problems.js';
import { tilesBlocks } from '../report/text/tiles.js';
import type { Arguments } from './arguments.js';
import { ALIGN_FLAG, type Command, HTML_FLAG, pagesFor, TOLERANCE_FLAG } from './command.js';
import { DEVICE_FLAGS, fallbackNote, withDevice } from './device.js';
import { frameOf, PASS_FLAGS, passOf } from './pass-flags.js';
import { printAside } from './text.js';

const MAP_FLAGS = {
  center: {
    value: 'X,Y',
    many: true,
    aliases: ['centre'],
    help: "The map's centre, 0 to 1: one pair, or one for each view",
  },
  texel: { value: 'N', help: "Pixels to a side of the map's texel (default 32)" },
  'density-map': { value: 'FILE', output: true, help: 'Write the map as raw RG8 bytes' },
  'density-svg': { value: 'FILE', output: true, help: 'Write the map as an SVG picture' },
};

function ladderOf(args: Arguments): AdviceOptions['ladder'] {
  if (!args.has('ladder')) return undefined;
  const [min, max, ...extra] = args.numbers('ladder');
  if (min === undefined || max === undefined || extra.length > 0 || min > max)
    throw invalid('--ladder takes two scales, the smaller first, such as 0.7,1.2.');
  return { min, max };
}

function foveationOf(args: Arguments): Foveation | undefined {
  const given = args.text('foveation');
  if (given === undefined) {
    const stray = Object.keys(MAP_FLAGS).find((name) => args.has(name));
    if (stray) throw invalid(`--${stray} needs --foveation: a level from 1 to 3, or radii such as 0.5,0.8.`);
    return undefined;
  }
  const numbers = args.numbers('center');
  if (numbers.length % 2 !== 0) throw invalid('--center takes pairs, such as 0.55,0.5 0.45,0.5.');
  const centers = numbers.flatMap((x, index) => (index % 2 === 0 ? [{ x, y: numbers[index + 1] as number }] : []));
  // A whole number is a level, so a single radius needs its decimal point.
  const level = (/^\d+$/.test(given) ? Number(given) : given.toLowerCase()) as FoveationLevel;
  return {
    ...(/[.,]/.test(given) ? { radii: args.numbers('foveation') } : { level }),
    centers,
    texelSize: args.number('texel'),
  };
}

const UNFOVEATED_MAP = 'A pass that uses a density map can get other tiles. Add --foveated to fit the map to those.';

export const command: Command = {
  operand: '[FRAME]',
  flags: {
    ...PASS_FLAGS,
    ...TOLERANCE_FLAG,
    ...ALIGN_FLAG,
    ladder: { value: 'MIN,MAX', many: true, help: 'List the render areas for dynamic resolution between two scales' },
    foveation: {
      value: 'LEVEL|RADII',
      help: "Build a density map: Meta's level 0 to 3 (none, low, medium, high), or radii such as 0.5,0.8",
    },
    ...MAP_FLAGS,
    cpp: { help: 'Print the OpenXR hint and any ladder as a C++ header' },
    namespace: { value: 'NAME', help: "The header's namespace (default: none)" },
    ...HTML_FLAG,
    ...DEVICE_FLAGS,
  },
  examples: [
    ['tiles --device quest3', "A Quest 3's eye buffer"],
    ['tiles --device quest2 --size 1440x1584 --color rgba8 --depth d24s8 --samples 4 --views 2', 'A pass in full'],
    ['tiles example:quest-eye --pass eyes --device quest3', 'A pass of a frame or a capture, with its subpasses'],
    [
      'tiles --device quest3 --ladder 0.7,1.2 --foveation high --html tiles.html',
      'A ladder and a density map, with pictures',
    ],
    ['tiles --device quest3 --scale 1.2 --cpp', 'The hint, for an app with no Node inside'],
  ],
  async run(args) {
    const input = await frameOf(args);
    return withDevice(args, input, async (device) => {
      if (args.has('namespace') && !args.has('cpp')) throw invalid('--namespace needs --cpp.');
      const options = {
        device,
        aspectTolerance: args.number('aspect-tolerance'),
        align: args.number('align'),
        ladder: ladderOf(args),
        foveation: foveationOf(args),
      };
      const { pass, notes } = await passOf(args, device, input);
      const advice = { problems: input?.problems, ...adviseTiles(pass, options) };
      advice.notes.unshift(...notes);
      const map = advice.densityMap;
      const cpp = args.has('cpp')
        ? (await import('../report/cpp/hint.js')).hintAsCpp(advice, { namespace: args.text('namespace') })
        : undefined;
      if (cpp && !args.has('json')) printAside(misuseBlocks(advice));
      return {
        json: { ...advice, densityMap: map && { ...map, data: Buffer.from(map.data).toString('base64') }, cpp },
        blocks: cpp
          ? [cpp]
          : [
              ...misuseBlocks(advice),
              ...tilesBlocks(advice),
              map && map.saved > 0 && !pass.foveated && UNFOVEATED_MAP,
              fallbackNote(device),
            ],
        files: {
          html: (await pagesFor(args))?.tilesHtml(advice, { device }),
          'density-map': map?.data,
          'density-svg':
            map &&
            args.has('density-svg') &&
            (await import('../report/pages/pages.js')).densitySvg(map, advice.tiles[0]),
        },
      };
    });
  },
};
