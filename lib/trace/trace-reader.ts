import { closedError } from '../base/closable.js';
import { invalid, TileKitError } from '../base/tilekit-error.js';
import { integer, numberIn, optional, record, show } from '../base/validate.js';
import { type DeviceChoice, resolveDevice } from '../model/profiles/device.js';
import type { SuggestOptions } from '../model/sizes/resolutions.js';
import type { ExplainOptions } from './explain/explain.js';
import { StretchFinder } from './frames/stretch-finder.js';
import { Lines } from './sources/lines.js';
import { problemAt } from './sources/problems.js';
import { HOW_TO_RECORD, recogniseTrace } from './sources/recognise.js';
import type { TraceSink } from './sources/source.js';
import { SurfaceLines } from './sources/surface-lines.js';
import { TurnipEvents } from './sources/turnip-events.js';
import { TurnipPasses } from './sources/turnip-passes.js';
import { isPossible } from './surfaces/shape.js';
import { analyse, type Trace } from './trace.js';

export interface TraceOptions extends SuggestOptions {
  /** The device that the trace came from. Default: the built-in profile that explains it best. */
  device?: DeviceChoice;
  /** The number of the stretch to judge. Default: the one in which the GPU worked longest. */
  stretch?: number;
}

const OPTIONS = ['device', 'aspectTolerance', 'align', 'stretch'];
const MAX_PROBLEMS = 100;

/** Enough of a file to tell what else it is. */
const HEAD_BYTES = 4096;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colour codes begin with ESC
const COLOUR_CODE = /\x1b\[[\d;]*m/g;
/** A log may hold anything before the line that shows what it is. */
const LINES_TO_RECOGNISE = 2000;

/** Reads the trace of ovrgpuprofiler or of Turnip in pieces of any size, and keeps nothing of the lines that it skips. */
export class TraceReader {
  readonly #options: ExplainOptions;
  readonly #stretch: number | undefined;
  readonly #passes = new StretchFinder(() => this.#turnipEvents.presents);
  readonly #sink: TraceSink = {
    pass: (execution) => {
      if (execution.impossible) this.#impossibleTimes++;
      this.#passes.add(execution);
    },
    compute: (ms) => this.#passes.addCompute(this.#usable(ms)),
    transfer: (kind, ms) => this.#passes.addTransfer(kind, this.#usable(ms)),
    problem: (line, kind) => {
      if (this.#problemCount++ < MAX_PROBLEMS) this.#problems.push(problemAt(line, kind));
    },
  };
  readonly #lines = new Lines((text, number, ended) => this.#read(text, number, ended));
  readonly #surfaceLines = new SurfaceLines(this.#sink);
  readonly #turnipPasses = new TurnipPasses(this.#sink);
  readonly #turnipEvents: TurnipEvents = new TurnipEvents((event) => this.#turnipPasses.add(event));
  readonly #problems: Trace['problems'] = [];
  #problemCount = 0;
  #impossibleTimes = 0;
  readonly #head: number[] = [];
  /** What to say if the file turns out to hold no pass. */
  #otherFile: string | undefined;
  #finished = false;

  constructor(options: TraceOptions = {}) {
    const { device, aspectTolerance, align, stretch } = record(options, 'The options', OPTIONS);
    this.#stretch = optional(stretch, 'stretch', (value, what) => integer(value, what, 1));
    this.#options = {
      device: optional(device, 'device', resolveDevice),
      aspectTolerance: optional(aspectTolerance, 'aspectTolerance', (value, what) => numberIn(value, what, 0, 0.5)),
      align: optional(align, 'align', (value, what) => integer(value, what, 1)),
    };
  }

  /** Takes text, or bytes in UTF-8 or UTF-16, which may be gzipped. */
  push(chunk: string | Uint8Array): this {
    if (this.#finished) throw closedError('The trace reader');
    if (typeof chunk !== 'string' && !(chunk instanceof Uint8Array))
      throw invalid(`A trace is text or bytes, not ${show(chunk)}.`);
    if (typeof chunk !== 'string' && chunk.length > 0)
      this.#head.push(...chunk.subarray(0, HEAD_BYTES - this.#head.length));
    this.#lines.push(chunk);
    return this;
  }

  finish(): Trace {
    if (!this.#finished) {
      this.#finished = true;
      this.#lines.finish();
      this.#surfaceLines.finish();
      this.#turnipEvents.finish();
      this.#turnipPasses.finish();
    }
    if (this.#passes.isEmpty) throw this.#refusal();
    return {
      ...analyse(this.#passes.finish(), this.#stretch, this.#options),
      stretchCount: this.#passes.count,
      impossibleTimes: this.#impossibleTimes,
      problems: [...this.#problems].sort((a, b) => a.line - b.line),
      problemCount: this.#problemCount,
    };
  }

  #usable(ms: number): number {
    if (isPossible(ms)) return ms;
    this.#impossibleTimes++;
    return 0;
  }

  #read(printed: string, line: number, ended: boolean): void {
    const text = printed.replace(COLOUR_CODE, '');
    const isTurnip = this.#turnipEvents.found;
    if (isTurnip || this.#passes.isEmpty) this.#turnipEvents.read(text, line);
    if (!isTurnip) this.#surfaceLines.read(text, line, ended);
    if (line <= LINES_TO_RECOGNISE && this.#passes.isEmpty) this.#otherFile ??= otherFile(text);
  }

  #refusal(): TileKitError {
    const [first] = this.#problems;
    const howTo = this.#turnipEvents.found
      ? 'Let the app draw and exit, since the driver writes the end of the file then, and leave render_pass in TU_GPU_TRACEPOINT.'
      : `${HOW_TO_RECORD.quest} ${HOW_TO_RECORD.turnip}`;
    if (first)
      return new TileKitError(
        'INVALID_FILE',
        `No surface could be read. Line ${first.line}: ${first.message} ${howTo}`,
        { line: first.line },
      );
    const what = this.#turnipEvents.found
      ? 'This trace of a Mesa driver holds no render pass of Turnip.'
      : 'This holds no surfaces, so it is not a render stage trace.';
    return new TileKitError(
      'INVALID_FILE',
      otherFile(Uint8Array.from(this.#head)) ?? this.#otherFile ?? `${what} ${howTo}`,
    );
  }
}

function otherFile(head: Uint8Array | string): string | undefined {
  const found = recogniseTrace(head);
  return found?.kind === 'other' ? found.message : undefined;
}

/** One line with no columns, that is an example's name or has an ending. */
const PATH = /^(?=[^|{,\n]{1,4096}$)(example:|.*\.[a-z]\w*$)/i;

/** Reads a whole trace that is already in memory. */
export function parseTrace(source: string | Uint8Array, options: TraceOptions = {}): Trace {
  if (typeof source === 'string' && PATH.test(source))
    throw new TileKitError('INVALID_FILE', `${show(source)} is a path, and this takes a trace's text or bytes.`);
  return new TraceReader(options).push(source).finish();
}
