// Foveation that an eye pass has lost, or never had.
import type { ExplainedSurface } from '../explain/explain.js';
import { isScaledFrom } from '../surfaces/eye-buffer.js';
import { skipsBins, stageCost } from '../surfaces/measurements.js';
import { mayHave, sameAttachments } from '../surfaces/shape.js';
import type { Found, Subject } from './finding.js';
import { resumptions } from './split-pass.js';

/** The share of bins that foveation skipped in a published trace (three.js pull 27743), for where this one shows none. */
const USUAL_SKIPPED = 1 - 56 / 72;

function lostBy(surface: ExplainedSurface, foveated: ExplainedSurface): number {
  const skipped = skipsBins(foveated) ? 1 - (foveated.renderedBins ?? 0) / foveated.bins : USUAL_SKIPPED;
  return skipped * ('Render' in surface.stages ? stageCost(surface, ['Render']) : surface.medianAppMs);
}

/** The foveated pass that this one goes on from, through any number of parts. */
function foveatedStart(subject: Subject, surface: ExplainedSurface): ExplainedSurface | undefined {
  const seen = new Set([surface]);
  for (const part of seen) {
    if (part.foveated) return part;
    for (const { from } of resumptions({ ...subject, surface: part })) seen.add(from);
  }
  return undefined;
}

export function foveationLost(subject: Subject): Found | undefined {
  const { surface, before, after, inFrame, positionOf } = subject;
  if (!surface.eyeBuffer || surface.foveated || !surface.tileSize) return undefined;
  const start = foveatedStart(subject, surface);
  if (start) {
    return {
      kind: 'foveation-lost',
      ms: lostBy(surface, start),
      certain: skipsBins(start) && surface.renderedBins !== null,
      evidence: { case: 'resumes-foveated', foveated: positionOf(start) },
    };
  }
  const mayResume = inFrame && surface.missing.includes('stages');
  const earlier = mayResume && before.find((other) => other.foveated && sameAttachments(other, surface));
  if (earlier) {
    return {
      kind: 'foveation-lost',
      ms: lostBy(surface, earlier),
      certain: false,
      evidence: { case: 'follows-foveated', foveated: positionOf(earlier) },
    };
  }
  const isScene = mayHave(surface, 'color') && mayHave(surface, 'depth');
  const output = after.find(
    (other) => other.foveated && isScaledFrom(surface, other) && !sameAttachments(other, surface),
  );
  if (!inFrame || !isScene || !output) return undefined;
  return {
    kind: 'foveation-lost',
    ms: lostBy(surface, output),
    certain: false,
    evidence: { case: 'feeds-foveated', foveated: positionOf(output) },
  };
}

/** No time is claimed for it: how much foveation would save depends on its level, and it may be off on purpose. */
export function unfoveated(subject: Subject): Found | undefined {
  const { surface, before, after, inFrame, positionOf } = subject;
  const { eyeBuffer, tileSize, renderedBins } = surface;
  const isScene = mayHave(surface, 'color') && mayHave(surface, 'depth') && resumptions(subject).length === 0;
  if (!inFrame || !eyeBuffer || !tileSize || renderedBins === null || !isScene) return undefined;
  if ([...before, surface, ...after].some(({ foveated }) => foveated)) return undefined;
  const output = after.find((other) => other.eyeBuffer && mayHave(other, 'color') && !sameAttachments(other, surface));
  return {
    kind: 'unfoveated',
    ms: 0,
    certain: false,
    evidence: { case: 'all-bins', ...(output && { output: positionOf(output) }) },
  };
}
