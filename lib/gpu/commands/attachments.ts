// Turns the images that a render's subpasses name, and their ops, into a `Pass`.
import { invalid } from '../../base/tilekit-error.js';
import { flag, integer, list, optional, record, show } from '../../base/validate.js';
import { formatSize, listed } from '../../base/words.js';
import { parseClearValue } from '../../model/description/draw-state.js';
import { defaultLoad, OP_KEYS, parseArea, parseOps } from '../../model/description/parse-pass.js';
import {
  type Attachment,
  aspectOps,
  type LoadOp,
  MAX_ATTACHMENTS,
  MAX_COLOR_ATTACHMENTS,
  type Pass,
  type Subpass,
} from '../../model/description/pass.js';
import { checkSubpasses } from '../../model/description/subpass-rules.js';
import { sameSize } from '../../model/description/tile.js';
import { errorOf } from '../../tile-memory/fault-text.js';
import type { Device } from '../device/device.js';
import { coincide, type ImagePart, mipOf, overlaps, type Part } from '../memory/parts.js';
import { obstacleToDensityMap } from '../pass/density-map.js';
import { checkPassLimits } from '../pass/render-pass.js';
import { clearBytes } from './clear.js';
import { parseImagePart, parseParts, requireUsage } from './operands.js';
import type { RenderPass } from './recorded-commands.js';

type Given = Record<string, unknown>;
export type Framed = Pick<RenderPass, 'pass' | 'attachments' | 'clearValues'>;

const OPS_KEYS = [...OP_KEYS, 'clear', 'stencilClear'];
export const ATTACHMENT_KEYS = ['color', 'depth', 'resolve', 'depthResolve', 'input'];

/** Adds the images that the subpass is the first to name to `images`. */
export function parseSubpass(given: Given, device: Device, images: ImagePart[]): Subpass {
  const position = (value: unknown, what: string, usage: 'color' | 'depth' | 'input'): number => {
    const part = mipOf(parseImagePart(value, device, what), 0);
    if (usage !== 'input' && part.spec.format.depth !== (usage === 'depth'))
      throw invalid(`${what} takes a ${usage === 'depth' ? 'depth' : 'colour'} image, and ${part.label} is not one.`);
    if (part.aspect !== undefined)
      throw invalid(`${what} takes depth and stencil together, and not ${part.label}. Give each its own ops.`);
    requireUsage(part, usage, usage === 'input' ? 'an input attachment' : 'an attachment');
    const known = images.find((image) => overlaps(image, part));
    if (known && !coincide(known, part))
      throw invalid(`${known.label} and ${part.label} overlap, so one render cannot attach both.`);
    return known ? images.indexOf(known) : images.push(part) - 1;
  };
  const target = (value: unknown, what: string, usage: 'color' | 'depth'): number => {
    const { resource, label } = parseImagePart(value, device, what);
    if (resource.placement)
      throw errorOf({ kind: 'resolve-target', form: 'framebuffer', resource: label }, 'Create it without tile.');
    return position(value, what, usage);
  };
  const color = list(given.color, 'color', MAX_COLOR_ATTACHMENTS, (item, what) => position(item, what, 'color'));
  const depth = optional(given.depth, 'depth', (item, what) => position(item, what, 'depth'));
  const resolve = list(given.resolve, 'resolve', color.length, (item, what) =>
    item === null ? undefined : target(item, what, 'color'),
  );
  return {
    color,
    depth,
    resolve: resolve.some((item) => item !== undefined) ? color.map((_, at) => resolve[at]) : [],
    depthResolve: optional(given.depthResolve, 'depthResolve', (item, what) => target(item, what, 'depth')),
    input: list(given.input, 'input', MAX_ATTACHMENTS, (item, what) => position(item, what, 'input')),
  };
}

function attachmentNamed(name: string, images: ImagePart[]): ImagePart {
  const [found, ...others] = images.filter(({ resource }) => resource.label === JSON.stringify(name));
  if (found && others.length === 0) return found;
  throw invalid(
    `ops names ${show(name)}, and ${found ? 'several attachments have' : 'no attachment has'} that name: they are ${listed(images.map(({ label }) => label))}. Give each a name in createImage(), or give ops as a list: [{ image, load, store }].`,
  );
}

/** The entry of `ops` for each attachment. `load` is short for some of them. */
function opsEntries(given: Given, device: Device, images: ImagePart[]): Given[] {
  const ops: (Given | undefined)[] = [];
  const positionOf = (part: Part, what: string): number => {
    const position = images.findIndex((image) => coincide(image, part));
    if (position < 0) throw invalid(`${what} names ${part.label}, which is no attachment of this render.`);
    return position;
  };
  const add = (part: Part, entry: Given): void => {
    const position = positionOf(part, 'ops');
    if (ops[position]) throw invalid(`ops names ${part.label} twice.`);
    ops[position] = entry;
  };
  if (given.ops === undefined || Array.isArray(given.ops)) {
    list(given.ops, 'ops', MAX_ATTACHMENTS, (item, what) => {
      const entry = { ...record(item, what, ['image', ...OPS_KEYS]) };
      add(parseImagePart(entry.image, device, `${what}.image`), entry);
    });
  } else {
    for (const [name, item] of Object.entries(record(given.ops, 'ops')))
      add(attachmentNamed(name, images), { ...record(item, `ops[${show(name)}]`, OPS_KEYS) });
  }
  for (const part of parseParts(given.load, device, 'load')) {
    const position = positionOf(part, 'load');
    if ((ops[position]?.load ?? 'load') !== 'load')
      throw invalid(`load names ${part.label}, and ops gives it another load op.`);
    ops[position] = { ...ops[position], load: 'load' };
  }
  return images.map((_, position) => ops[position] ?? {});
}

/** The framebuffer's size. Vulkan allows attachments that are larger, and here that takes a render area. */
function extentOf(images: ImagePart[], hasArea: boolean): Pick<Pass, 'width' | 'height' | 'views'> {
  const [first] = images;
  if (!first) throw invalid('A render needs at least one attachment: give color or depth.');
  const shape = ({ label, spec }: ImagePart): string => `${label} is ${formatSize(spec)} with layers ${spec.layers}`;
  const odd = images.find(({ spec }) => spec.layers !== first.spec.layers || !(hasArea || sameSize(spec, first.spec)));
  if (odd) throw invalid(`Attachments must match: ${shape(first)}, and ${shape(odd)}.`);
  const least = (edge: 'width' | 'height'): number => Math.min(...images.map(({ spec }) => spec[edge]));
  return { width: least('width'), height: least('height'), views: first.spec.layers };
}

/** A clear value implies the load op `clear`. */
function parseAttachment(
  { spec: { format, samples }, label }: ImagePart,
  given: Given,
  usual: LoadOp,
): { attachment: Attachment; clearValue: Uint8Array } {
  const { clear, stencilClear } = given;
  if (stencilClear !== undefined && !format.stencil)
    throw invalid(`${label} has a stencilClear, and ${format.name} has no stencil.`);
  const implied = {
    load: given.load ?? (clear === undefined ? undefined : 'clear'),
    stencilLoad: given.stencilLoad ?? (stencilClear === undefined ? undefined : 'clear'),
  };
  const attachment = { format, samples, ...parseOps({ ...given, ...implied }, `ops[${label}]`, format, usual) };
  const [first, last = first] = aspectOps(attachment);
  const valued = [clear === undefined ? undefined : first, stencilClear === undefined ? undefined : last];
  const odd = valued.find((ops) => ops && ops.load !== 'clear')?.load;
  if (odd) throw invalid(`${label} has a clear value, and its load op is ${odd}.`);
  const channels = parseClearValue(clear, format, `The clear value of ${label}`);
  if (stencilClear !== undefined) channels[1] = integer(stencilClear, `The stencilClear of ${label}`, 0, 255);
  return { attachment, clearValue: clearBytes(format, channels) };
}

export function parseFramed(given: Given, device: Device, images: ImagePart[], subpasses: Subpass[]): Framed {
  const extent = extentOf(images, given.area !== undefined);
  const ops = opsEntries(given, device, images);
  const attached = images.map((image, position) =>
    parseAttachment(image, ops[position] as Given, defaultLoad(subpasses, position)),
  );
  const attachments = attached.map(({ attachment }) => attachment);
  const clearValues = attached.map(({ clearValue }) => clearValue);
  checkSubpasses({ attachments, subpasses }, (position) => (images[position] as ImagePart).label);
  const foveated = flag(given.foveated, 'foveated') && obstacleToDensityMap(device) === undefined;
  const area = parseArea(given.area, extent);
  const pass = { ...extent, attachments, subpasses, area, reserve: 0, dynamic: false, foveated };
  checkPassLimits(device, pass);
  return { pass, attachments: images, clearValues };
}
