// Barriers: their transitions, the contents that they discard, the images that leave the app, and shaders that write.

import { needLayout } from '../calls/image-needs.js';
import { regionOf } from '../calls/images.js';
import { waitsForShaderWrites } from '../calls/render-passes.js';
import { type Fields, hasFlag, hasOnly, items, struct, structs } from '../state/fields.js';
import { FRAMEBUFFER_STAGES, STAGE_HOST } from '../state/flags.js';
import type { Objects, Recorders } from '../state/objects.js';
import type { Recording } from '../state/recording.js';
import { layoutName, united, unmodelledIn } from '../state/unmodelled.js';
import { part } from '../steps/resources.js';
import type { Barrier } from '../steps/steps.js';
import { MARK_COMMANDS } from './marks.js';

const QUEUE_FAMILY_EXTERNAL = ~1;
const QUEUE_FAMILY_FOREIGN = ~2;

/** One tool writes these numbers with a sign, and the other without. */
function isOutside(family: unknown): boolean {
  return (
    typeof family === 'number' && ((family | 0) === QUEUE_FAMILY_EXTERNAL || (family | 0) === QUEUE_FAMILY_FOREIGN)
  );
}

/** A barrier of the first version has its stages in the command. */
function leavesFramebuffer({ srcStageMask, dstStageMask }: Fields): boolean {
  return !hasOnly(srcStageMask, FRAMEBUFFER_STAGES) || !hasOnly(dstStageMask, FRAMEBUFFER_STAGES);
}

function imageBarrier(info: Fields, recording: Recording, objects: Objects): Barrier {
  const image = objects.images.get(info.image);
  if (!image) return {};
  if (isOutside(info.srcQueueFamilyIndex) || isOutside(info.dstQueueFamilyIndex)) image.sharedWith ??= 'queue';
  const [from, to] = [layoutName(info.oldLayout), layoutName(info.newLayout)];
  const range = part(image, regionOf(image, struct(info.subresourceRange)));
  // With two equal layouts there is no transition.
  if (from === to) return { part: range };
  needLayout(image, to, objects);
  if (from === 'UNDEFINED') recording.add({ kind: 'discard', part: range });
  return { part: range, from, to };
}

function barriers(info: Fields, recording: Recording, objects: Objects, command?: string): void {
  const [ofMemory, ofBuffers] = [structs(info.pMemoryBarriers), structs(info.pBufferMemoryBarriers)];
  const ofImages = structs(info.pImageMemoryBarriers);
  const written = [...ofMemory, ...ofBuffers]
    .filter((barrier) => waitsForShaderWrites(barrier, info))
    .map(({ buffer }) => objects.buffers.get(buffer));
  for (const buffer of written) recording.add({ kind: 'shaderWrites', buffer });
  const listed = ofImages.map((barrier) => imageBarrier(barrier, recording, objects));
  if (ofMemory.length + ofBuffers.length > 0 || listed.length === 0) listed.push({});
  const all = [info, ...ofMemory, ...ofBuffers, ...ofImages];
  // No barrier can stand for that, and the host may be waiting for an earlier pass.
  const forHost = command && all.some(({ srcStageMask }) => hasFlag(srcStageMask, STAGE_HOST));
  recording.add({
    kind: 'mark',
    barriers: command ? [...listed, { command }] : listed,
    waitsAcrossTiles: all.some(leavesFramebuffer),
    waitsForAddresses: written.some((buffer) => (buffer ?? objects.addressed)?.addressable),
    unmodelled: united(unmodelledIn('command', info), forHost ? [`${command} for the host`] : undefined),
  });
}

export const BARRIER_COMMANDS: Recorders = {
  ...MARK_COMMANDS,
  vkCmdPipelineBarrier: barriers,
  vkCmdWaitEvents: (...given) => barriers(...given, 'vkCmdWaitEvents'),
  vkCmdPipelineBarrier2: ({ pDependencyInfo }, ...rest) => barriers(struct(pDependencyInfo), ...rest),
  vkCmdWaitEvents2({ pDependencyInfos }, ...rest) {
    for (const info of items(pDependencyInfos)) barriers(struct(info), ...rest, 'vkCmdWaitEvents2');
  },
};
