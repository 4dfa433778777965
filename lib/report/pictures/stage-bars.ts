// A traced frame along a time axis: a bar for each pass, divided into its stages, against the budget of each rate.
import { Markup, markup } from '../../base/markup.js';
import { sum } from '../../base/numbers.js';
import { formatMs } from '../../base/words.js';
import type { ComparedTrace } from '../../baseline/traces.js';
import { stageCost } from '../../trace/surfaces/measurements.js';
import type { FrameSurface, Trace } from '../../trace/trace.js';
import { refreshRates } from '../../trace/verdict.js';
import { heaviest } from '../text/folding.js';
import { describeTarget } from '../text/trace-passes.js';
import { ticks } from './svg.js';

/** So many passes get a bar of their own. Each run of the others shares one. */
const MAX_BARS = 20;
/** The compositor's time, which is no part of the app's pass. */
const PREEMPT = 'Preempt';

/** In the order that a tile goes through them. Each has a pattern or a shade of its own, so colour is not needed. */
const GROUPS = [
  { kind: 'binning', label: 'Binning', stages: /^Binning/ },
  { kind: 'load', label: 'Loads', stages: /^Load/ },
  { kind: 'render', label: 'Rendering', stages: /^Render/ },
  { kind: 'store', label: 'Stores', stages: /^Store/ },
  { kind: 'compute', label: 'Compute', stages: /^Compute$/ },
  { kind: 'copy', label: 'Copies', stages: /^Copies$/ },
  { kind: 'preempt', label: 'Compositor', stages: /^Preempt$/ },
  { kind: 'other', label: 'Other', stages: /^/ },
];

const STYLE = new Markup(`<style>
.bars{display:grid;grid-template-columns:fit-content(40%) max-content minmax(0,1fr);column-gap:12px;font-size:13px;padding-right:18px}
.bars>span{align-self:center}.bars .ms{text-align:right;color:var(--soft);white-space:nowrap}.bars .tag{margin-left:3px}
.track{grid-column:3;display:flex;align-items:center;min-height:26px;border-top:1px solid var(--rule)}.track i{flex:none;height:18px;min-width:1px}
.marks{grid-column:3;position:relative;pointer-events:none}.scale{height:20px}.limits{height:38px}
.marks b{position:absolute;top:0;bottom:0;font-weight:400;color:var(--soft);white-space:nowrap}.scale b,.limits b{transform:translateX(-50%)}
.lines b{border-left:1px solid var(--rule)}.lines .budget{border-left:2px dashed var(--ink);z-index:1}.lines .before{border-left:2px dotted var(--good);z-index:1}
.limits .budget{top:19px;color:var(--ink);font-weight:600}.limits .before{color:var(--good);font-weight:600}.track i{position:relative}
.legend i{display:inline-block;width:24px;height:14px;vertical-align:-2px;margin-right:4px}
i.binning{background:var(--soft)}i.render{background:var(--deep)}i.store{background:var(--mark)}i.other{background:var(--rule)}i.compute{background:var(--good)}
i.copy{background:repeating-linear-gradient(90deg,var(--deep) 0 2px,var(--rule) 2px 5px)}
i.load{background:repeating-linear-gradient(45deg,var(--mark) 0 3px,var(--warm) 3px 6px)}i.preempt{background:repeating-linear-gradient(-45deg,var(--soft) 0 2px,var(--rule) 2px 5px)}
@media (max-width:600px){.bars{column-gap:6px;font-size:11px}.bars .unit{display:none}}
</style>`);

interface Segment {
  name: string;
  ms: number;
}

interface Bar {
  label: string;
  segments: Segment[];
  /** Positions in the trace's surfaces. */
  surfaces: number[];
}

const groupOf = ({ name }: Segment): number => GROUPS.findIndex(({ stages }) => stages.test(name));
const lengthOf = (segments: Segment[]): number => sum(segments.map(({ ms }) => ms));

/** Time that no printed stage accounts for comes last, so that a bar is as long as its passes. */
function segmentsOf(passes: FrameSurface[]): Segment[] {
  const stages = [...new Set(passes.flatMap((pass) => Object.keys(pass.stages)))]
    .filter((name) => name !== PREEMPT)
    .map((name) => ({ name, ms: sum(passes.map((pass) => stageCost(pass, [name]))) }));
  const rest = { name: 'In no stage', ms: sum(passes.map(({ medianAppMs }) => medianAppMs)) - lengthOf(stages) };
  return [...stages, rest].filter(({ ms }) => ms > 0.0005).sort((a, b) => groupOf(a) - groupOf(b));
}

/** Compute work, copies and the compositor come at no fixed place in a frame, so they are drawn after the passes. */
function barsOf({ frame, computeMs, transferMs, preemptMs }: Trace): Bar[] {
  const own = new Set(heaviest(frame, MAX_BARS, ({ medianAppMs }) => medianAppMs)[0]);
  const starts = frame.flatMap((pass, at) =>
    at === 0 || own.has(pass) || own.has(frame[at - 1] as FrameSurface) ? [at] : [],
  );
  const passes = starts.map((start, index): Bar => {
    const run = frame.slice(start, starts[index + 1]);
    const label =
      run.length > 1
        ? `${start + 1} to ${start + run.length}`
        : `${start + 1}. ${describeTarget(run[0] as FrameSurface)}`;
    return { label, segments: segmentsOf(run), surfaces: run.map(({ surface }) => surface) };
  });
  const others = [
    { label: 'Compute', segments: [{ name: 'Compute', ms: computeMs }], surfaces: [] },
    { label: 'Copies', segments: [{ name: 'Copies', ms: transferMs }], surfaces: [] },
    { label: 'Compositor', segments: [{ name: PREEMPT, ms: preemptMs }], surfaces: [] },
  ];
  return [...passes, ...others.filter(({ segments }) => lengthOf(segments) > 0)];
}

/** Absent where the trace has no times. `tagsOf` gives the marks of a surface's findings. */
export function stageBars(trace: Trace | ComparedTrace, tagsOf: (surface: number) => Markup[]): Markup | undefined {
  if (!(trace.frameMs > 0)) return undefined;
  const bars = barsOf(trace);
  const before = 'baseline' in trace ? trace.baseline.busyMs : 0;
  const rates = refreshRates(trace.frame);
  const scale = ticks(
    Math.max(lengthOf(bars.flatMap(({ segments }) => segments)), before, 1000 / (rates[0] as number)),
    1,
  );
  const span = scale.at(-1) as number;
  const percent = (ms: number): string => `${((100 * ms) / span).toFixed(2)}%`;
  // On a long axis the budgets lie too close together to label.
  const budgets = span > 40 ? rates.slice(0, 1) : rates;
  const limits = (labelled: boolean): unknown[] => [
    budgets.map(
      (rate) =>
        markup`<b class="budget" style="left:${percent(1000 / rate)}">${labelled && markup`${rate}<span class="unit"> Hz</span>`}</b>`,
    ),
    before > 0 && markup`<b class="before" style="left:${percent(before)}">${labelled && 'Baseline'}</b>`,
  ];
  let elapsed = 0;
  const rows = bars.map(({ label, segments, surfaces }, index) => {
    const words = segments.map(({ name, ms }) => `${name} ${formatMs(ms)}`);
    const parts = segments.map(
      (segment, at) =>
        markup`<i class="${GROUPS[groupOf(segment)]?.kind}" style="width:${percent(segment.ms)}${at === 0 && `;margin-left:${percent(elapsed)}`}" title="${words[at]}"></i>`,
    );
    elapsed += lengthOf(segments);
    const row = `grid-row:${index + 2}`;
    return markup`<span style="${row}">${label}${surfaces.map(tagsOf)}</span><span class="ms" style="${row}">${formatMs(lengthOf(segments))}</span><div class="track" style="${row}" role="img" aria-label="${words.join(', ')}">${parts}</div>\n`;
  });
  const used = new Set(bars.flatMap(({ segments }) => segments.map(groupOf)));
  const legend = GROUPS.filter((_, group) => used.has(group));
  return markup`${STYLE}<div class="bars"><div class="marks limits" style="grid-row:1">${limits(true)}</div>
<div class="marks lines" style="grid-row:2/${bars.length + 2}">${scale.map((ms) => markup`<b style="left:${percent(ms)}"></b>`)}${limits(false)}</div>
${rows}<div class="marks scale" style="grid-row:${bars.length + 2}">${scale.map((ms) => markup`<b style="left:${percent(ms)}">${ms}${ms === span && ' ms'}</b>`)}</div></div>
<p class="key legend">${legend.map(({ kind, label }) => markup`<span><i class="${kind}"></i>${label}</span>`)}<span>A dashed line is the budget of a refresh rate.</span></p>\n`;
}
