import type { Execution } from '../surfaces/shape.js';
import type { ProblemKind } from './problems.js';

/** What the lines of a trace are turned into, whichever tool wrote them. */
export interface TraceSink {
  pass(execution: Execution): void;
  compute(ms: number): void;
  /** A copy, blit or clear outside any pass, by the driver's name for it. */
  transfer(kind: string, ms: number): void;
  problem(line: number, kind: ProblemKind): void;
}
