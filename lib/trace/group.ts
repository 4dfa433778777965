// The executions of one surface, summed up.
import { sum } from '../base/numbers.js';
import { type Grid, tileGrid } from '../model/grid.js';
import type { Execution, SurfaceShape } from './surface-line.js';

export interface MeasuredSurface extends SurfaceShape {
  executions: number;
  /** As printed. */
  medianMs: number;
  /** Less `Preempt`, which is the compositor's time. */
  medianAppMs: number;
  /** Null for a direct surface. */
  grid: Grid | null;
  /** Whether fewer bins were rendered than exist. */
  foveated: boolean;
  /** The median of each stage, over the executions that have it. */
  stages: Record<string, number>;
  /** Loads, and a depth store on what looks like an eye buffer: their names, and the median of their sum. */
  needless: { stages: string[]; medianMs: number };
}

const MAX_STAGES = 64;
/** Every headset's eye buffer is larger than this on both axes, until it is scaled far down. */
const SMALLEST_EYE_BUFFER = 1000;

/** Times are printed to a microsecond at most, so a count for each one stays small however long the trace is. */
class Tally {
  readonly #counts = new Map<number, number>();

  add(ms: number): void {
    const microseconds = Math.round(ms * 1000);
    this.#counts.set(microseconds, (this.#counts.get(microseconds) ?? 0) + 1);
  }

  /** 0 for no values. */
  median(): number {
    const sorted = [...this.#counts].sort(([a], [b]) => a - b);
    const middle = (sum([...this.#counts.values()]) - 1) / 2;
    const at = (rank: number): number => {
      let passed = 0;
      for (const [value, count] of sorted) {
        passed += count;
        if (passed > rank) return value;
      }
      return 0;
    };
    return (at(Math.floor(middle)) + at(Math.ceil(middle))) / 2000;
  }
}

function looksNeedless(stage: string, { width, height, colorBits, samples }: SurfaceShape): boolean {
  // A surface with no colour is a shadow map or the like, whose depth is its result.
  const isEyeBuffer = colorBits > 0 && (samples > 1 || Math.min(width, height) >= SMALLEST_EYE_BUFFER);
  return stage.startsWith('Load') || (isEyeBuffer && /^Store(Depth|Stencil)/.test(stage));
}

export class Group {
  readonly #shape: SurfaceShape;
  readonly #total = new Tally();
  readonly #app = new Tally();
  readonly #needless = new Tally();
  readonly #stages = new Map<string, Tally>();
  #executions = 0;
  #foveated = false;

  constructor(shape: SurfaceShape) {
    this.#shape = shape;
  }

  add({ ms, rendered, stages }: Execution): void {
    this.#executions++;
    this.#foveated ||= this.#shape.tileSize !== null && (rendered ?? Infinity) < this.#shape.bins;
    this.#total.add(ms);
    this.#app.add(Math.max(0, ms - (stages?.get('Preempt') ?? 0)));
    if (!stages) return;
    let needless = 0;
    for (const [name, time] of stages) {
      if (!this.#stages.has(name) && this.#stages.size < MAX_STAGES) this.#stages.set(name, new Tally());
      this.#stages.get(name)?.add(time);
      if (looksNeedless(name, this.#shape)) needless += time;
    }
    this.#needless.add(needless);
  }

  summary(): MeasuredSurface {
    const shape = this.#shape;
    const { tileSize } = shape;
    return {
      ...shape,
      executions: this.#executions,
      medianMs: this.#total.median(),
      medianAppMs: this.#app.median(),
      grid: tileSize && tileGrid(shape, { tileSize }),
      foveated: this.#foveated,
      stages: Object.fromEntries([...this.#stages].map(([name, tally]) => [name, tally.median()])),
      needless: {
        stages: [...this.#stages.keys()].filter((name) => looksNeedless(name, shape)),
        medianMs: this.#needless.median(),
      },
    };
  }
}
