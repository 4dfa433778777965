// What a pass does with each aspect of its attachments, as a frame file has it.
import type { AspectOps, Attachment, RenderStep } from '../../follower/steps/steps.js';
import type { Work } from '../../follower/steps/work.js';
import type { AspectUse, FrameOps, FrameSubpass } from '../../frame/frame.js';
import { isLeftAlone, opEffects } from '../../model/description/op-effects.js';
import { aspectsOf, clearedAspects } from '../frames/cleared-aspects.js';
import { feedbackOf } from '../frames/shader-uses.js';
import type { Formats } from './formats.js';

/** In a frame file, `dontCare` with `none` preserves the contents, so a `none` that discards them is spelled out. */
function stated(ops: AspectOps): Required<Pick<FrameOps, 'load' | 'store'>> {
  const { stores, preserves } = opEffects(ops);
  return { load: ops.load, store: stores || preserves ? ops.store : 'dontCare' };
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
