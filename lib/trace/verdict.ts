// Whether a traced frame fits its budget, and where its time goes.
import { sum } from '../base/numbers.js';
import type { ExplainedSurface } from './explain/explain.js';
import { drawsBothEyes, loads } from './explain/handover.js';
import type { Passes } from './frames/pass-collector.js';
import { drawsNothing, type MeasuredSurface, roundMs, stageCost } from './surfaces/measurements.js';
import { sameAttachments } from './surfaces/shape.js';

export interface Verdict {
  /** The time of the frame's surfaces, without the compositor's preemption. */
  frameMs: number;
  /** The time of the compute work in an average frame. */
  computeMs: number;
  /** The compositor's `Preempt` in an average frame. It is 0 where the trace does not show it. */
  preemptMs: number;
  /** The time of Turnip's copies, blits and clears outside any pass, in an average frame. */
  transferMs: number;
  /** Those four together. */
  busyMs: number;
  /** The median time from one frame's start to the next. Null where the trace has no clock, or no two frames. */
  intervalMs: number | null;
  /** The highest refresh rate whose period holds `busyMs`. Null where none does, or the trace has no times. */
  fitsHz: number | null;
  /** What was taken for a frame may be one eye of two, and then a frame takes twice `busyMs`. */
  mayBeOneEye: boolean;
  /** How far `busyMs` varies from frame to frame. Null where the trace has fewer than two whole frames. */
  spreadMs: number | null;
  /** The time of the slow frames: the ninetieth percentile, or under ten frames the slowest. Null with `spreadMs`. */
  slowMs: number | null;
  /** Not in `busyMs`, for an average frame: the work that only some frames have. */
  occasionalMs: number;
  /** `frameMs` by the kind of work. `fragments` is `Render`, with its vertex work, and `other` is any other time. */
  workMs: Record<Work | 'other', number>;
}

const WORK = { geometry: /^Binning/, fragments: /^Render/, loadsAndStores: /^(Load|Store)/ };
type Work = keyof typeof WORK;

const HEADSET_RATES = [72, 90, 120];

/** The rates that a frame is held against, the lowest first. Turnip also draws for flat screens. */
export function refreshRates(frame: readonly ExplainedSurface[]): number[] {
  const isFlat = frame.every(({ turnip, eyeBuffer }) => turnip && !eyeBuffer);
  return isFlat ? [60, ...HEADSET_RATES] : HEADSET_RATES;
}

export function highestRate(ms: number, rates: readonly number[]): number | null {
  return rates.filter((rate) => ms <= 1000 / rate).at(-1) ?? null;
}

export const isTimed = (frame: readonly ExplainedSurface[]): boolean =>
  frame.some(({ missing }) => !missing.includes('time'));

/** The eye passes that begin a picture just as the first does. */
function beginnings(frame: readonly ExplainedSurface[]): ExplainedSurface[] {
  const eyes = frame.filter((pass) => pass.eyeBuffer && !drawsNothing(pass));
  const [first] = eyes as [ExplainedSurface];
  return eyes.filter(
    (pass) =>
      sameAttachments(pass, first) &&
      pass.mode === first.mode &&
      (loads(first, 'color') || !loads(pass, 'color')) &&
      (loads(first, 'depth') || !loads(pass, 'depth')),
  );
}

const holdsBothViews = (eye: ExplainedSurface): boolean =>
  eye.eyeBuffer && !drawsNothing(eye) && (drawsBothEyes(eye) || (eye.tileSize?.depth ?? 1) > 1);

/** It is not, once the scene's pass is seen to hold both views, or to be begun twice. */
function mayBeOneEye(frame: readonly ExplainedSurface[]): boolean {
  return !frame.some(holdsBothViews) && beginnings(frame).length === 1;
}

/** How many frames a repeating run may really be, as where a shadow map is redrawn in every other one. */
export function possibleFrames(frame: readonly ExplainedSurface[]): number {
  return Math.max(
    1,
    beginnings(frame).filter((eye) => holdsBothViews(eye) && eye.tileSize && eye.depthBits > 0).length,
  );
}

function timeIn(frame: readonly MeasuredSurface[], stages: RegExp): number {
  const named = (pass: MeasuredSurface): string[] => Object.keys(pass.stages).filter((name) => stages.test(name));
  return roundMs(sum(frame.map((pass) => stageCost(pass, named(pass)))));
}

export function timesOf({
  frame,
  otherMs,
}: Passes): Pick<Verdict, 'frameMs' | 'computeMs' | 'preemptMs' | 'transferMs' | 'busyMs'> {
  const parts = {
    frameMs: roundMs(sum(frame.map(({ medianAppMs }) => medianAppMs))),
    computeMs: roundMs(otherMs.compute),
    preemptMs: timeIn(frame, /^Preempt$/),
    transferMs: roundMs(otherMs.transfer),
  };
  return { ...parts, busyMs: roundMs(sum(Object.values(parts))) };
}

export function verdictOn(frame: readonly ExplainedSurface[], passes: Passes): Verdict {
  const { intervalMs, spreadMs, slowMs, marked, otherMs } = passes;
  const times = timesOf(passes);
  const work = {
    geometry: timeIn(frame, WORK.geometry),
    fragments: timeIn(frame, WORK.fragments),
    loadsAndStores: timeIn(frame, WORK.loadsAndStores),
  };
  return {
    ...times,
    intervalMs,
    fitsHz: isTimed(frame) ? highestRate(times.busyMs, refreshRates(frame)) : null,
    mayBeOneEye: !marked && mayBeOneEye(frame),
    spreadMs: isTimed(frame) ? spreadMs : null,
    slowMs: isTimed(frame) ? slowMs : null,
    occasionalMs: roundMs(otherMs.occasional),
    workMs: { ...work, other: Math.max(0, roundMs(times.frameMs - sum(Object.values(work)))) },
  };
}
