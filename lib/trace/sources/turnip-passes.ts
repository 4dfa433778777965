// Turnip's events, gathered into passes with the stages that ovrgpuprofiler would print. Mesa's tu_tracepoints.py
// defines them. Versions differ in their parameters, so only a pass's size is required.
import { sum } from '../../base/numbers.js';
import { untiledBy } from '../../model/rules/turnip/untiled.js';
import { type Column, type Execution, isEdge, isPossible, type SurfaceShape } from '../surfaces/shape.js';
import type { TraceSink } from './source.js';
import type { TurnipEvent } from './turnip-events.js';

const TRANSFER = /^(blit|copy_|clear_|resolve_|fill_|update_|slow_clear)/;
const ATTACHMENT_WORK = /^(generic_clear|gmem_clear|sysmem_clear|gmem_load|gmem_store|sysmem_resolve)$/;
const DEPTH_FORMAT = /^(z\d|s8|x\d+_?s8)/;
const NS_IN_MS = 1e6;
const ROUNDING_MS = 0.001;
/** More kinds of event or format than any driver has, so that a damaged file cannot fill memory. */
const MAX_KINDS = 64;

interface OpenPass {
  start: TurnipEvent;
  /** Mesa's names of the formats that it clears, loads, stores or resolves. */
  formats: Set<string>;
  stages: Map<string, number>;
  /** How often each kind of range has begun. */
  counts: Map<string, number>;
  /** The stamps of its first run of draws. */
  firstDraws?: [number, number];
}

/** A stamp of 0 was never written: no GPU ran, or the event was skipped. */
const elapsedMs = (start: TurnipEvent, end: TurnipEvent): number =>
  start.ns > 0 && end.ns > 0 ? (end.ns - start.ns) / NS_IN_MS : 0;

/** A pass's draws lie within it, which stamps of garbage seldom do even where its own two are in order. */
function timeOf({ start, firstDraws = [0, 0] }: OpenPass, end: TurnipEvent): Pick<Execution, 'ms' | 'impossible'> {
  const stamps = [start.ns, ...firstDraws, end.ns].filter((ns) => ns > 0);
  const ms = elapsedMs(start, end);
  const impossible = !isPossible(ms) || stamps.some((ns, index) => ns < (stamps[index - 1] ?? 0));
  return { ms: impossible || ms === 0 ? undefined : ms, impossible };
}

function count(event: TurnipEvent, key: string): number | undefined {
  const value = event.param(key);
  return value && /^\d{1,9}$/.test(value) ? Number(value) : undefined;
}

/** The bits of the channels that `letters` name, in a format such as `r10g10b10a2_unorm` or `z24_unorm_s8_uint`. */
function bitsOf(format: string | undefined, letters: string): number {
  return sum([...(format ?? '').matchAll(new RegExp(`[${letters}](\\d{1,2})`, 'g'))].map(([, bits]) => Number(bits)));
}

function shapeOf({ start, formats, counts }: OpenPass, end: TurnipEvent): SurfaceShape | undefined {
  const [width = 0, height = 0, across = 0, down = 0] = ['width', 'height', 'binWidth', 'binHeight'].map((key) =>
    count(start, key),
  );
  if (!isEdge(width) || !isEdge(height)) return undefined;
  const direct = (end.param('tiledRender') ?? `${!counts.has('draw_ib_sysmem')}`) === 'false';
  const tileSize = !direct && isEdge(across) && isEdge(down) ? { width: across, height: down } : null;
  const binned = counts.has('binning_ib') || counts.has('concurrent_binning_ib');
  const color = [...formats].find((format) => !DEPTH_FORMAT.test(format));
  const depth = [...formats].find((format) => format.startsWith('z'));
  const samples = count(start, 'maxSamples');
  // A format shows only where something is done with it. `ubwc` has a letter for each colour, and then a bar for depth.
  const known: Partial<Record<Column, unknown>> = {
    color: color || /^(\||$)/.test(start.param('ubwc') ?? '?'),
    depth: depth || start.param('hasDepth') === 'false',
    samples,
    bins: direct || tileSize,
  };
  const untiledReason = direct ? (end.param('forceRenderModeReason') ?? end.param('tilingDisableReason')) : undefined;
  const [lrzReason, lrzWriteReason] = [end.param('lrzDisableReason'), end.param('lrzWriteDisableReason')];
  return {
    width,
    height,
    colorBits: bitsOf(color, 'rgbaxe'),
    depthBits: bitsOf(depth, 'z'),
    stencilBits: known.depth ? bitsOf(depth, 's') : null,
    samples: samples ?? 0,
    mode: direct ? 'Direct' : binned ? 'HwBinning' : counts.has('draw_ib_gmem') ? 'SwBinning' : null,
    tileSize,
    bins: direct ? 1 : (count(start, 'numberOfBins') ?? 0),
    missing: Object.entries(known).flatMap(([column, found]) => (found ? [] : [column as Column])),
    ...(untiledReason && { untiledReason }),
    ...(untiledReason !== undefined && { untiledBy: untiledBy(untiledReason) }),
    ...(lrzReason && { lrzReason }),
    ...(lrzWriteReason && { lrzWriteReason }),
    turnip: {
      attachments: count(start, 'attachment_count') ?? count(start, 'MRTs') ?? null,
      clearedBytes: count(start, 'clearCPP') ?? null,
      loadedBytes: count(start, 'loadCPP') ?? null,
      storedBytes: count(start, 'storeCPP') ?? null,
    },
  };
}

export class TurnipPasses {
  readonly #sink: TraceSink;
  /** The start of each kind of range that has not ended. No kind that is timed holds itself. */
  readonly #ranges = new Map<string, TurnipEvent>();
  #pass: OpenPass | undefined;
  /** The end of a pass, until a later event shows that it is not cut off; and the end before that one. */
  #end: TurnipEvent | undefined;
  #lastEnd: TurnipEvent | undefined;

  constructor(sink: TraceSink) {
    this.#sink = sink;
  }

  add(event: TurnipEvent): void {
    if (this.#end) this.#endPass(this.#end);
    const [, edge, kind] = /^(start|end)_(\w+)$/.exec(event.name) ?? [];
    if (!kind) return;
    if (kind !== 'render_pass') edge === 'start' ? this.#beginRange(kind, event) : this.#endRange(kind, event);
    else if (edge === 'start') this.#beginPass(event);
    else this.#end = event;
  }

  finish(): void {
    if (this.#end && this.#end.size() >= (this.#lastEnd?.size() ?? 0)) this.#endPass(this.#end);
    if (this.#pass) this.#sink.problem(this.#pass.start.line, 'no-end');
    [this.#pass, this.#end] = [undefined, undefined];
  }

  #beginPass(start: TurnipEvent): void {
    this.finish();
    this.#ranges.clear();
    this.#pass = { start, formats: new Set(), stages: new Map(), counts: new Map() };
  }

  #beginRange(kind: string, event: TurnipEvent): void {
    if (this.#ranges.size >= MAX_KINDS) this.#ranges.clear();
    this.#ranges.set(kind, event);
    const pass = this.#pass;
    if (pass && /^(concurrent_)?binning_ib$|^draw_ib_(gmem|sysmem)$/.test(kind))
      pass.counts.set(kind, (pass.counts.get(kind) ?? 0) + 1);
    const format = pass && ATTACHMENT_WORK.test(kind) && event.param('format');
    if (format && pass.formats.size < MAX_KINDS) pass.formats.add(format.toLowerCase());
  }

  #endRange(kind: string, event: TurnipEvent): void {
    const start = this.#ranges.get(kind);
    if (!start) return;
    this.#ranges.delete(kind);
    const ms = elapsedMs(start, event);
    if (this.#pass && kind.startsWith('draw_ib')) this.#pass.firstDraws ??= [start.ns, event.ns];
    if (this.#pass) this.#addStage(this.#pass, kind, start, Math.max(0, ms));
    else if (kind.startsWith('compute')) this.#sink.compute(ms);
    else if (TRANSFER.test(kind) && ![...this.#ranges.keys()].some((outer) => TRANSFER.test(outer)))
      this.#sink.transfer(kind, ms);
  }

  /** Concurrent binning runs beside earlier work, and so takes none of its own pass's time. */
  #addStage({ stages }: OpenPass, kind: string, start: TurnipEvent, ms: number): void {
    const add = (name: string, time: number): unknown => stages.set(name, (stages.get(name) ?? 0) + time);
    if (kind === 'binning_ib') add('Binning', ms);
    if (kind.startsWith('draw_ib')) add('Render', ms);
    if (kind !== 'gmem_load' && kind !== 'gmem_store') return;
    // After binning, the driver lists one tile's events once more, outside any tile.
    const inTile = this.#ranges.has('draw_ib_gmem');
    const aspect = DEPTH_FORMAT.test(start.param('format')?.toLowerCase() ?? '') ? 'DepthStencil' : 'Color';
    add(`${kind === 'gmem_load' ? 'Load' : 'Store'}${aspect}`, inTile ? ms : 0);
    if (inTile) add('Render', -ms);
  }

  #endPass(end: TurnipEvent): void {
    const pass = this.#pass;
    [this.#pass, this.#end, this.#lastEnd] = [undefined, undefined, end];
    // A trace that was cut may begin in the middle of a pass.
    if (!pass) return;
    const { start, stages, counts } = pass;
    const shape = shapeOf(pass, end);
    if (!shape) {
      this.#sink.problem(start.line, 'size');
      return;
    }
    if (stages.has('Render')) stages.set('Render', Math.max(0, stages.get('Render') ?? 0));
    const { ms, impossible } = timeOf(pass, end);
    for (const [name, time] of stages) if (ms === undefined || time > ms + ROUNDING_MS) stages.set(name, Number.NaN);
    this.#sink.pass({
      line: start.line,
      shape,
      shapeKey: JSON.stringify(shape),
      // Under a density map the driver merges bins, and draws each merged bin once.
      rendered: shape.tileSize ? counts.get('draw_ib_gmem') : undefined,
      ms,
      impossible,
      clockMs: ms === undefined ? undefined : start.ns / NS_IN_MS,
      stages: stages.size > 0 ? stages : undefined,
      cutOff: false,
      draws: count(end, 'drawCount'),
      lrzOffAtDraw:
        (shape.lrzReason ?? shape.lrzWriteReason) === undefined
          ? undefined
          : count(end, shape.lrzReason ? 'lrzDisabledAtDraw' : 'lrzWriteDisabledAtDraw'),
      // Before Mesa 24.2, which also brought `tiledRender`, a mark follows every submit.
      frame: end.param('tiledRender') === undefined ? undefined : start.frame,
    });
  }
}
