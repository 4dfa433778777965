// The flags that describe one render pass.
import { existsSync } from 'node:fs';
import { invalid } from '../base/tilekit-error.js';
import { numberIn, show } from '../base/validate.js';
import { within } from '../base/within.js';
import { formatSize, listed } from '../base/words.js';
import { parseColorFormat, parseDepthFormat } from '../model/description/formats.js';
import { parseArea } from '../model/description/parse-pass.js';
import type { Pass, PassDescription } from '../model/description/pass.js';
import { parseSize, type Size, sameSize } from '../model/description/tile.js';
import { DEFAULT_PROFILE, type DeviceProfile, findProfile, PROFILES } from '../model/profiles/built-in.js';
import type { TileDevice } from '../model/profiles/device.js';
import { scaleSize } from '../model/sizes/resolutions.js';
import type { Arguments, Flag } from './arguments.js';
import type { FrameInput } from './frame-input.js';
import type { ChosenPass } from './frame-pass.js';

/** A frame's pass has its own answer to each of these. */
const ATTACHMENT_FLAGS: Record<string, Flag> = {
  color: { value: 'F', many: true, aliases: ['colour'], help: 'Colour formats (default: srgba8, with d24s8)' },
  depth: { value: 'F', help: 'Depth format' },
  samples: { value: 'N', aliases: ['msaa'], help: 'MSAA samples (default 4, or 1 once a format is given)' },
  views: { value: 'N', help: 'Multiview views (default 2, or 1 once a format is given)' },
  resolve: { help: 'Resolve the colour attachments (the default until a format is given)' },
  'no-resolve': { help: 'Do not resolve them' },
  discard: { help: 'Store neither the depth nor the samples that are resolved (the default until a format is given)' },
  'no-discard': { help: 'Store every attachment' },
  subpasses: { value: 'N', help: 'Subpasses that each use every attachment (default 1)' },
};

export const PASS_FLAGS: Record<string, Flag> = {
  size: { value: 'WxH', help: "The attachments' size (default: the headset's eye buffer)" },
  scale: { value: 'X', help: 'Multiply the size' },
  area: { value: 'WxH|X,Y,W,H', help: 'The render area (default: all of the attachments)' },
  ...ATTACHMENT_FLAGS,
  pass: { value: 'NAME', help: 'Which pass of FRAME to ask about (default: its main one)' },
  frame: { value: 'N', help: 'Which frame to take, where FRAME is a capture (default: the last whole one)' },
  reserve: { value: 'B', help: 'Tile memory bound during the pass, such as 2MiB' },
  dynamic: { help: 'Ask through dynamic rendering' },
  foveated: { help: 'The pass has a fragment density map, which can change its tiles' },
};

/** What most headset apps render. */
const EYE_PASS = { color: ['R8G8B8A8_SRGB'], depth: 'D24_UNORM_S8_UINT', samples: 4, views: 2 };

/** `--NAME` or `--no-NAME`; undefined for neither. */
function choice(args: Arguments, name: string): boolean | undefined {
  if (args.has(name) && args.has(`no-${name}`)) throw invalid(`Give --${name} or --no-${name}, not both.`);
  return args.has(name) || (args.has(`no-${name}`) ? false : undefined);
}

function eyeAttachments(args: Arguments): Omit<PassDescription, keyof Size> {
  const samples = args.count('samples') ?? EYE_PASS.samples;
  return {
    ...EYE_PASS,
    samples,
    views: args.number('views') ?? EYE_PASS.views,
    resolve: choice(args, 'resolve') ?? samples > 1,
    discard: choice(args, 'discard') ?? true,
  };
}

function ownAttachments(args: Arguments): Omit<PassDescription, keyof Size> {
  return {
    color: args.all('color').map((format) => parseColorFormat(format, '--color').name),
    ...(args.has('depth') && { depth: parseDepthFormat(args.text('depth'), '--depth').name }),
    samples: args.count('samples') ?? 1,
    views: args.number('views') ?? 1,
    resolve: choice(args, 'resolve'),
    discard: choice(args, 'discard'),
  };
}

/** Whoever changes one format may expect the rest of the default pass to stay. */
function droppedNote(args: Arguments): string[] {
  if (args.has('color') && (args.has('samples') || args.has('views'))) return [];
  const dropped = [
    { flag: 'color', now: 'no colour', was: 'srgba8' },
    { flag: 'depth', now: 'no depth', was: 'd24s8' },
    { flag: 'samples', now: '1 sample', was: '4' },
    { flag: 'views', now: '1 view', was: '2' },
  ].filter(({ flag }) => !args.has(flag));
  const given = ['color', 'depth'].filter((flag) => args.has(flag)).map((flag) => `--${flag}`);
  const rest = dropped.map(({ flag, was }) => `--${flag} ${was}`).join(' ');
  return [
    `With ${listed(given)} the rest of the default eye pass is dropped, so this pass has ${listed(dropped.map(({ now }) => now))}. To keep it, add \`${rest} --resolve --discard\`.`,
  ];
}

/** A bare GPU takes the eye buffer of a headset that has it, or else of the default headset. */
function defaultSize({ name, gpu, eyeBuffer }: DeviceProfile): { size: Size; notes: string[] } {
  if (eyeBuffer) return { size: eyeBuffer, notes: [] };
  const headset = PROFILES.find((other) => other.gpu === gpu && other.eyeBuffer) ?? findProfile(DEFAULT_PROFILE);
  const size = headset?.eyeBuffer as Size;
  return {
    size,
    notes: [`${name} has no eye buffer, so ${headset?.name}'s ${formatSize(size)} is taken. --size sets another.`],
  };
}

function passOfFlags(args: Arguments, profile: DeviceProfile): ChosenPass {
  const stray = ['pass', 'frame'].find((flag) => args.has(flag));
  if (stray) throw invalid(`--${stray} needs a FRAME, as in \`tilekit tiles example:quest-eye --pass eyes\`.`);
  const given = args.size('size');
  const { size, notes } = given ? { size: given, notes: [] } : defaultSize(profile);
  const hasFormats = args.has('color') || args.has('depth');
  const attachments = hasFormats ? ownAttachments(args) : eyeAttachments(args);
  return {
    pass: { ...size, ...attachments, subpasses: args.number('subpasses') },
    notes: [...notes, ...(hasFormats ? droppedNote(args) : [])],
  };
}

/** The FRAME operand, if there is one. */
export async function frameOf(args: Arguments): Promise<FrameInput | undefined> {
  const [operand] = args.operands;
  if (operand === undefined) return undefined;
  if (findProfile(operand) && !existsSync(operand))
    throw invalid(`There is no frame ${show(operand)}. To name a device, write --device ${operand}.`);
  const stray = Object.keys(ATTACHMENT_FLAGS).find((flag) => args.has(flag));
  if (stray) throw invalid(`A pass of a frame has its own attachments, so it takes no --${stray}.`);
  return (await import('./frame-input.js')).frameOperand(args);
}

function areaOf(args: Arguments, size: Size): Pass['area'] | undefined {
  const given = args.text('area');
  if (given === undefined) return undefined;
  const area = given.includes(',') ? args.numbers('area') : { x: 0, y: 0, ...args.size('area') };
  return within(`--area must lie within the attachments' ${formatSize(size)}`, () => parseArea(area, size));
}

/** The pass that the flags describe, or that they pick from the FRAME operand. */
export async function passOf(args: Arguments, device: TileDevice, input: FrameInput | undefined): Promise<ChosenPass> {
  const { pass, notes } = input
    ? (await import('./frame-pass.js')).framePass(args, input, device)
    : passOfFlags(args, device.profile);
  const scale = numberIn(args.number('scale') ?? 1, '--scale', 0.01, 8);
  const size = scaleSize(parseSize(args.size('size') ?? pass, '--size'), scale);
  const area = areaOf(args, size);
  if (pass.area && !area && !sameSize(size, pass))
    throw invalid('This pass has a render area, which would not follow a new size. Give --area too.');
  const switches = ['dynamic', 'foveated'].filter((flag) => args.has(flag)).map((flag) => [flag, true]);
  return {
    pass: {
      ...pass,
      ...size,
      ...(area && { area }),
      reserve: args.bytes('reserve') ?? pass.reserve,
      ...Object.fromEntries(switches),
    },
    notes,
  };
}
