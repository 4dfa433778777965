// Samples and depth on the passes of post-processing. Particles or a reflection at a low resolution look the same and
// need them, so no finding is certain.
import type { ExplainedSurface } from '../explain/explain.js';
import { loads } from '../explain/handover.js';
import { isReducedFrom, looksLikeCopy } from '../surfaces/eye-buffer.js';
import { drawsNothing, stageCost, transfersOf } from '../surfaces/measurements.js';
import { isDirect, mayHave, sameAttachments } from '../surfaces/shape.js';
import type { Found, Subject } from './finding.js';

/** An effect draws one rectangle, or one for each eye. */
const MOST_DRAWS = 2;
/** A pass of one sample at the eye's size that takes longer than this may be the scene itself. */
const LONGEST_EFFECT_MS = 2;

const hasFewDraws = ({ draws = 1 }: ExplainedSurface): boolean => draws >= 1 && draws <= MOST_DRAWS;

/** The pass of which this one looks like a reduced copy, as a level of bloom does. */
export function sceneOf({ surface, before, inFrame }: Subject): ExplainedSurface | undefined {
  if (!inFrame || !mayHave(surface, 'color') || !hasFewDraws(surface) || drawsNothing(surface)) return undefined;
  const isCopyOf = (scene: ExplainedSurface): boolean =>
    isReducedFrom(surface, scene) && (surface.draws !== undefined || looksLikeCopy(surface, scene));
  return before.find((scene) => (scene.eyeBuffer || scene.turnip) && mayHave(scene, 'color') && isCopyOf(scene));
}

/** Whether a direct pass at the eye's own size looks like a step of post-processing, by the company that it keeps. */
export function isFullSizeEffect({ surface, before, after }: Subject): boolean {
  if (!surface.eyeBuffer || !isDirect(surface) || surface.samples > 1 || drawsNothing(surface)) return false;
  if (surface.draws !== undefined) return hasFewDraws(surface);
  const isOtherEye = (other: ExplainedSurface): boolean =>
    other.eyeBuffer && mayHave(other, 'color') && !drawsNothing(other) && !sameAttachments(other, surface);
  const isQuick = surface.medianAppMs <= LONGEST_EFFECT_MS && !surface.missing.includes('time');
  return (
    before.some(isOtherEye) ||
    (isQuick && after.some((other) => isOtherEye(other) || (mayHave(other, 'color') && isReducedFrom(other, surface))))
  );
}

export function effectDepth(subject: Subject): Found | undefined {
  const { surface, depthIsLoaded } = subject;
  if (surface.depthBits === 0 || depthIsLoaded || !(sceneOf(subject) || isFullSizeEffect(subject))) return undefined;
  const stores = transfersOf(surface, 'store', 'depth');
  // Depth that it loads is tested, or else is a needless load.
  if (loads(surface, 'depth')) return undefined;
  return {
    kind: stores.length > 0 ? 'needless-store' : 'idle-attachment',
    ms: stageCost(surface, stores),
    certain: false,
    evidence: { case: stores.length > 0 ? 'effect-stores-depth' : 'effect-has-depth' },
  };
}

export function effectSamples(subject: Subject): Found | undefined {
  const { surface } = subject;
  if (surface.samples <= 1 || !sceneOf(subject)) return undefined;
  return { kind: 'needless-samples', ms: 0, certain: false, evidence: { case: 'effect-has-samples' } };
}
