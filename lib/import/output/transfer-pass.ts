// A copy, blit, resolve or clear, as a frame file has it.

import { type Buffer, type ImageRegion, levelsOf, rectangleOf } from '../../follower/steps/resources.js';
import type { Transfer } from '../../follower/steps/steps.js';
import type { FramePass } from '../../frame/frame.js';
import { lengthOf, overlaps } from '../../model/description/region.js';
import type { PassContext } from './shader-pass.js';

/** Whether it writes one aspect of an image whose other aspect may be needed. */
function sparesAspect({ image, region }: ImageRegion): boolean {
  if (lengthOf(region.aspect) === image.aspects) return false;
  return image.sharedWith !== undefined || (image.aspectsRead & ~(1 << region.aspect[0])) !== 0;
}

/** A frame's `copy` is between as many layers, and not from depth to colour. */
function fitsCopy(from: ImageRegion | Buffer, to: ImageRegion | Buffer, { table: { formats } }: PassContext): boolean {
  if (from.kind === 'buffer' || to.kind === 'buffer') return true;
  const sameLayers = lengthOf(from.region.layer) === lengthOf(to.region.layer);
  return sameLayers && formats.of(from.image).depth === formats.of(to.image).depth;
}

export function transferPass({ op, from, to, irregular }: Transfer, context: PassContext): FramePass {
  const { table } = context;
  const source = from && table.read(from);
  const target = table.write(to);
  const keeps = { keeps: [target] };
  if (from ? !fitsCopy(from, to, context) : op !== 'clear')
    return { ...(source && { reads: [source] }), writes: [target], ...keeps };

  const pass: FramePass = source === undefined ? { clear: target } : { copy: { from: source, to: target } };
  if (to.kind === 'buffer' || irregular || sparesAspect(to)) return { ...pass, ...keeps };
  const { x, y, width, height } = rectangleOf(to);
  const overwrites = from?.kind === 'part' && from.image === to.image && overlaps(levelsOf(from), levelsOf(to));
  const whole = [to.region.x, to.region.y].every(([start, end]) => start === 0 && end === Infinity);
  return whole && !overwrites ? pass : { ...pass, area: [x, y, width, height] };
}
