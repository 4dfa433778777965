// Checks either form of a pass's description, and brings both to one.
import { invalid } from '../../base/tilekit-error.js';
import { flag, integer, list, oneOf, optional, record } from '../../base/validate.js';
import { type Format, parseAttachmentFormat, parseColorFormat, parseDepthFormat } from './formats.js';
import {
  type Attachment,
  drawnIn,
  LOAD_OPS,
  type LoadOp,
  MAX_ATTACHMENTS,
  MAX_COLOR_ATTACHMENTS,
  MAX_SUBPASSES,
  MAX_VIEWS,
  type Ops,
  type Pass,
  type PassDescription,
  type PassInput,
  resolveTargetsIn,
  SAMPLE_COUNTS,
  STORE_OPS,
  type StoreOp,
  type Subpass,
  settleOps,
  usedIn,
} from './pass.js';
import { checkSubpasses } from './subpass-rules.js';
import { named, type Size, sizeIn } from './tile.js';

type Given = Record<string, unknown>;
type Layout = Pick<Pass, 'attachments' | 'subpasses'>;

const AREA_KEYS = ['x', 'y', 'width', 'height'];
const SHORT_KEYS = ['color', 'depth', 'samples', 'resolve', 'discard'];
const SUBPASS_KEYS = ['color', 'input', 'depth', 'resolve', 'depthResolve'];
const KEYS = [
  ...SHORT_KEYS,
  ...'size width height attachments subpasses views area reserve dynamic foveated'.split(' '),
];

export const OP_KEYS = ['load', 'store', 'stencilLoad', 'stencilStore'] as const;

/** Reads `OP_KEYS`, and ignores any others. `usual` is the load op of an attachment that is written and names none. */
export function parseOps(given: Given, what: string, format: Format, usual: LoadOp): Ops {
  const loadOp = (value: unknown, where: string): LoadOp => oneOf(value, where, LOAD_OPS);
  const storeOp = (value: unknown, where: string): StoreOp => oneOf(value, where, STORE_OPS);
  const stencilLoad = optional(given.stencilLoad, `${what}.stencilLoad`, loadOp);
  const stencilStore = optional(given.stencilStore, `${what}.stencilStore`, storeOp);
  if (!format.stencil && (stencilLoad || stencilStore))
    throw invalid(`${what} has ${stencilLoad ? 'stencilLoad' : 'stencilStore'}, and ${format.name} has no stencil.`);
  const store = storeOp(given.store ?? 'store', `${what}.store`);
  const isLeft = (format.aspects[0] === 'stencil' ? (stencilStore ?? store) : store) === 'none';
  const load = loadOp(given.load ?? (isLeft ? 'load' : usual), `${what}.load`);
  return settleOps(format, { load, store, stencilLoad, stencilStore });
}

/** An attachment whose first use is as an input cannot be cleared (VUID-VkRenderPassCreateInfo-pAttachments-00836). */
export function defaultLoad(subpasses: Subpass[], position: number): LoadOp {
  const first = subpasses.find((subpass) => usedIn(subpass).includes(position));
  if (!first || drawnIn(first).includes(position)) return 'clear';
  return resolveTargetsIn(first).includes(position) ? 'dontCare' : 'load';
}

function subpassList<T>(value: unknown, item: (value: unknown, what: string) => T): T[] {
  const subpasses = list(value, 'subpasses', MAX_SUBPASSES, item);
  if (subpasses.length === 0) throw invalid('subpasses must hold at least one subpass.');
  return subpasses;
}

function countResolved(value: unknown, color: Format[], samples: number): number {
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

function shortSubpasses(value: unknown, colors: number, hasDepth: boolean): Subpass[] {
  const subpass = (color: number[], input: number[], depth: boolean): Subpass => ({
    color,
    input,
    depth: depth ? colors : undefined,
    resolve: [],
    depthResolve: undefined,
  });
  if (!Array.isArray(value)) {
    const color = Array.from({ length: colors }, (_, index) => index);
    const length = integer(value ?? 1, 'subpasses', 1, MAX_SUBPASSES);
    return Array.from({ length }, () => subpass(color, [], hasDepth));
  }
  const position = (item: unknown, what: string): number => integer(item, what, 0, colors - 1);
  return subpassList(value, (item, what) => {
    const given = record(item, what, SUBPASS_KEYS);
    if (given.resolve !== undefined || given.depthResolve !== undefined)
      throw invalid(`${what} names a resolve target, which only a pass with attachments has.`);
    const color = list(given.color, `${what}.color`, colors, position);
    const input = list(given.input, `${what}.input`, colors, position);
    const depth = flag(given.depth ?? hasDepth, `${what}.depth`);
    if (new Set([...color, ...input]).size < color.length + input.length) {
      throw invalid(`${what} names one attachment twice.`);
    }
    if (depth && !hasDepth) throw invalid(`${what} uses depth, and the pass has no depth attachment.`);
    return subpass(color, input, depth);
  });
}

/** Its attachments are numbered colour first, then depth, then resolve targets. */
function shortForm(given: Given): Layout {
  const color = list(given.color, 'color', MAX_COLOR_ATTACHMENTS, parseColorFormat);
  const depth = optional(given.depth, 'depth', parseDepthFormat);
  if (color.length === 0 && !depth) throw invalid('A pass needs at least one attachment: give color or depth.');
  const samples = oneOf(given.samples ?? 1, 'samples', SAMPLE_COUNTS);
  const resolved = countResolved(given.resolve, color, samples);
  const discard = flag(given.discard ?? (given.foveated === true && resolved > 0), 'discard');
  const subpasses = shortSubpasses(given.subpasses, color.length, depth !== undefined);
  const attachments = (depth ? [...color, depth] : color).map(
    (format, position): Attachment => ({
      format,
      samples,
      load: Array.isArray(given.subpasses) ? defaultLoad(subpasses, position) : 'clear',
      store: discard && (format.depth || position < resolved) ? 'dontCare' : 'store',
    }),
  );
  color.slice(0, resolved).forEach((format, position) => {
    const target = attachments.push({ format, samples: 1, load: 'dontCare', store: 'store' }) - 1;
    // The last subpass to draw to an attachment resolves it.
    const last = subpasses.filter((subpass) => subpass.color.includes(position)).at(-1);
    if (last) last.resolve = last.color.map((item, at) => (item === position ? target : last.resolve[at]));
  });
  return { attachments, subpasses };
}

function generalSubpass(item: unknown, what: string, count: number): Subpass {
  const given = record(item, what, SUBPASS_KEYS);
  const position = (value: unknown, where: string): number => integer(value, where, 0, count - 1);
  const color = list(given.color, `${what}.color`, MAX_COLOR_ATTACHMENTS, position);
  const resolve = list(given.resolve, `${what}.resolve`, color.length, (value, where) =>
    optional(value ?? undefined, where, position),
  );
  return {
    color,
    input: list(given.input, `${what}.input`, count, position),
    depth: optional(given.depth, `${what}.depth`, position),
    resolve: resolve.some((target) => target !== undefined) ? color.map((_, at) => resolve[at]) : [],
    depthResolve: optional(given.depthResolve, `${what}.depthResolve`, position),
  };
}

function generalForm(given: Given): Layout {
  const stray = SHORT_KEYS.find((key) => given[key] !== undefined);
  if (stray) throw invalid(`A pass with attachments takes no ${stray}. Say it in attachments and subpasses.`);
  const entries = list(given.attachments, 'attachments', MAX_ATTACHMENTS, (item, what) =>
    record(item, what, ['format', 'samples', ...OP_KEYS]),
  );
  if (entries.length === 0) throw invalid('attachments must hold at least one attachment.');
  if (!Array.isArray(given.subpasses))
    throw invalid('A pass with attachments needs subpasses that use them, such as [{ color: [0], depth: 1 }].');
  const subpasses = subpassList(given.subpasses, (item, what) => generalSubpass(item, what, entries.length));
  const attachments = entries.map((entry, position): Attachment => {
    const what = `attachments[${position}]`;
    const format = parseAttachmentFormat(entry.format, `${what}.format`);
    return {
      format,
      samples: oneOf(entry.samples ?? 1, `${what}.samples`, SAMPLE_COUNTS),
      ...parseOps(entry, what, format, defaultLoad(subpasses, position)),
    };
  });
  checkSubpasses({ attachments, subpasses }, (position) => `attachments[${position}]`);
  return { attachments, subpasses };
}

/** A render area, which must lie within attachments of the given size. */
export function parseArea(value: unknown, { width, height }: Size): Pass['area'] {
  if (value === undefined) return { x: 0, y: 0, width, height };
  const given = record(named(value, 'area', AREA_KEYS), 'area', AREA_KEYS);
  const [x, y] = [integer(given.x, 'area.x', 0, width - 1), integer(given.y, 'area.y', 0, height - 1)];
  return {
    x,
    y,
    width: integer(given.width, 'area.width', 1, width - x),
    height: integer(given.height, 'area.height', 1, height - y),
  };
}

/** The description with `width`, `height` and an `area` that is an object, however it gave them. */
export function plainPass(pass: PassInput): PassDescription {
  const { size: _, area, ...rest } = record(pass, 'The pass', KEYS);
  const size = sizeIn({ ...pass });
  return { ...rest, ...size, ...(area !== undefined && { area: parseArea(area, size) }) };
}

export function parsePass(value: unknown): Pass {
  const given = record(value, 'The pass', KEYS);
  const { width, height } = sizeIn(given);
  const { attachments, subpasses } = given.attachments === undefined ? shortForm(given) : generalForm(given);
  const pass: Pass = {
    width,
    height,
    attachments,
    subpasses,
    views: integer(given.views ?? 1, 'views', 1, MAX_VIEWS),
    area: parseArea(given.area, { width, height }),
    reserve: integer(given.reserve ?? 0, 'reserve', 0),
    dynamic: flag(given.dynamic, 'dynamic'),
    foveated: flag(given.foveated, 'foveated'),
  };
  if (pass.dynamic && subpasses.length > 1) throw invalid('Dynamic rendering has no subpasses.');
  return pass;
}
