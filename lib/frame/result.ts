import type { MemorySource } from '../model/heap.js';
import type { Plan } from './plan.js';

export interface Timing {
  repeat: number;
  /** Medians of the GPU's own timestamps. Absent where the queue has none. */
  ordinaryMs?: number;
  plannedMs?: number;
  /** Why the times are missing, or must not be taken for an Adreno's. */
  note?: string;
}

/** A plan, and what came of running it. */
export interface RunResult extends Plan {
  /** The Vulkan device's name; null with none. */
  gpu: string | null;
  tileMemory: { source: MemorySource | 'none'; reason?: string };
  hint: { status: 'sent' | 'unchanged' | 'skipped' | 'failed'; reason?: string };
  executed: boolean;
  /** Whether every external output is the same, bit for bit, in ordinary memory and as planned. */
  verified: boolean;
  /** Each external resource that the frame writes, and whether it matched. */
  outputs: { name: string; matches: boolean }[];
  /** Why it was not executed or not verified. */
  problem?: string;
  timing?: Timing;
}
