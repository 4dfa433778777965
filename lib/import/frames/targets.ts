// What a pass draws or writes to.
import type { Buffer, ImageRegion } from '../../follower/steps/resources.js';
import type { PassStep, TransferStep } from '../../follower/steps/steps.js';
import { buffersWrittenBy } from './shader-uses.js';

/** Its attachments come first, even those that it only reads. */
export function targetsOf(step: PassStep): (ImageRegion | Buffer)[] {
  if (step.kind === 'transfer') return [step.to];
  const targets: (ImageRegion | Buffer)[] = step.kind === 'render' ? [...step.attachments] : [];
  for (const work of step.work) {
    for (const view of work.storageImages) targets.push(view);
    for (const buffer of buffersWrittenBy(step, work)) targets.push(buffer);
  }
  return targets;
}

/** It brings in data that comes from no image. */
export function isUpload(step: PassStep): step is TransferStep {
  return step.kind === 'transfer' && step.from?.kind !== 'part' && step.op !== 'clear';
}
