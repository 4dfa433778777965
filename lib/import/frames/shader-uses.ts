// What a pass's shaders can really use of what is bound: not the images that the pass is drawing to.

import { type Buffer, type Image, type ImageRegion, levelsOf, part } from '../../follower/steps/resources.js';
import type { Attachment, RenderStep, ShaderStep } from '../../follower/steps/steps.js';
import type { Work } from '../../follower/steps/work.js';
import { overlaps, subtract } from '../../model/description/region.js';

function attachmentsOf(step: RenderStep | ShaderStep): Attachment[] {
  return step.kind === 'render' ? step.attachments : [];
}

/** Depth that is tested and sampled at once. */
function isSampledDepth({ sampleable, ops, image }: Attachment): boolean {
  return sampleable && /_D\d+_|_S8_/.test(image.format) && ops.some(({ load }) => load === 'load');
}

function without(views: Iterable<ImageRegion>, attachments: Attachment[]): ImageRegion[] {
  const left: ImageRegion[] = [];
  for (const view of views) {
    let regions: ImageRegion['region'][] | undefined;
    for (const attachment of attachments)
      if (attachment.image === view.image) regions = subtract(regions ?? [view.region], levelsOf(attachment));
    if (regions) left.push(...regions.map((region) => part(view.image, region)));
    else left.push(view);
  }
  return left;
}

export function sampledBy(step: RenderStep | ShaderStep, work: Work): ImageRegion[] {
  const drawn = attachmentsOf(step).filter((attachment) => !isSampledDepth(attachment));
  return without(work.sampled, drawn);
}

export function storageOf(step: RenderStep | ShaderStep, work: Work): ImageRegion[] {
  return without(work.storageImages, attachmentsOf(step));
}

/** A render pass is taken to write its storage buffers only where something waits for that. */
export function buffersWrittenBy(step: RenderStep | ShaderStep, work: Work): Buffer[] {
  return step.kind === 'shader' || step.shadersWrite ? [...work.storageBuffers] : [];
}

/** The images that a pass may read through memory while it draws to them, which a frame cannot say. */
export function feedbackOf({ attachments, work }: RenderStep): Image[] {
  const bound = work.flatMap(({ sampled, storageImages }) => [...sampled, ...storageImages]);
  return attachments
    .filter((attachment) => attachment.sampleable && !isSampledDepth(attachment))
    .filter((attachment) =>
      bound.some(({ image, region }) => image === attachment.image && overlaps(region, levelsOf(attachment))),
    )
    .map(({ image }) => image);
}
