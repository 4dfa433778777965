// Joins a render pass to the views that it draws to. Dynamic rendering is first brought to the same form.
import { usedIn } from '../../model/description/pass.js';
import { ALL, lengthOf, one, overlaps, type Span } from '../../model/description/region.js';
import { mipSize } from '../../model/description/resource.js';
import { newImage } from '../calls/images.js';
import { holdLayers, holdSize } from '../calls/unseen-images.js';
import { struct, whole } from '../state/fields.js';
import type { AttachmentSlot, Framebuffer, RenderPass } from '../state/pass-types.js';
import { united } from '../state/unmodelled.js';
import { pastLimit } from '../steps/errors.js';
import { type Rectangle, type View, wholeOf, within } from '../steps/resources.js';
import type { Attachment, Rendering, SubpassLayout } from '../steps/steps.js';
import type { Doubt } from '../steps/work.js';

const MAX_PARTS = 1024;

const MISSING_VIEW: Doubt = {
  note: 'The capture does not show an attachment being made. It is taken to be external, and of the size of the render area.',
};
const UNSEEN_IMAGE: Doubt = {
  note: "The capture does not show an attachment's image being made. It is taken to be the OpenXR runtime's, and as large as what is drawn to.",
};
const UNEVEN_VIEWS: Doubt = {
  hides: 'images',
  note: 'The view mask has gaps, or differs between subpasses. Every layer from the first view to the last is counted.',
};

type Targets = Pick<Framebuffer, 'views' | 'layers' | 'size' | 'unmodelled'>;

export function rectangleFrom(offset: unknown, extent: unknown): Rectangle {
  const [{ x, y }, { width, height }] = [struct(offset), struct(extent)];
  return { x: whole(x), y: whole(y), width: whole(width), height: whole(height) };
}

function placeholder({ format, samples }: AttachmentSlot, area: Rectangle, layers: number): View {
  const extent = { width: area.x + area.width, height: area.y + area.height };
  const image = newImage({ format, samples, extent, arrayLayers: layers });
  image.sharedWith = 'unknown';
  return { kind: 'part', image, region: wholeOf(image), format };
}

/** Gives the view of an unseen image what a pass shows it to have. */
function describe(view: View, { samples }: AttachmentSlot, { size }: Targets, area: Rectangle, layers: number): void {
  const { image, region } = view;
  holdSize(image, { width: area.x + area.width, height: area.y + area.height });
  if (size) holdSize(image, size);
  holdLayers(image, { baseArrayLayer: region.layer[0], layerCount: layers });
  region.layer = [region.layer[0], Math.min(image.layers, Math.max(region.layer[1], region.layer[0] + layers))];
  image.samples = samples;
}

/** The layers of each view that are drawn, counted from the view's first. */
function drawnLayers({ viewMasks }: RenderPass, framebuffer: Targets, doubts: Doubt[]): Span {
  const mask = viewMasks.reduce((all, each) => all | each, 0);
  if (mask === 0) return [0, Math.max(1, framebuffer.layers)];
  const span: Span = [31 - Math.clz32(mask & -mask), 32 - Math.clz32(mask)];
  if (viewMasks.some((each) => each !== 2 ** span[1] - 2 ** span[0])) doubts.push(UNEVEN_VIEWS);
  return span;
}

/** Vulkan requires the area and the layers to fit every view. */
function fit(views: View[], area: Rectangle, layers: Span): [Rectangle, Span] {
  let right = area.x + area.width;
  let bottom = area.y + area.height;
  let end = layers[1];
  for (const { image, region } of views) {
    const { width, height } = mipSize(image, region.mip[0]);
    right = Math.min(right, width);
    bottom = Math.min(bottom, height);
    end = Math.min(end, lengthOf(region.layer));
  }
  const [x, y] = [Math.max(0, Math.min(area.x, right - 1)), Math.max(0, Math.min(area.y, bottom - 1))];
  return [{ x, y, width: right - x, height: bottom - y }, [Math.min(layers[0], end - 1), end]];
}

function attach(view: View, { ops, sampleable }: AttachmentSlot, area: Rectangle, layers: Span): Attachment {
  const { image, format, region } = view;
  const layer: Span = [region.layer[0] + layers[0], region.layer[0] + layers[1]];
  const drawn = within(image, { aspect: [0, image.aspects], mip: one(region.mip[0]), layer, x: ALL, y: ALL }, area);
  return { kind: 'part', image, format, region: drawn, ops: ops.slice(0, image.aspects), sampleable };
}

/** Two slots may hold one view. It is then loaded as the first says, and stored if either says so. */
function addAttachment(attachments: Attachment[], added: Attachment): number {
  const position = attachments.findIndex(
    ({ image, region }) => image === added.image && overlaps(region, added.region),
  );
  const first = attachments[position];
  if (!first) return attachments.push(added) - 1;
  first.ops = first.ops.map((ops, aspect) => (added.ops[aspect]?.store === 'store' ? { ...ops, store: 'store' } : ops));
  return position;
}

function renumber(subpass: SubpassLayout, positions: Map<number, number>): SubpassLayout {
  const { color, input, depth, resolve, depthResolve, colorSlots, implicitSamples, shaderResolve } = subpass;
  const moved = (slot: number): number => positions.get(slot) as number;
  const optional = (slot: number | undefined): number | undefined => (slot === undefined ? slot : moved(slot));
  return {
    color: color.map(moved),
    input: [...new Set(input.map(moved))],
    depth: optional(depth),
    resolve: resolve.map(optional),
    depthResolve: optional(depthResolve),
    colorSlots: colorSlots.map(optional),
    implicitSamples,
    shaderResolve,
  };
}

export function newRendering(pass: RenderPass, framebuffer: Targets, wantedArea: Rectangle): Rendering {
  if (Math.max(pass.attachments.length, pass.subpasses.length) > MAX_PARTS)
    throw pastLimit('The number of attachments or subpasses in one render pass', MAX_PARTS);
  const doubts: Doubt[] = [];
  const wantedLayers = drawnLayers(pass, framebuffer, doubts);
  // The ops of an attachment that no subpass uses are ignored.
  const slots = new Set<number>();
  for (const subpass of pass.subpasses) for (const slot of usedIn(subpass)) slots.add(slot);
  const used = Array.from(slots, (slot) => {
    const description = pass.attachments[slot] as AttachmentSlot;
    const view = framebuffer.views[slot];
    if (view?.image.unseen) describe(view, description, framebuffer, wantedArea, wantedLayers[1]);
    if (!view || view.image.unseen) doubts.push(view ? UNSEEN_IMAGE : MISSING_VIEW);
    return { slot, description, view: view ?? placeholder(description, wantedArea, wantedLayers[1]) };
  });
  const views = used.map(({ view }) => view);
  if (doubts.includes(UNEVEN_VIEWS)) for (const { image } of views) image.sharedWith ??= 'unknown';
  const [area, layers] = fit(views, wantedArea, wantedLayers);
  const attachments: Attachment[] = [];
  const positions = new Map<number, number>();
  for (const { slot, description, view } of used)
    positions.set(slot, addAttachment(attachments, attach(view, description, area, layers)));
  return {
    attachments,
    subpasses: pass.subpasses.map((subpass) => renumber(subpass, positions)),
    dynamic: pass.dynamic,
    effects: pass.effects.map(({ slot = -1, ...effect }) => ({ ...effect, part: framebuffer.views[slot] })),
    foveated: pass.densityMap !== undefined,
    multiview: pass.viewMasks.some((mask) => mask !== 0),
    maps: [pass.densityMap, ...pass.shadingRateMaps]
      .map((slot) => (slot === undefined ? undefined : framebuffer.views[slot]))
      .filter((view): view is View => view !== undefined && !view.image.unseen),
    waitsAcrossTiles: pass.waitsAcrossTiles,
    tileReserve: pass.tileReserve,
    unmodelled: united(pass.unmodelled, framebuffer.unmodelled),
    shadersWrite: pass.shadersWrite,
    doubts,
  };
}
