import type { ResourceDescription } from '../model/resource.js';

export interface FrameImage {
  size: readonly number[];
  format: string;
  samples?: number;
  layers?: number;
  /** Its contents come from or go to outside the frame. */
  external?: boolean;
}

export interface FrameBuffer {
  bytes: number;
  external?: boolean;
}

/** A pass with attachments renders, and one without computes. The lists hold names of resources. */
export interface FramePass {
  name?: string;
  color?: readonly string[];
  depth?: string;
  resolve?: readonly string[];
  reads?: readonly string[];
  writes?: readonly string[];
  /** The path of a SPIR-V file. */
  shader?: string;
  /** Workgroups for a compute `shader`. */
  groups?: readonly number[];
  newBatch?: boolean;
  /** The pass whose tiles are hinted. Default: the first that renders. */
  main?: boolean;
}

/** A frame file's contents. */
export interface Frame {
  $schema?: string;
  version: number;
  resources: Record<string, FrameImage | FrameBuffer>;
  passes: FramePass[];
}

/** A resource, and what the frame does with it. Passes go by their position. */
export interface UsedResource {
  name: string;
  /** With the usage that its passes need. */
  description: ResourceDescription;
  external: boolean;
  resolveTarget: boolean;
  touches: number[];
  writers: number[];
}

export interface UsedPass {
  name: string;
  batch: number;
  color: UsedResource[];
  depth: UsedResource | undefined;
  resolve: UsedResource[];
  reads: UsedResource[];
  writes: UsedResource[];
  shader: string | undefined;
  groups: number[] | undefined;
}

/** A frame that has been checked, with its names resolved. */
export interface FrameGraph {
  resources: UsedResource[];
  passes: UsedPass[];
  /** Absent where no pass renders. */
  main: number | undefined;
}

export function drawnBy({ color, depth }: Pick<UsedPass, 'color' | 'depth'>): UsedResource[] {
  return depth ? [...color, depth] : color;
}
