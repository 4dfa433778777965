// A pass that was stored and then resumed.
import { sum } from '../../base/numbers.js';
import { areTwins, type Handover } from '../explain/handover.js';
import { isScaledFrom, looksLikeCopy } from '../surfaces/eye-buffer.js';
import { roundMs, stageCost, transfersOf } from '../surfaces/measurements.js';
import { mayHave, sameAttachments } from '../surfaces/shape.js';
import type { Found, Subject } from './finding.js';

/** What it takes over from a pass with the very same attachments. */
export function resumptions({
  surface,
  sourcesOf,
  inFrame,
}: Pick<Subject, 'surface' | 'sourcesOf' | 'inFrame'>): Handover[] {
  const handovers = sourcesOf(surface).handovers.filter(({ from }) => sameAttachments(from, surface));
  const takesDepth = handovers.some(({ aspect }) => aspect === 'depth');
  if (surface.eyeBuffer) return takesDepth || inFrame ? handovers : [];
  // A blur adds each level to the one above, after the smaller ones have read it.
  const isChain = handovers.some(({ between }) => between.some((other) => isScaledFrom(other, surface)));
  return takesDepth && !isChain ? handovers : [];
}

export function splitPass(subject: Subject): Found | undefined {
  const { surface, sourcesOf, positionOf } = subject;
  const handovers = resumptions(subject);
  const last = handovers.at(-1);
  if (!last) return undefined;
  const { from, between } = last;
  const costs = handovers.flatMap(({ aspect, from: writer }) => [
    stageCost(writer, transfersOf(writer, 'store', aspect)),
    stageCost(surface, transfersOf(surface, 'load', aspect)),
  ]);
  const copies = between.filter((other) => looksLikeCopy(other, surface) || !mayHave(other, 'depth'));
  const carriesAll = handovers.length === 2 && handovers.every((handover) => handover.from === from);
  const eitherMayBeFirst = areTwins(from, surface) && sourcesOf(from).handovers.length === 0;
  const computes = [...between, surface].flatMap(({ computeBeforeMs }) => computeBeforeMs ?? []);
  return {
    kind: 'split-pass',
    ms: sum(costs),
    certain: surface.eyeBuffer && carriesAll && copies.length === 0 && !eitherMayBeFirst,
    evidence: {
      case: 'resumed',
      from: positionOf(from),
      between: between.map(positionOf),
      copies: copies.map(positionOf),
      ...(computes.length > 0 && { computeMs: roundMs(sum(computes)) }),
    },
  };
}
