import { closedError } from '../base/closable.js';
import { invalid, TileKitError } from '../base/errors.js';
import { numberIn, optional, record, show } from '../base/validate.js';
import { type DeviceChoice, resolveDevice, type TileDevice } from '../model/device.js';
import { explainSurfaces, type Surface } from './explain.js';
import { Group } from './group.js';
import { Lines } from './lines.js';
import { readSurfaceLine } from './surface-line.js';

export interface TraceOptions {
  /** The device that the trace came from. Default: every built-in profile is tried. */
  device?: DeviceChoice;
  aspectTolerance?: number;
}

export interface Trace {
  /** In the order that they first appear. */
  surfaces: Surface[];
  /** The first hundred lines that start like a surface and could not be read in full. */
  problems: { line: number; message: string }[];
  problemCount: number;
}

const MAX_PROBLEMS = 100;
const MAX_SURFACES = 4096;

const HOW_TO_RECORD =
  'To record one, run `adb shell ovrgpuprofiler -e`, restart the app, and then run `adb shell ovrgpuprofiler -t > trace.txt`.';

/** Reads ovrgpuprofiler output in pieces of any size, and keeps nothing of the lines that it skips. */
export class TraceReader {
  readonly #device: TileDevice | undefined;
  readonly #aspectTolerance: number | undefined;
  readonly #lines = new Lines((text, number, ended) => this.#read(text, number, ended));
  readonly #groups = new Map<string, Group>();
  readonly #problems: Trace['problems'] = [];
  #problemCount = 0;
  #finished = false;

  constructor(options: TraceOptions = {}) {
    const given = record(options, 'The options', ['device', 'aspectTolerance']);
    this.#device = optional(given.device, 'device', resolveDevice);
    this.#aspectTolerance = optional(given.aspectTolerance, 'aspectTolerance', (value, what) =>
      numberIn(value, what, 0, 0.5),
    );
  }

  /** Takes text, or bytes in UTF-8 or UTF-16. */
  push(chunk: string | Uint8Array): this {
    if (this.#finished) throw closedError('The trace reader');
    if (typeof chunk !== 'string' && !(chunk instanceof Uint8Array))
      throw invalid(`A trace is text or bytes, not ${show(chunk)}.`);
    this.#lines.push(chunk);
    return this;
  }

  finish(): Trace {
    if (!this.#finished) this.#lines.finish();
    this.#finished = true;
    const [first] = this.#problems;
    if (this.#groups.size === 0) {
      const message = first
        ? `No surface could be read. Line ${first.line}: ${first.message}`
        : 'This holds no surfaces, so it is not a render stage trace.';
      throw new TileKitError('INVALID_FILE', `${message} ${HOW_TO_RECORD}`, first && { line: first.line });
    }
    const measured = [...this.#groups.values()].map((group) => group.summary());
    return {
      surfaces: explainSurfaces(measured, this.#device, this.#aspectTolerance),
      problems: [...this.#problems],
      problemCount: this.#problemCount,
    };
  }

  #report(line: number, message: string): void {
    if (this.#problemCount++ < MAX_PROBLEMS) this.#problems.push({ line, message });
  }

  #read(text: string, line: number, ended: boolean): void {
    const execution = readSurfaceLine(text, ended);
    if (execution === undefined) return;
    if (typeof execution === 'string') {
      this.#report(
        line,
        ended
          ? `The surface's ${execution} cannot be read, so it is left out.`
          : `The last line is cut off at its ${execution}, so it is left out.`,
      );
      return;
    }
    if (!ended && !execution.stages)
      this.#report(line, 'The last line is cut off. Its time is counted, and its stages are not.');
    const key = JSON.stringify(execution.shape);
    const group = this.#groups.get(key) ?? new Group(execution.shape);
    group.add(execution);
    if (this.#groups.set(key, group).size > MAX_SURFACES) {
      throw new TileKitError(
        'LIMIT_EXCEEDED',
        `By line ${line} the trace has more than the limit of ${MAX_SURFACES} different surfaces.`,
        { line },
      );
    }
  }
}

/** Reads a whole trace that is already in memory. */
export function parseTrace(source: string | Uint8Array, options: TraceOptions = {}): Trace {
  return new TraceReader(options).push(source).finish();
}
