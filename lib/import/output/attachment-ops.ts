// What a pass does with each aspect of its attachments, as a frame file has it.
import { type Rectangle, rectangleOf } from '../../follower/steps/resources.js';
import type { AspectOps, Attachment, RenderStep } from '../../follower/steps/steps.js';
import type { AttachmentClear, Work } from '../../follower/steps/work.js';
import type { AspectUse, FrameOps, FrameSubpass } from '../../frame/frame.js';
import type { Aspect } from '../../model/description/formats.js';
import { isLeftAlone, opEffects } from '../../model/description/op-effects.js';
import { usedIn } from '../../model/description/pass.js';
import { ALL, lengthOf, type Region, type Span, subtract } from '../../model/description/region.js';
import { feedbackOf } from '../frames/shader-uses.js';
import type { Formats } from './formats.js';

/** Past this many rectangles, it is not worked out whether they cover the render area. */
const MAX_RECTANGLES = 64;

function aspectsOf({ image }: Attachment): Aspect[] {
  if (image.aspects === 2) return ['depth', 'stencil'];
  return [image.format.includes('_S8_') ? 'stencil' : /_D\d+_/.test(image.format) ? 'depth' : 'color'];
}

/** In a frame file, `dontCare` with `none` preserves the contents, so a `none` that discards them is spelled out. */
function stated(ops: AspectOps): Required<Pick<FrameOps, 'load' | 'store'>> {
  const { stores, preserves } = opEffects(ops);
  return { load: ops.load, store: stores || preserves ? ops.store : 'dontCare' };
}

function regionOf({ x, y, width, height }: Rectangle, layer: Span): Region {
  return { aspect: ALL, mip: ALL, layer, x: [x, x + width], y: [y, y + height] };
}

/** The aspects that `vkCmdClearAttachments` wholly replaces before any draw. Under multiview it clears every view. */
function clearedAspects(step: RenderStep, attachment: Attachment): Aspect[] {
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

export function opsOf(step: RenderStep, attachment: Attachment, formats: Formats): FrameOps {
  const [first, stencil = first] = attachment.ops.map(stated);
  const cleared = clearedAspects(step, attachment);
  const format = formats.nameOfView(attachment);
  const readOnly = aspectsOf(attachment).filter((_, aspect) => attachment.ops[aspect]?.readOnly);
  return {
    ...first,
    ...(stencil?.load !== first?.load && { stencilLoad: stencil?.load }),
    ...(stencil?.store !== first?.store && { stencilStore: stencil?.store }),
    ...(cleared.length > 0 && { cleared }),
    ...(format && { format }),
    ...(readOnly.length > 0 && { readOnly }),
    ...(attachment.ops.some(({ implied }) => implied) && { implied: true }),
    ...(attachment.sampleable && feedbackOf(step).includes(attachment.image) && { feedback: true }),
  };
}

/** The most that a subpass's draws and clears do with depth and with stencil, where a frame would not assume it. */
export function depthUses(step: RenderStep, index: number): Pick<FrameSubpass, 'depthUse' | 'stencilUse'> {
  const attachment = step.attachments[step.subpasses[index]?.depth ?? -1];
  const work = step.work[index] as Work;
  if (!attachment || work.draws === 0) return {};
  const [depthUse, stencilUse = depthUse] = aspectsOf(attachment).map((aspect, at): AspectUse => {
    if (isLeftAlone(attachment.ops[at])) return 'none';
    const [tests, writes] =
      aspect === 'stencil' ? [work.testsStencil, work.writesStencil] : [work.testsDepth, work.writesDepth];
    return writes || work.clears.some(({ target }) => target === aspect) ? 'write' : tests ? 'test' : 'none';
  });
  return { ...(depthUse !== 'write' && { depthUse }), ...(stencilUse !== depthUse && { stencilUse }) };
}
