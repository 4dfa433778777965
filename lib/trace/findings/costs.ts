// What one pass, or a frame's copies, cost by their own figures.

import type { ExplainedSurface } from '../explain/explain.js';
import { stageCost, transfersOf } from '../surfaces/measurements.js';
import { best } from '../surfaces/ranking.js';
import { isDirect } from '../surfaces/shape.js';
import type { Found, Subject, TraceFinding } from './finding.js';

/** Binning is heavy from this share of its pass and of the frame, in a frame that misses 120 Hz. */
const HEAVY = { ofPass: 0.3, ofFrame: 0.15, busyMs: 1000 / 120 };

export function heavyBinning({ surface, busyMs }: Subject): Found | undefined {
  const ms = stageCost(surface, ['Binning']);
  const { medianAppMs } = surface;
  // Each eye may have a pass of its own.
  const ofFrame = (surface.eyeBuffer ? 2 : 1) * (ms / busyMs);
  if (busyMs <= HEAVY.busyMs || medianAppMs === 0 || ms < HEAVY.ofPass * medianAppMs || ofFrame < HEAVY.ofFrame)
    return undefined;
  return { kind: 'heavy-binning', ms, certain: true, evidence: { case: 'binning' } };
}

/** Copies are heavy from this share of the frame, and this time. */
const HEAVY_COPIES = { ofFrame: 1 / 3, ms: 1 };
const KINDS_NAMED = 2;

interface Copies {
  surfaces: readonly ExplainedSurface[];
  busyMs: number;
  transferMs: number;
  transferKinds: string[];
  frame: readonly ExplainedSurface[];
}

/** It is put on the pass that most of them come before. */
export function heavyCopies(copies: Copies): Omit<TraceFinding, 'advice'>[] {
  const { surfaces, frame, busyMs, transferMs, transferKinds } = copies;
  const next = best(frame, ({ transferBeforeMs = 0 }) => transferBeforeMs);
  if (!next || transferMs < Math.max(HEAVY_COPIES.ms, HEAVY_COPIES.ofFrame * busyMs)) return [];
  const evidence = { case: 'copies' as const, kinds: transferKinds.slice(0, KINDS_NAMED) };
  return [{ kind: 'heavy-copies', surface: surfaces.indexOf(next), ms: transferMs, certain: true, evidence }];
}

export function unseenWindow({ surface, hasEyes }: Subject): Found {
  return { kind: 'unseen-window', ms: surface.medianAppMs, certain: hasEyes, evidence: { case: 'window' } };
}

export function wideColor({ surface }: Subject): Found | undefined {
  const { colorBits, samples, eyeBuffer } = surface;
  if (colorBits <= 32 || isDirect(surface) || !(eyeBuffer || samples > 1)) return undefined;
  const moves = [...transfersOf(surface, 'load', 'color'), ...transfersOf(surface, 'store', 'color')];
  return { kind: 'wide-color', ms: stageCost(surface, moves), certain: false, evidence: { case: 'wide-color' } };
}
