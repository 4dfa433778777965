// The first lines of a trace's report: whether the frame is within budget, with every doubt, and where its time goes.
import { sum } from '../../base/numbers.js';
import { formatMs, formatPercent, listed, plural } from '../../base/words.js';
import { stageCost } from '../../trace/surfaces/measurements.js';
import { isDirect, LONGEST_MS } from '../../trace/surfaces/shape.js';
import type { Stretch, Trace } from '../../trace/trace.js';
import { highestRate, isTimed, possibleFrames, refreshRates } from '../../trace/verdict.js';
import { type Headline, labelled } from './blocks.js';
import { heaviest } from './folding.js';

/** Each kind of work: what it is called, and what makes it cheaper. */
const WORK = {
  render: [
    'vertices and fragments',
    'A tiler shades vertices again in each bin, so Render holds both. Try a lower resolution or foveation: what shrinks is fragments, which simpler materials also help, and what stays is vertices and draws.',
  ],
  untiled: [
    'untiled passes',
    'With no binning to time, a trace cannot tell their geometry from their fragments. Try a lower resolution: what does not shrink is geometry.',
  ],
  binning: [
    'geometry in binning',
    'That time grows with vertices and not with pixels, so cull more and use levels of detail.',
  ],
  moves: [
    'loads and stores',
    'That time grows with the size and number of attachments, so use fewer passes and narrower formats, and discard what is not read.',
  ],
  compute: ['compute', 'The GPU runs it in turn with the passes, so dispatch less, or less often.'],
  copies: ['copies', 'Upload, read back and copy less, or less often.'],
  compositor: [
    'the compositor',
    'That time grows with the number and size of the layers that it is given, and with their filtering.',
  ],
  unshown: ['passes with no stages shown'],
  other: ['other'],
} satisfies Record<string, [name: string, remedy?: string]>;

/** Frames come more slowly than the GPU's work explains where they are this many times as far apart, and this much. */
const WAITING = { factor: 1.2, ms: 1 };
/** Frames that keep to a display's rate may be this much further apart than its period. */
const JITTER = 1.02;
const MOST_STRETCHES = 4;

function describeDevice({ device, candidates, surfaces }: Trace): string {
  const explains = (name: string): boolean =>
    surfaces.every(
      ({ eyeBuffer, explainedBy }) =>
        !eyeBuffer || explainedBy.length === 0 || explainedBy.some((entry) => entry.device === name),
    );
  if (device) {
    const hasTiles = surfaces.some(({ explainedBy }) => explainedBy.length > 0);
    return hasTiles
      ? `The tiles are those of ${device}.`
      : `The device is taken to be ${device}, though no tiles confirm it.`;
  }
  if (candidates.length === 0) return 'No one device could be named for it.';
  return candidates.every(explains)
    ? `Several devices explain it equally well: ${listed(candidates)}. Name yours with --device.`
    : `It seems to join traces of several devices: ${listed(candidates)}.`;
}

function describeBudget(ms: number, rates: readonly number[]): string {
  const budget = (rate: number): string => `the ${(1000 / rate).toFixed(1)} ms of ${rate} Hz`;
  const met = highestRate(ms, rates);
  const missed = rates.find((rate) => rate > (met ?? 0));
  return listed([...(met ? [`within ${budget(met)}`] : []), ...(missed ? [`over ${budget(missed)}`] : [])]);
}

/** The time of the slow frames, where they miss a rate that the usual frame meets. */
function lateMs({ frame, busyMs, slowMs, fitsHz }: Trace): number | undefined {
  return slowMs && slowMs > busyMs && highestRate(slowMs, refreshRates(frame)) !== fitsHz ? slowMs : undefined;
}

/** The time from frame to frame, where the GPU is idle for much of it. */
function idleIntervalMs({ intervalMs, busyMs, occasionalMs }: Trace): number | undefined {
  const worked = busyMs + occasionalMs;
  return intervalMs && intervalMs > Math.max(WAITING.factor * worked, worked + WAITING.ms) ? intervalMs : undefined;
}

function describeWaiting({ frame, busyMs }: Trace, intervalMs: number): string {
  const rates = refreshRates(frame);
  const pace = rates.find((rate) => Math.abs(Math.log((intervalMs * rate) / 1000)) <= Math.log(JITTER));
  const frames = `of GPU work a frame, but a frame takes ${formatMs(intervalMs)}`;
  const waits = `The GPU waits for the other ${formatMs(intervalMs - busyMs)}`;
  return pace
    ? `${frames}, as at ${pace} Hz. ${waits}, most likely for the display. Its own work is ${describeBudget(busyMs, rates)}.`
    : `${frames}: ${describeBudget(intervalMs, rates)}. ${waits}, so look at the CPU, at waits on fences, and at any limit on the frame rate.`;
}

/** What follows the figure. Whatever could make the frame slower than that is said here, and not further down. */
function verdict(trace: Trace): string {
  const { frame, busyMs, fitsHz, preemptMs, mayBeOneEye, transferMs, occasionalMs, source } = trace;
  const rates = refreshRates(frame);
  const budget = describeBudget(busyMs, rates);
  const [averageMs, intervalMs] = [busyMs + occasionalMs, idleIntervalMs(trace)];
  const [late, frames] = [lateMs(trace), trace.frameCount > 1 ? possibleFrames(frame) : 1];
  const hasEyes = frame.some(({ eyeBuffer }) => eyeBuffer);
  return [
    intervalMs && describeWaiting(trace, intervalMs),
    intervalMs && mayBeOneEye && 'If this is one eye of two, all of those times are doubled.',
    !intervalMs &&
      (mayBeOneEye
        ? `a frame, or ${formatMs(2 * busyMs)} if this is one eye of two: ${fitsHz === null ? `either way ${budget}` : `the first is ${budget}, and the second ${describeBudget(2 * busyMs, rates)}`}.`
        : `a frame: ${budget}.`),
    2 * transferMs > busyMs && 'The work is mostly copies.',
    late && `The slow frames take ${formatMs(late)}, ${describeBudget(late, rates)}.`,
    frames > 1 &&
      `It draws both eyes ${frames} times, so it may be ${frames} frames that differ, of ${formatMs(busyMs / frames)} on average.`,
    preemptMs === 0 && "The compositor's share is not shown, and comes on top.",
    highestRate(averageMs, rates) !== fitsHz &&
      `With the work that only some frames have, an average frame takes ${formatMs(averageMs)}, ${describeBudget(averageMs, rates)}.`,
    frame.some(({ missing }) => missing.includes('time')) && 'Some passes have no time, and are not counted.',
    !hasEyes && source !== 'turnip' && 'No eye buffer is in the trace, so this may be only a part of the frame.',
  ]
    .filter(Boolean)
    .join(' ');
}

function timeRows({ frame, workMs, computeMs, preemptMs, busyMs, fitsHz, transferMs }: Trace): string[][] {
  // A direct pass has no binning, so its vertices and its traffic are in its one stage.
  const directMs = sum(frame.filter(isDirect).map((pass) => stageCost(pass, ['Render'])));
  const times: [keyof typeof WORK, number][] = [
    ['render', workMs.fragments - directMs],
    ['untiled', directMs],
    ['binning', workMs.geometry],
    ['moves', workMs.loadsAndStores],
    ['compute', computeMs],
    ['copies', transferMs],
    ['compositor', preemptMs],
    [workMs.other > busyMs / 2 ? 'unshown' : 'other', workMs.other],
  ];
  const parts = times.filter(([, ms]) => ms >= 0.005).sort(([, a], [, b]) => b - a);
  const [largest, remedy]: readonly string[] = WORK[parts[0]?.[0] ?? 'other'];
  return [
    ...labelled('Time', [
      parts.map(([work, ms]) => `${WORK[work][0]} ${formatMs(ms)} (${formatPercent(ms / busyMs)})`).join(', '),
    ]),
    ...labelled('Largest', [fitsHz === null && remedy && `${largest}. ${remedy}`]),
  ];
}

/** Names the stretches that are not judged. */
function describeStretches({ stretch, stretches, stretchCount }: Trace): string | false {
  const describe = ({ number, line, frameCount, passCount, busyMs }: Stretch): string =>
    `${number} (${plural(frameCount, 'frame')} of ${plural(passCount, 'pass', 'passes')}${busyMs > 0 ? ` at ${formatMs(busyMs)}` : ''}, from line ${line})`;
  const [others] = heaviest(
    stretches.filter(({ number }) => number !== stretch),
    MOST_STRETCHES,
    ({ frameCount, busyMs }) => frameCount * busyMs,
  );
  const rest = stretchCount - 1 - others.length;
  return (
    others.length > 0 &&
    `This is stretch ${stretch} of ${stretchCount} whose frames differ. --stretch N judges another: ${listed([...others.map(describe), ...(rest > 0 ? [`${rest} more`] : [])], 'or')}.`
  );
}

export function describeImpossible({ impossibleTimes }: Trace): string | false {
  return (
    impossibleTimes > 0 &&
    `${plural(impossibleTimes, 'time runs', 'times run')} backwards or for over ${LONGEST_MS / 1000} s, and cannot be true`
  );
}

export function traceHeadline(trace: Trace): Headline {
  const { frame, frameCount, busyMs, fitsHz, mayBeOneEye, preemptMs, spreadMs, source } = trace;
  const passes = plural(frame.length, 'pass', 'passes');
  const eyes =
    mayBeOneEye && frameCount > 1 ? `, or perhaps ${Math.floor(frameCount / 2)} of two eyes drawn in turn` : '';
  const spread = spreadMs ? ` Their times spread over ${formatMs(spreadMs)}.` : '';
  const found =
    frameCount > 1
      ? `${frameCount} frames of ${passes}${eyes}.${spread}`
      : `Nothing repeats, so it is taken as one frame of ${passes}.`;
  const impossible = describeImpossible(trace);
  const rows = [
    [source === 'turnip' ? "Turnip's trace" : 'Trace', found],
    ...labelled('Stretches', [describeStretches(trace)]),
    ...labelled('Not used', [impossible && `${impossible}.`]),
    ['Device', describeDevice(trace)],
  ];
  if (!isTimed(frame)) {
    const words = `are in this trace${source === 'turnip' ? ', as when no GPU runs' : ''}, so it cannot say whether the frame is within budget. What follows rests on sizes, formats and bins alone.`;
    return { figure: impossible ? 'No usable times' : 'No times', words, rows };
  }
  // Without the compositor's share, with an eye in doubt or with late frames, it is not known to fit.
  const intervalMs = (idleIntervalMs(trace) ?? 0) / JITTER;
  const isLate = fitsHz === null || highestRate(intervalMs, refreshRates(frame)) === null;
  const tone = isLate ? 'bad' : preemptMs > 0 && !mayBeOneEye && !lateMs(trace) ? 'good' : undefined;
  return {
    figure: formatMs(busyMs),
    words: verdict(trace),
    ...(tone && { tone }),
    rows: [...timeRows(trace), ...rows],
  };
}
