// What a pass's shaders can really use of what is bound: not the aspects that the pass is drawing to.

import { type Buffer, type Image, type ImageRegion, levelsOf, part } from '../../follower/steps/resources.js';
import type { Attachment, RenderStep, ShaderStep } from '../../follower/steps/steps.js';
import type { Work } from '../../follower/steps/work.js';
import { isLeftAlone } from '../../model/description/op-effects.js';
import { resolveTargetsIn } from '../../model/description/pass.js';
import { one, overlaps, subtract, withSpan } from '../../model/description/region.js';

/**
 * What a shader that has one aspect of an attachment bound gets of it: nothing that is allowed, what memory held before
 * the pass, or what the pass is drawing.
 */
type Sampling = 'nothing' | 'memory' | 'feedback';

function samplingOf({ attachments, subpasses }: RenderStep, position: number, aspect: number): Sampling {
  const { sampleable, ops, image } = attachments[position] as Attachment;
  if (isLeftAlone(ops[aspect])) return 'memory';
  if (!sampleable) return 'nothing';
  const isDepth = /_D\d+_|_S8_/.test(image.format);
  const isDrawn = subpasses.some((subpass) => [...subpass.color, ...resolveTargetsIn(subpass)].includes(position));
  return (isDepth || !isDrawn) && ops.some(({ load }) => load === 'load') ? 'memory' : 'feedback';
}

/** The mips and layers that are attached, for each aspect that passes the test. */
function attached(step: RenderStep | ShaderStep, test: (sampling: Sampling) => boolean): ImageRegion[] {
  if (step.kind !== 'render') return [];
  return step.attachments.flatMap((attachment, position) =>
    [...attachment.ops.keys()]
      .filter((aspect) => test(samplingOf(step, position, aspect)))
      .map((aspect) => part(attachment.image, withSpan(levelsOf(attachment), 'aspect', one(aspect)))),
  );
}

function without(views: Iterable<ImageRegion>, holes: ImageRegion[]): ImageRegion[] {
  const left: ImageRegion[] = [];
  for (const view of views) {
    let regions: ImageRegion['region'][] | undefined;
    for (const hole of holes) if (hole.image === view.image) regions = subtract(regions ?? [view.region], hole.region);
    if (regions) left.push(...regions.map((region) => part(view.image, region)));
    else left.push(view);
  }
  return left;
}

export function sampledBy(step: RenderStep | ShaderStep, work: Work): ImageRegion[] {
  const views = [...work.sampled];
  if (step.kind !== 'render' || !step.attachments.some(({ image }) => views.some((view) => view.image === image)))
    return views;
  return without(
    views,
    attached(step, (sampling) => sampling !== 'memory'),
  );
}

export function storageOf(step: RenderStep | ShaderStep, work: Work): ImageRegion[] {
  if (work.storageImages.size === 0) return [];
  return without(
    work.storageImages,
    attached(step, () => true),
  );
}

/** A render pass is taken to write its storage buffers only where something waits for that. */
export function buffersWrittenBy(step: RenderStep | ShaderStep, work: Work): Buffer[] {
  return step.kind === 'shader' || step.shadersWrite ? [...work.storageBuffers] : [];
}

/** The images that a pass may read through memory while it draws to them, which a frame cannot say. */
export function feedbackOf(step: RenderStep): Image[] {
  const bound = step.work.flatMap(({ sampled, storageImages }) => [...sampled, ...storageImages]);
  return attached(step, (sampling) => sampling === 'feedback')
    .filter((drawn) => bound.some(({ image, region }) => image === drawn.image && overlaps(region, drawn.region)))
    .map(({ image }) => image);
}
