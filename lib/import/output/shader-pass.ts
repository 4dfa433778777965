// A render pass or a dispatch, as a frame file has it.

import {
  type Buffer,
  type ImageRegion,
  levelsOf,
  part,
  type Resource,
  rectangleOf,
} from '../../follower/steps/resources.js';
import type { Attachment, PassStep, RenderStep, ShaderStep, SubpassLayout } from '../../follower/steps/steps.js';
import type { Work } from '../../follower/steps/work.js';
import type { FramePass, FrameSubpass } from '../../frame/frame.js';
import { type Subpass, usedIn } from '../../model/description/pass.js';
import { contains, one } from '../../model/description/region.js';
import { mipSize } from '../../model/description/resource.js';
import { buffersWrittenBy, sampledBy, storageOf } from '../frames/shader-uses.js';
import { depthUses, opsOf } from './attachment-ops.js';
import type { ResourceTable } from './resource-table.js';

export interface PassContext {
  table: ResourceTable;
  kept: Set<Resource>;
  /** The buffers that the frame writes, and whether a pass may depend on each without binding it. */
  writtenBuffers: Map<Buffer, boolean>;
}

/** True for one that shaders can reach by its address, or that takes the results of queries in earlier passes. */
export function writtenBuffersOf(steps: PassStep[]): Map<Buffer, boolean> {
  const written = new Map<Buffer, boolean>();
  for (const step of steps) {
    const targets = step.kind === 'transfer' ? [step.to] : step.work.flatMap((work) => buffersWrittenBy(step, work));
    for (const target of targets) {
      if (target.kind === 'buffer' && !written.get(target))
        written.set(target, target.addressable || (step.kind === 'transfer' && step.op === 'copyQueries'));
    }
  }
  return written;
}

/** Leaves out the lists that are empty. */
function lists<T extends Record<string, unknown[]>>(all: T): Partial<T> {
  return Object.fromEntries(Object.entries(all).filter(([, list]) => list.length > 0)) as Partial<T>;
}

/** A frame's `writes` are of one mip each. */
function eachMip({ image, region }: ImageRegion): ImageRegion[] {
  const [from, to] = region.mip;
  return Array.from({ length: to - from }, (_, index) => part(image, { ...region, mip: one(from + index) }));
}

function shaderKeys(
  step: RenderStep | ShaderStep,
  work: Work,
  scratch: ImageRegion[],
  context: PassContext,
): FrameSubpass {
  const { table, kept, writtenBuffers } = context;
  const storage = storageOf(step, work).flatMap(eachMip);
  const heldNothing = (view: ImageRegion): boolean =>
    scratch.some(({ image, region }) => image === view.image && contains(region, levelsOf(view)));
  const buffers = buffersWrittenBy(step, work);
  const updated = [...storage.filter((view) => !heldNothing(view)), ...buffers];
  const unlisted = work.hides('buffers') || work.hides('images');
  const runsShaders = step.kind === 'shader' || work.draws > 0;
  const reads = [
    ...sampledBy(step, work).filter(({ image }) => kept.has(image)),
    ...[...work.buffers, ...work.storageBuffers].filter((buffer) => kept.has(buffer)),
    ...(runsShaders ? [...writtenBuffers].flatMap(([buffer, unseen]) => (unseen || unlisted ? [buffer] : [])) : []),
    ...updated,
  ];
  const names = (places: (ImageRegion | Buffer)[], use: 'name' | 'read' | 'write'): string[] => [
    ...new Set(places.map((place) => table[use](place))),
  ];
  const keys = {
    reads: names(reads, 'read'),
    writes: names([...storage, ...buffers], 'write'),
    keeps: names(updated, 'name'),
  };
  return lists({ ...keys, scratch: keys.writes.filter((name) => !keys.keeps.includes(name)) });
}

function attachmentKeys({ attachments }: RenderStep, subpass: Subpass, table: ResourceTable): FrameSubpass {
  const name = (position: number): string => table.name(attachments[position] as Attachment);
  const { color, depth, resolve, depthResolve, input } = subpass;
  const resolved = resolve.reduce((count: number, target, index) => (target === undefined ? count : index + 1), 0);
  return {
    ...lists({ input: input.map(name), color: color.map(name) }),
    ...(depth !== undefined && { depth: name(depth) }),
    ...lists({ resolve: resolve.slice(0, resolved).map((target) => (target === undefined ? null : name(target))) }),
    ...(depthResolve !== undefined && { depthResolve: name(depthResolve) }),
  };
}

function drawKeys(step: RenderStep, index: number): FrameSubpass {
  const [work, subpass] = [step.work[index] as Work, step.subpasses[index] as SubpassLayout];
  const { draws, blends, mayKeep } = work;
  const { color, depth, shaderResolve, implicitSamples } = subpass;
  const uses = depthUses(step, index);
  const [first] = step.attachments;
  const covers = first !== undefined && work.covers(rectangleOf(first));
  const usuallyCovers =
    draws === 1 && (depth === undefined || (uses.depthUse === 'none' && (uses.stencilUse ?? 'none') === 'none'));
  return {
    draws,
    ...(draws > 0 && color.length > 0 && (blends || !mayKeep) && { blend: blends }),
    ...(first && covers !== usuallyCovers && { covers }),
    ...uses,
    ...(shaderResolve && { shaderResolve }),
    ...(implicitSamples > 1 && first && { samples: implicitSamples }),
  };
}

function areaOf(attachments: Attachment[]): number[] | undefined {
  const [first] = attachments;
  if (!first) return undefined;
  const { x, y, width, height } = rectangleOf(first);
  const sizes = attachments.map(({ image, region }) => mipSize(image, region.mip[0]));
  return sizes.every((size) => size.width === width && size.height === height) ? undefined : [x, y, width, height];
}

export function renderPass(step: RenderStep, scratch: ImageRegion[], context: PassContext): FramePass {
  const { table } = context;
  for (const { image } of step.maps) table.keepOutOfTiles(image);
  const subpasses = step.subpasses.map((subpass, index): FrameSubpass => {
    const work = step.work[index] as Work;
    return {
      ...attachmentKeys(step, subpass, table),
      ...shaderKeys(step, work, scratch, context),
      ...drawKeys(step, index),
    };
  });
  const attachments = [...new Set(step.subpasses.flatMap(usedIn))].map(
    (position) => step.attachments[position] as Attachment,
  );
  const ops = attachments.map((attachment) => {
    const stated = opsOf(step, attachment, table.formats);
    const onlyRead = stated.store === 'none' && (stated.stencilStore ?? 'none') === 'none';
    return [onlyRead ? table.name(attachment) : table.write(attachment), stated] as const;
  });
  const area = areaOf(attachments);
  return {
    ...(subpasses.length > 1 ? { subpasses } : subpasses[0]),
    ...(area && { area }),
    ...(step.foveated && { foveated: true }),
    ...(ops.length > 0 && { ops: Object.fromEntries(ops) }),
  };
}

export function computePass(step: ShaderStep, scratch: ImageRegion[], context: PassContext): FramePass {
  return shaderKeys(step, step.work[0], scratch, context);
}
