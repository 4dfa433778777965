// Applies each rule to each pass, and ranks what they find.
import { formatSize } from '../../base/words.js';
import type { ExplainedSurface } from '../explain/explain.js';
import { findSources, type Placed, type Sources } from '../explain/handover.js';
import { roundMs } from '../surfaces/measurements.js';
import { heavyBinning, heavyCopies, unseenWindow, wideColor } from './costs.js';
import { directMode, manyDraws } from './direct-mode.js';
import { effectDepth, effectSamples } from './effects.js';
import type { TraceFinding } from './finding.js';
import { foveationLost, unfoveated } from './foveation.js';
import { needlessLoad, needlessStore } from './needless.js';
import { splitPass } from './split-pass.js';

const RULES = [
  splitPass,
  foveationLost,
  unfoveated,
  needlessLoad,
  needlessStore,
  effectDepth,
  effectSamples,
  directMode,
  manyDraws,
  wideColor,
  heavyBinning,
];

export interface Layout {
  surfaces: readonly ExplainedSurface[];
  frame: readonly ExplainedSurface[];
  frameCount: number;
  busyMs: number;
  transferMs: number;
  transferKinds: string[];
  leadInOf(surface: ExplainedSurface): ExplainedSurface[];
}

/** The passes of the frame, and then the others, for which what came before also stands for what comes after. */
function placeAll({ surfaces, frame, leadInOf }: Layout): Placed[] {
  const regular = new Set(frame);
  return [
    ...[...regular].map((surface) => {
      const at = frame.indexOf(surface);
      return { surface, before: frame.slice(0, at), after: frame.slice(at + 1), inFrame: true };
    }),
    ...surfaces
      .filter((surface) => !regular.has(surface))
      .map((surface) => ({ surface, before: leadInOf(surface), after: leadInOf(surface), inFrame: false })),
  ];
}

/** The largest first. */
export function findAll(layout: Layout): Omit<TraceFinding, 'advice'>[] {
  const { surfaces, frame, frameCount, busyMs } = layout;
  const all = placeAll(layout);
  const sources = findSources(all);
  const loadedDepths = new Set(
    [...sources.values()].flatMap(({ handovers }) =>
      handovers.filter(({ aspect }) => aspect === 'depth').map(({ from }) => from),
    ),
  );
  const context = {
    busyMs,
    hasEyes: frame.some(({ eyeBuffer }) => eyeBuffer),
    positionOf: (surface: ExplainedSurface) => surfaces.indexOf(surface),
    sourcesOf: (surface: ExplainedSurface) => sources.get(surface) as Sources,
  };
  const findings = heavyCopies(layout);
  const said = new Set<string>();
  for (const placed of all) {
    const { surface, inFrame } = placed;
    const found = (surface.window ? [unseenWindow] : RULES).flatMap(
      (rule) => rule({ ...placed, ...context, depthIsLoaded: loadedDepths.has(surface) }) ?? [],
    );
    const perFrame = inFrame ? frame.filter((other) => other === surface).length : surface.executions / frameCount;
    for (const { kind, ms, certain, evidence } of found) {
      // Dynamic resolution gives one pass at many sizes, and its findings need saying once.
      const topic = [
        kind,
        surface.eyeBuffer || formatSize(surface),
        surface.colorBits,
        surface.depthBits,
        surface.samples,
        surface.untiledReason,
      ].join();
      if (inFrame || !said.has(topic))
        findings.push({ kind, surface: surfaces.indexOf(surface), ms: roundMs(ms * perFrame), certain, evidence });
      said.add(topic);
    }
  }
  return findings.sort((a, b) => b.ms - a.ms);
}
