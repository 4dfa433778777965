// The pass that a tile query asks about, from what the follower has made of the program's objects.
import { dynamicPass } from '../../follower/commands/dynamic-attachments.js';
import { renderArea } from '../../follower/commands/passes.js';
import { type Fields, struct, whole } from '../../follower/state/fields.js';
import type { Objects } from '../../follower/state/objects.js';
import type { AttachmentSlot, RenderPass } from '../../follower/state/pass-types.js';
import { parseFormat } from '../../model/description/formats.js';
import { type Attachment, coreLoadOp, drawnIn, type Pass, type Subpass, usedIn } from '../../model/description/pass.js';
import { mipSize } from '../../model/description/resource.js';
import type { Size } from '../../model/description/tile.js';

/** A framebuffer outlives its render pass, and so keeps what it needs of that. */
export interface Target extends Size {
  pass: RenderPass;
  area?: Pass['area'];
}

/** `info` is a `VkRenderingInfo`. */
export function dynamicTarget(info: Fields, objects: Objects): Target {
  const { pass, views } = dynamicPass(info, objects);
  const area = renderArea(info);
  const sizes = pass.subpasses.flatMap(usedIn).flatMap((slot) => {
    const view = views[slot];
    if (view)
      Object.assign(pass.attachments[slot] as AttachmentSlot, { format: view.format, samples: view.image.samples });
    return view ? mipSize(view.image, view.region.mip[0]) : [];
  });
  if (sizes.length === 0) sizes.push({ width: area.x + area.width, height: area.y + area.height });
  const least = (edge: keyof Size): number => Math.min(...sizes.map((size) => size[edge]));
  return { pass, width: least('width'), height: least('height'), area };
}

/** `info` is a `VkFramebufferCreateInfo`. */
export function framebufferTarget(info: Fields, pass: RenderPass): Target {
  const { width, height } = struct(info);
  return { pass, width: whole(width), height: whole(height) };
}

function attachmentOf({ attachments, subpasses }: RenderPass, slot: number): Attachment {
  const { format, samples, ops } = attachments[slot] as AttachmentSlot;
  const { load, store } = ops[0];
  const drawing = subpasses.filter((subpass) => drawnIn(subpass).includes(slot));
  return {
    format: parseFormat(format),
    samples: Math.max(samples, ...drawing.map(({ implicitSamples }) => implicitSamples)),
    load: coreLoadOp(load),
    store,
  };
}

/** Its attachments are those that a subpass uses, in their order. Throws where the model lacks a format. */
export function passOf({ pass, width, height, area }: Target): Pass {
  const used = [...new Set(pass.subpasses.flatMap(usedIn))].sort((a, b) => a - b);
  const position = (slot: number): number => used.indexOf(slot);
  const optional = (slot: number | undefined): number | undefined => (slot === undefined ? slot : position(slot));
  const renumber = ({ color, input, depth, resolve, depthResolve }: Subpass): Subpass => ({
    color: color.map(position),
    input: input.map(position),
    depth: optional(depth),
    resolve: resolve.some((target) => target !== undefined) ? resolve.map(optional) : [],
    depthResolve: optional(depthResolve),
  });
  const viewsIn = (mask: number): number => mask.toString(2).replaceAll('0', '').length;
  return {
    width: Math.max(1, width),
    height: Math.max(1, height),
    attachments: used.map((slot) => attachmentOf(pass, slot)),
    subpasses: pass.subpasses.map(renumber),
    views: Math.max(1, ...pass.viewMasks.map(viewsIn)),
    area: area ?? { x: 0, y: 0, width, height },
    reserve: pass.tileReserve ?? 0,
    dynamic: area !== undefined,
    foveated: pass.densityMap !== undefined,
  };
}
