import { invalid } from '../base/errors.js';
import { flag, integer, list, oneOf, optional, record } from '../base/validate.js';
import { type Format, parseColorFormat, parseDepthFormat } from './formats.js';
import { MAX_EDGE, type Size } from './tile.js';

/** One subpass. Numbers are positions in the pass's `color`. */
export interface SubpassDescription {
  color?: readonly number[];
  /** Colour attachments read as input attachments. */
  input?: readonly number[];
  /** Whether it uses the depth attachment. Default: it does, where the pass has one. */
  depth?: boolean;
}

export interface PassDescription extends Size {
  color?: readonly string[];
  depth?: string;
  samples?: number;
  /** Multiview views. */
  views?: number;
  /** `true` resolves every colour attachment; a list of their formats resolves the first so many. */
  resolve?: boolean | readonly string[];
  /** A count of subpasses that each use every attachment, or what each one uses. */
  subpasses?: number | readonly SubpassDescription[];
  /** Bytes of tile memory bound while the pass runs, chained as `VkTileMemorySizeInfoQCOM`. */
  reserve?: number;
  /** Ask through `vkGetDynamicRenderingTilePropertiesQCOM`. */
  dynamic?: boolean;
  /** A foveated GLES pass. Only the model reads this. */
  foveated?: boolean;
}

/** A description that has been checked, with every default filled in. */
export interface Pass extends Size {
  color: Format[];
  depth: Format | undefined;
  samples: number;
  views: number;
  /** How many colour attachments are resolved, from the first. */
  resolved: number;
  subpasses: Required<SubpassDescription>[];
  reserve: number;
  dynamic: boolean;
  foveated: boolean;
}

export const MAX_COLOR_ATTACHMENTS = 8;
/** The width of a view mask. */
export const MAX_VIEWS = 32;
export const MAX_SUBPASSES = 64;
export const SAMPLE_COUNTS: readonly number[] = [1, 2, 4, 8, 16, 32, 64];

const KEYS = 'width height color depth samples views resolve subpasses reserve dynamic foveated'.split(' ');

function parseResolve(value: unknown, color: Format[], samples: number): number {
  const formats =
    typeof value === 'boolean' ? (value ? color : []) : list(value, 'resolve', color.length, parseColorFormat);
  formats.forEach((format, index) => {
    if (format !== color[index]) {
      throw invalid(`resolve[${index}] is ${format.name}, and must have the format of color[${index}].`);
    }
  });
  if (formats.length > 0 && samples === 1) throw invalid('resolve needs a pass of more than 1 sample.');
  return formats.length;
}

function parseSubpasses(value: unknown, colors: number, hasDepth: boolean): Pass['subpasses'] {
  if (!Array.isArray(value)) {
    const color = Array.from({ length: colors }, (_, index) => index);
    const length = integer(value ?? 1, 'subpasses', 1, MAX_SUBPASSES);
    return Array.from({ length }, () => ({ color, input: [], depth: hasDepth }));
  }
  if (value.length === 0) throw invalid('subpasses must hold at least one subpass.');
  const position = (item: unknown, what: string): number => integer(item, what, 0, colors - 1);
  return list(value, 'subpasses', MAX_SUBPASSES, (item, what) => {
    const subpass = record(item, what, ['color', 'input', 'depth']);
    const color = list(subpass.color, `${what}.color`, colors, position);
    const input = list(subpass.input, `${what}.input`, colors, position);
    const depth = flag(subpass.depth ?? hasDepth, `${what}.depth`);
    if (new Set([...color, ...input]).size < color.length + input.length) {
      throw invalid(`${what} names one attachment twice.`);
    }
    if (depth && !hasDepth) throw invalid(`${what} uses depth, and the pass has no depth attachment.`);
    return { color, input, depth };
  });
}

export function parsePass(value: unknown): Pass {
  const given = record(value, 'The pass', KEYS);
  const width = integer(given.width, 'width', 1, MAX_EDGE);
  const height = integer(given.height, 'height', 1, MAX_EDGE);
  const color = list(given.color, 'color', MAX_COLOR_ATTACHMENTS, parseColorFormat);
  const depth = optional(given.depth, 'depth', parseDepthFormat);
  if (color.length === 0 && !depth) throw invalid('A pass needs at least one attachment: give color or depth.');
  const samples = oneOf(given.samples ?? 1, 'samples', SAMPLE_COUNTS);
  const pass: Pass = {
    width,
    height,
    color,
    depth,
    samples,
    views: integer(given.views ?? 1, 'views', 1, MAX_VIEWS),
    resolved: parseResolve(given.resolve, color, samples),
    subpasses: parseSubpasses(given.subpasses, color.length, depth !== undefined),
    reserve: integer(given.reserve ?? 0, 'reserve', 0),
    dynamic: flag(given.dynamic, 'dynamic'),
    foveated: flag(given.foveated, 'foveated'),
  };
  if (pass.dynamic && pass.subpasses.length > 1) throw invalid('Dynamic rendering has no subpasses.');
  return pass;
}

/** Equal for two passes exactly when a driver would be asked the same question. */
export function passKey(pass: Pass): string {
  const { width, height, samples, views, resolved, reserve, dynamic } = pass;
  const formats = `${pass.color.map((format) => format.value)}/${pass.depth?.value}`;
  const subpasses = pass.subpasses.map(({ color, input, depth }) => `${color}/${input}/${depth}`).join(';');
  return `${width} ${height} ${formats} ${samples} ${views} ${resolved} ${reserve} ${dynamic} ${subpasses}`;
}

export function attachmentFormats({ color, depth }: Pick<Pass, 'color' | 'depth'>): Format[] {
  return depth ? [...color, depth] : color;
}
