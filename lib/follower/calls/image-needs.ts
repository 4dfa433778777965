// The usages and flags that keep an image out of tile memory, that programs set just in case, and that the calls show
// the need for where there is one.
import { hasFlag } from '../state/fields.js';
import type { Objects } from '../state/objects.js';
import type { Image, OptionalBit } from '../steps/resources.js';
import type { Rendering } from '../steps/steps.js';
import { subjectOf } from '../tiles/tile-state.js';

function optional(mask: OptionalBit['mask'], bit: number, short: string, purpose: string = ''): OptionalBit {
  const name = `VK_IMAGE_${mask === 'usage' ? 'USAGE' : 'CREATE'}_${short}`;
  return { name, mask, flag: [bit, name.replace(/_EXT$/, '')], purpose };
}

export const TRANSFER_SRC: OptionalBit = optional('usage', 0x1, 'TRANSFER_SRC_BIT', 'A copy from');
export const TRANSFER_DST: OptionalBit = optional('usage', 0x2, 'TRANSFER_DST_BIT', 'A copy to, or a clear of,');
export const HOST_TRANSFER: OptionalBit = optional('usage', 0x40_0000, 'HOST_TRANSFER_BIT', "The host's copy of");
const FEEDBACK_LOOP = optional('usage', 0x8_0000, 'ATTACHMENT_FEEDBACK_LOOP_BIT_EXT', 'A feedback loop on');
const MUTABLE_FORMAT = optional('flags', 0x8, 'MUTABLE_FORMAT_BIT', 'A view in another format of');
const EXTENDED_USAGE = optional('flags', 0x100, 'EXTENDED_USAGE_BIT', MUTABLE_FORMAT.purpose);
const SINGLE_SAMPLED = optional(
  'flags',
  0x4_0000,
  'MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT',
  'A multisampled pass to',
);
const TRANSIENT = optional('usage', 0x40, 'TRANSIENT_ATTACHMENT_BIT');

const OPTIONAL = [
  TRANSFER_SRC,
  TRANSFER_DST,
  TRANSIENT,
  FEEDBACK_LOOP,
  HOST_TRANSFER,
  MUTABLE_FORMAT,
  EXTENDED_USAGE,
  SINGLE_SAMPLED,
];

/** The specification warns off every flag but ALIAS. No call shows the need for these, so they count as needed. */
const UNPROVED = [
  optional('flags', 0x10, 'CUBE_COMPATIBLE_BIT'),
  optional('flags', 0x20, '2D_ARRAY_COMPATIBLE_BIT'),
  optional('flags', 0x1000, 'SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT'),
  optional('flags', 0x4000, 'SUBSAMPLED_BIT_EXT'),
  optional('flags', 0x8000, 'FRAGMENT_DENSITY_MAP_OFFSET_BIT_EXT'),
  optional('flags', 0x2_0000, '2D_VIEW_COMPATIBLE_BIT_EXT'),
];

/** By the layout's name without its prefix. */
const OF_LAYOUTS = new Map([
  ['TRANSFER_SRC_OPTIMAL', TRANSFER_SRC],
  ['TRANSFER_DST_OPTIMAL', TRANSFER_DST],
  ['ATTACHMENT_FEEDBACK_LOOP_OPTIMAL', FEEDBACK_LOOP],
]);

/** An image's `optional` and `needs`, as it is created. */
export function bitsIn(masks: Record<OptionalBit['mask'], unknown>): Pick<Image, 'optional' | 'needs'> {
  const isSet = ({ mask, flag }: OptionalBit): boolean => hasFlag(masks[mask], flag);
  const needs = UNPROVED.filter(isSet);
  return { optional: [...OPTIONAL.filter(isSet), ...needs], needs };
}

/** Those that it was created with, and that no call so far has needed. */
export function needlessBits({ optional, needs }: Image): OptionalBit[] {
  return optional.filter((bit) => !needs.includes(bit));
}

export function need(image: Image | undefined, bit: OptionalBit | undefined, { tiles }: Objects): void {
  if (!image || !bit) return;
  if (!image.needs.includes(bit)) image.needs = [...image.needs, bit];
  if (image.removed?.includes(bit))
    tiles.report.add({ kind: 'unforeseen', resource: subjectOf(image), bit: bit.name, purpose: bit.purpose });
}

export function needLayout(image: Image, layout: string | undefined, objects: Objects): void {
  need(image, OF_LAYOUTS.get(layout ?? ''), objects);
}

export function needAttachments({ attachments, subpasses }: Rendering, objects: Objects): void {
  if (subpasses.some(({ implicitSamples }) => implicitSamples > 1))
    for (const { image } of attachments) if (image.samples === 1) need(image, SINGLE_SAMPLED, objects);
}

export function needView(image: Image, format: string, objects: Objects): void {
  if (format === image.format) return;
  need(image, MUTABLE_FORMAT, objects);
  if (!image.removed) need(image, EXTENDED_USAGE, objects);
}
