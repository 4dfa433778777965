// A pass that is drawn without tiles, with the driver's reason or else the likeliest cause; and one that might be.
import { drawsNothing } from '../surfaces/measurements.js';
import { isDirect, mayHave, sameAttachments } from '../surfaces/shape.js';
import { isFullSizeEffect } from './effects.js';
import type { Found, Subject, UntiledGuess } from './finding.js';

/** A scene seldom takes less. */
const FEW_DRAWS_MS = 2;
/** The GPU goes through a pass's draws again for each bin. From these on, that may cost more than tiles save. */
const MANY = { draws: 100, bins: 8, inAllBins: 4000 };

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

/**
 * Untiled is no fault in itself. It is certain only where the driver names something in the pass, and where the driver
 * says nothing it is a finding only on an eye buffer.
 */
export function directMode(subject: Subject): Found | undefined {
  const { surface } = subject;
  const { untiledBy, eyeBuffer } = surface;
  const isEye = eyeBuffer && mayHave(surface, 'color') && !drawsNothing(surface);
  if (!isDirect(surface) || untiledBy === 'driver' || untiledBy === 'user' || !(isEye || untiledBy)) return undefined;
  return {
    kind: 'direct-mode',
    ms: surface.medianAppMs,
    certain: untiledBy === 'pass',
    evidence: { case: 'untiled', isEye, ...likeliestCause(subject) },
  };
}

/** No time is claimed for it, since only a trace of the other way can tell. */
export function manyDraws({ surface }: Subject): Found | undefined {
  const { draws = 0, renderedBins, tileSize } = surface;
  const bins = renderedBins ?? surface.bins;
  if (!tileSize || draws < MANY.draws || bins < MANY.bins || draws * bins < MANY.inAllBins) return undefined;
  return { kind: 'many-draws', ms: 0, certain: false, evidence: { case: 'many-draws' } };
}
