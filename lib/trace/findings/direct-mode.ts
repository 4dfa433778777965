// A pass that is drawn without tiles, with the driver's reason or else the likeliest cause.
import { isDriversChoice } from '../../model/rules/turnip/untiled.js';
import { drawsNothing } from '../surfaces/measurements.js';
import { isDirect, mayHave, sameAttachments } from '../surfaces/shape.js';
import { isFullSizeEffect } from './effects.js';
import type { Found, Subject, UntiledGuess } from './finding.js';

/** A scene seldom takes less. */
const FEW_DRAWS_MS = 2;

function likeliestCause(subject: Subject): { likeliest: UntiledGuess; previous?: number } {
  const { surface, before, positionOf } = subject;
  const previous = before.at(-1);
  if (previous?.tileSize && surface.samples > 1 && sameAttachments(previous, surface))
    return { likeliest: 'subpass', previous: positionOf(previous) };
  if (!mayHave(surface, 'depth')) return { likeliest: 'no-depth' };
  if (isFullSizeEffect(subject)) return { likeliest: 'effect' };
  const isLight = surface.medianAppMs < FEW_DRAWS_MS || before.some(({ eyeBuffer }) => eyeBuffer);
  return { likeliest: surface.samples <= 1 && isLight ? 'overlay' : 'unknown' };
}

/** Off an eye buffer it is a finding only where something forced it. */
export function directMode(subject: Subject): Found | undefined {
  const { surface } = subject;
  const { untiledReason, eyeBuffer } = surface;
  const isEye = eyeBuffer && mayHave(surface, 'color') && !drawsNothing(surface);
  if (!isDirect(surface) || !(isEye || (untiledReason && !isDriversChoice(untiledReason)))) return undefined;
  return {
    kind: 'direct-mode',
    ms: surface.medianAppMs,
    certain: true,
    evidence: { case: 'untiled', isEye, ...likeliestCause(subject) },
  };
}
