// The keys of a pass that move no bytes, and that say how far advice about it can be trusted.
import { united } from '../../follower/state/unmodelled.js';
import type { PassStep, RenderStep } from '../../follower/steps/steps.js';
import type { DrawFeature } from '../../follower/steps/work.js';
import type { FramePass, UntiledCause } from '../../frame/frame.js';
import { lengthOf } from '../../model/description/region.js';
import { unlistedWrites } from '../frames/buffer-hazards.js';
import type { Formats } from './formats.js';
import type { Surroundings } from './surroundings.js';

function unmodelledOf(step: PassStep, formats: Formats): readonly string[] {
  if (step.kind === 'transfer') return step.unmodelled ?? [];
  const ofPipelines = step.work.flatMap(({ unmodelled }) => [...unmodelled]);
  if (step.kind === 'shader') return united(ofPipelines);
  const ofViews = step.attachments.filter((view) => formats.nameOfView(view) === null).map(({ format }) => format);
  const ofCommands = step.marks.flatMap((mark) => mark.unmodelled);
  return united(step.unmodelled, ofCommands, ofPipelines, ofViews);
}

function untiledBy({ work, marks, waitsAcrossTiles }: RenderStep): UntiledCause[] {
  const has = (feature: DrawFeature): boolean => work.some(({ features }) => features.has(feature));
  const causes: Record<UntiledCause, boolean> = {
    tessellation: has('tessellation'),
    dependency: waitsAcrossTiles,
    barrier: marks.some((mark) => mark.waitsAcrossTiles),
    feedbackLoop: has('feedbackLoop') || marks.some((mark) => mark.feedbackLoop),
  };
  return (Object.keys(causes) as UntiledCause[]).filter((cause) => causes[cause]);
}

/** What cannot change inside a render pass, and that its attachments do not show. */
function settingsOf({ attachments, subpasses, maps, foveated, multiview, marks }: RenderStep): string[] {
  const layered = attachments.some(({ region }) => lengthOf(region.layer) > 1);
  const slots = subpasses.flatMap(({ colorSlots }) =>
    colorSlots.flatMap((slot, index) =>
      slot !== undefined && colorSlots.lastIndexOf(undefined, index) >= 0 ? [index] : [],
    ),
  );
  const all = [
    ...maps.map(
      ({ image, region }, index) =>
        `${foveated && index === 0 ? 'density' : 'shading-rate'} map ${image.handle}${region.layer[0] > 0 ? ` from layer ${region.layer[0]}` : ''}`,
    ),
    ...(multiview === layered ? [] : [multiview ? 'multiview with one view' : 'layers without multiview']),
    ...slots.map((slot) => `colour slot ${slot} after an unused one`),
    ...marks.flatMap(({ settings }) => settings ?? []),
  ];
  return [...united(all)];
}

/** Only a layout that allows sampling allows that. */
function readsLocally({ work, attachments }: RenderStep): boolean {
  return work.some(({ features }) => features.has('localRead')) && attachments.some(({ sampleable }) => sampleable);
}

/** What it may do that its attachments and `writes` do not show. */
function sideEffectsOf(step: PassStep, { queried, awaited }: Surroundings): FramePass['sideEffects'] {
  if (step.kind !== 'render') return step.kind === 'shader' && queried;
  if (queried || (awaited && step.work.some(({ draws, clearCalls }) => draws > clearCalls))) return true;
  return unlistedWrites(step).length > 0 && 'unordered';
}

export function cautionKeys(step: PassStep, around: Surroundings, formats: Formats): FramePass {
  const unmodelled = unmodelledOf(step, formats);
  const { unmodelledBefore } = around;
  const sideEffects = sideEffectsOf(step, around);
  const untiled = step.kind === 'render' && step.attachments.length > 0 ? untiledBy(step) : [];
  const settings = step.kind === 'render' && step.attachments.length > 0 ? settingsOf(step) : [];
  return {
    ...(step.kind === 'render' && step.dynamic && { dynamicRendering: true }),
    ...(step.kind === 'render' && readsLocally(step) && { localReads: true }),
    ...(settings.length > 0 && { settings }),
    ...(untiled.length > 0 && { untiledBy: untiled }),
    ...(sideEffects && { sideEffects }),
    ...(unmodelled.length > 0 && { unmodelled }),
    ...(unmodelledBefore.length > 0 && { unmodelledBefore }),
    ...(step.call !== undefined && { call: step.call }),
  };
}
