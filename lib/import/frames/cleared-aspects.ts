import { type Rectangle, rectangleOf } from '../../follower/steps/resources.js';
import type { Attachment, RenderStep } from '../../follower/steps/steps.js';
import type { AttachmentClear } from '../../follower/steps/work.js';
import type { Aspect } from '../../model/description/formats.js';
import { usedIn } from '../../model/description/pass.js';
import { ALL, lengthOf, type Region, type Span, subtract } from '../../model/description/region.js';

/** Past this many rectangles, it is not worked out whether they cover the render area. */
const MAX_RECTANGLES = 64;

export function aspectsOf({ image }: Attachment): Aspect[] {
  if (image.aspects === 2) return ['depth', 'stencil'];
  return [image.format.includes('_S8_') ? 'stencil' : /_D\d+_/.test(image.format) ? 'depth' : 'color'];
}

function regionOf({ x, y, width, height }: Rectangle, layer: Span): Region {
  return { aspect: ALL, mip: ALL, layer, x: [x, x + width], y: [y, y + height] };
}

/** The aspects that `vkCmdClearAttachments` wholly replaces before any draw. Under multiview it clears every view. */
export function clearedAspects(step: RenderStep, attachment: Attachment): Aspect[] {
  const position = step.attachments.indexOf(attachment);
  const index = step.subpasses.findIndex((subpass) => usedIn(subpass).includes(position));
  const { colorSlots = [], depth } = step.subpasses[index] ?? {};
  const clears = step.work[index]?.clears.filter(({ first }) => first) ?? [];
  if (clears.length === 0) return [];
  return aspectsOf(attachment).filter((aspect) => {
    const isIt = ({ target }: AttachmentClear): boolean =>
      typeof target === 'number' ? colorSlots[target] === position : target === aspect && depth === position;
    let left = [regionOf(rectangleOf(attachment), [0, lengthOf(attachment.region.layer)])];
    for (const { area, layers } of clears.filter(isIt).slice(0, MAX_RECTANGLES))
      left = subtract(left, regionOf(area, step.multiview ? ALL : layers));
    return left.length === 0;
  });
}
