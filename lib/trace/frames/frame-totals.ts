// The time of each whole frame and of its other work, and the time from one frame to the next.
import { type Execution, isPossible, transferMsOf } from '../surfaces/shape.js';
import { Tally } from '../surfaces/tally.js';

interface Times {
  passes: number;
  compute: number;
  transfer: number;
}

const noTimes = (): Times => ({ passes: 0, compute: 0, transfer: 0 });

export class FrameTotals {
  /** The frames that hold at least half of the usual passes. */
  count = 0;
  readonly whole = new Tally();
  readonly compute = new Tally();
  readonly transfer = new Tally();
  readonly intervals = new Tally();
  #mark: number | undefined;
  /** When the last two frames began, the later first. */
  #clocks: number[] = [];
  #passes = 0;
  /** Whether a pass of the open frame has a time that cannot be true. */
  #spoiled = false;
  #starts = 0;
  #open = noTimes();
  /** The work since the last pass of the frame. */
  #before = noTimes();
  /** The first frame, without the work before it. That may be cut off, or be the app's start, so the second's is taken. */
  #first: Times | undefined;

  /** For a pass that is not of the frame. */
  skip({ before }: Execution): void {
    this.#before.compute += before?.computeMs ?? 0;
    this.#before.transfer += transferMsOf(before);
  }

  /** `start` is the driver's mark of the frame, or else whether this pass begins one. A whole frame has `length` passes. */
  add(execution: Execution, start: number | boolean | undefined, length: number): void {
    this.skip(execution);
    if (typeof start === 'number' ? start !== this.#mark : start) this.#begin(length, execution.clockMs);
    if (typeof start === 'number') this.#mark = start;
    this.#open.passes += execution.ms ?? 0;
    this.#open.compute += this.#before.compute;
    this.#open.transfer += this.#before.transfer;
    this.#before = noTimes();
    if (++this.#passes === Math.ceil(length / 2)) this.count++;
    this.#spoiled ||= execution.impossible;
    if (this.#passes !== length || this.#spoiled) return;
    if (this.#starts === 1) this.#first = { ...this.#open };
    else this.#tally(this.#open, noTimes());
  }

  /** What comes next does not follow on from what came last. */
  interrupt(): void {
    [this.#starts, this.#passes, this.#first, this.#clocks] = [0, 0, undefined, []];
  }

  #begin(length: number, clockMs: number = Number.NaN): void {
    // The first frame may have lost its first passes, and one that is not counted is of another sort.
    if ((this.#starts === 1 && !this.#first) || 2 * this.#passes < length) this.#clocks = [];
    // Two frames are taken together, since each may be one eye, and eyes come in pairs.
    const interval = (clockMs - (this.#clocks.at(-1) ?? Number.NaN)) / this.#clocks.length;
    this.#clocks = [clockMs, ...this.#clocks.slice(0, 1)];
    if (interval > 0 && isPossible(interval)) this.intervals.add(interval);
    if (++this.#starts === 1) this.#before = noTimes();
    else if (this.#starts === 2 && this.#first) this.#tally(this.#first, this.#before);
    [this.#passes, this.#spoiled, this.#open] = [0, false, noTimes()];
  }

  #tally(frame: Times, lead: Times): void {
    const [compute, transfer] = [frame.compute + lead.compute, frame.transfer + lead.transfer];
    this.compute.add(compute);
    this.transfer.add(transfer);
    this.whole.add(frame.passes + compute + transfer);
  }
}
