// Loads and stores that no pass has a use for. A trace shows no reads by shaders or by the compositor, so none is certain.
import { sameSize } from '../../model/description/tile.js';
import type { ExplainedSurface } from '../explain/explain.js';
import { areTwins, drawsBothEyes, hidesTransfers, loads } from '../explain/handover.js';
import { hasTextureSize, looksLikeCopy } from '../surfaces/eye-buffer.js';
import { stageCost, transfersOf } from '../surfaces/measurements.js';
import { ASPECTS, mayHave, sameAttachments } from '../surfaces/shape.js';
import { sceneOf } from './effects.js';
import type { Found, Subject } from './finding.js';

const mayBeTexture = (surface: ExplainedSurface): boolean => !surface.eyeBuffer || hasTextureSize(surface);

/** A twin that cannot be the other eye. The two are parts of one picture, and either may be the first. */
function otherPart({ surface, before, after, inFrame }: Subject): ExplainedSurface | undefined {
  return inFrame && drawsBothEyes(surface)
    ? [...after, ...before].find((other) => areTwins(other, surface))
    : undefined;
}

export function needlessLoad(subject: Subject): Found | undefined {
  const { surface, sourcesOf, positionOf } = subject;
  const { handovers, twin = otherPart(subject) } = sourcesOf(surface);
  // A texture that loads and stores its depth is a shadow map that is kept from frame to frame.
  const keepsDepth = mayBeTexture(surface) && transfersOf(surface, 'store', 'depth').length > 0;
  const aspects = ASPECTS.filter((aspect) => loads(surface, aspect))
    .filter((aspect) => !handovers.some((handover) => handover.aspect === aspect))
    .filter((aspect) => aspect === 'color' || !keepsDepth);
  if (aspects.length === 0) return undefined;
  return {
    kind: 'needless-load',
    ms: stageCost(surface, transfersOf(surface, 'load', ...aspects)),
    certain: false,
    evidence: { case: 'load', aspects, mayBeTexture: mayBeTexture(surface), ...(twin && { twin: positionOf(twin) }) },
  };
}

/** Whether a later pass of its size could test against its depth, with no load to show for it in the trace. */
function mayGoOnFrom(surface: ExplainedSurface, later: ExplainedSurface): boolean {
  const drawsOver = loads(later, 'color') && !loads(surface, 'color');
  const endsIt = sameAttachments(later, surface) && transfersOf(later, 'store', 'depth').length === 0;
  return mayHave(later, 'depth') && (hidesTransfers(later) || drawsOver || endsIt);
}

/** Only a scene's depth is judged: any colour, and a texture's depth, is stored so that it can be read. */
export function needlessStore(subject: Subject): Found | undefined {
  const { surface, after, depthIsLoaded, hasEyes, positionOf } = subject;
  // On a flat screen the scene has any size.
  const isFlatScene = surface.turnip && !hasEyes && !hasTextureSize(surface) && !sceneOf(subject);
  const stages = transfersOf(surface, 'store', 'depth');
  if (stages.length === 0 || (mayBeTexture(surface) && !isFlatScene) || !mayHave(surface, 'color') || depthIsLoaded)
    return undefined;
  const others = after.filter((other) => other !== surface && sameSize(other, surface));
  // Where its own repeats outnumber them, they are not there for its sake.
  const later = after.filter((other) => other === surface).length < others.length ? others : [];
  if (later.some((other) => mayGoOnFrom(surface, other))) return undefined;
  // Ambient occlusion and depth of field read the depth into a smaller copy of the picture.
  const effects = after.filter((other) => !other.eyeBuffer && looksLikeCopy(other, surface));
  const readers = [...later.filter((other) => !sameAttachments(other, surface) || loads(other, 'depth')), ...effects];
  const part = loads(surface, 'depth') && otherPart(subject);
  return {
    kind: 'needless-store',
    ms: stageCost(surface, stages),
    certain: false,
    evidence: { case: 'depth-store', readers: readers.map(positionOf), ...(part && { loader: positionOf(part) }) },
  };
}
