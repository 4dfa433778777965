import { fromResult } from '../base/markup.js';
import { loads } from '../trace/explain/handover.js';
import { mayHave } from '../trace/surfaces/shape.js';
import type { FrameSurface, Trace } from '../trace/trace.js';
import { isTimed } from '../trace/verdict.js';
import { type Comparison, changeIn, compareFindings, comparePasses, outcomeOf, type PlacedFinding } from './compare.js';

const TOTALS = ['busyMs', 'frameMs', 'computeMs', 'preemptMs', 'transferMs', 'occasionalMs'] as const;

export interface ComparedTrace extends Trace {
  baseline: Trace;
  change: Record<(typeof TOTALS)[number], number>;
  comparison: Comparison;
}

/** Times are printed to this. */
const RESOLUTION_MS = 0.01;
/** The spread that is assumed, as a share of the time, where a trace has one frame and so shows none. */
export const ASSUMED_SPREAD = 0.05;

function noiseOf(...times: [ms: number, spreadMs: number | null][]): number {
  return Math.max(
    RESOLUTION_MS,
    ...times.map(([ms, spreadMs]) => spreadMs ?? Math.round(1000 * ASSUMED_SPREAD * ms) / 1000),
  );
}

const size = ({ width, height }: FrameSurface): number[] => [width, height];
const formats = ({ colorBits, depthBits, samples }: FrameSurface): number[] => [colorBits, depthBits, samples];
const aspects = (pass: FrameSurface): boolean[] => [mayHave(pass, 'color'), mayHave(pass, 'depth')];
const shape = ({ width, height }: FrameSurface): string => (width / height).toFixed(1);

/** A trace names no pass, so one is known by its size and formats, and then by whichever the change has left alone. */
const KEYS: ((pass: FrameSurface) => unknown[] | false)[] = [
  (pass) => [size(pass), formats(pass), loads(pass, 'depth')],
  (pass) => [size(pass), formats(pass)],
  (pass) => pass.eyeBuffer && [aspects(pass), loads(pass, 'depth')],
  (pass) => [size(pass), aspects(pass)],
  (pass) => [size(pass), mayHave(pass, 'color')],
  (pass) => !pass.window && [pass.eyeBuffer, shape(pass), formats(pass)],
];

function placed({ findings, frame }: Trace): PlacedFinding[] {
  return findings.map(({ kind, surface }) => [kind, frame.findIndex((pass) => pass.surface === surface)]);
}

function compare(trace: Trace, baseline: Trace): ComparedTrace {
  const timed = isTimed(trace.frame) && isTimed(baseline.frame);
  const passes = comparePasses(trace.frame, baseline.frame, {
    keys: KEYS,
    cost: ({ medianAppMs }) => (timed ? medianAppMs : 0),
    noise: (...both) =>
      both.some(({ missing }) => missing.includes('time'))
        ? Infinity
        : noiseOf(...both.map(({ medianAppMs, spreadMs }): [number, number | null] => [medianAppMs, spreadMs])),
  });
  const change = changeIn(TOTALS, trace, baseline);
  const noise = noiseOf([trace.busyMs, trace.spreadMs], [baseline.busyMs, baseline.spreadMs]);
  const findings = compareFindings(placed(trace), placed(baseline), passes);
  return {
    ...trace,
    baseline,
    change,
    comparison: { outcome: timed ? outcomeOf(change.busyMs, noise) : null, noise, passes, findings },
  };
}

/** What `trace --baseline --json` prints: the trace `now`, with what got better, worse, came and went. */
export function compareTraces(now: Trace, baseline: Trace): ComparedTrace {
  return fromResult('parseTrace() for both of its arguments', [now, baseline], () => compare(now, baseline));
}
