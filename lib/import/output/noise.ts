// Chooses the resources that belong in a frame file. What is left out has no bearing on any finding.

import {
  type Buffer,
  type Image,
  type ImageRegion,
  type Resource,
  resourceOf,
  shareMemory,
} from '../../follower/steps/resources.js';
import type { PassStep, RenderStep, ShaderStep, Step } from '../../follower/steps/steps.js';
import type { TextureList, Work } from '../../follower/steps/work.js';
import { sampledBy } from '../frames/shader-uses.js';

/** Some engines let every texture be drawn to. Past this many, those that the frame only samples are noise too. */
const MAX_IDLE_TARGETS = 16;
/** Smaller ones are placeholders, such as the shadow map of a light that casts none. */
const MIN_IDLE_TEXELS = 64 * 64;

function isIdleTarget(resource: Resource): boolean {
  return resource.kind === 'image' && resource.renderable && resource.width * resource.height >= MIN_IDLE_TEXELS;
}

/** A render pass is taken to write its storage buffers only where something waits for that. */
export function buffersWrittenBy(step: RenderStep | ShaderStep, work: Work): Buffer[] {
  return step.kind === 'shader' || step.shadersWrite ? [...work.storageBuffers] : [];
}

/** True for one that shaders can reach by its address, or that takes the results of queries in earlier passes. */
export function writtenBuffersOf(steps: PassStep[]): Map<Buffer, boolean> {
  const written = new Map<Buffer, boolean>();
  for (const step of steps) {
    const targets = step.kind === 'transfer' ? [step.to] : step.work.flatMap((work) => buffersWrittenBy(step, work));
    for (const target of targets) {
      if (target.kind === 'buffer' && !written.get(target))
        written.set(target, target.addressable || step.title === 'copy queries');
    }
  }
  return written;
}

/**
 * Moves the textures of large sets among what passes sample. The first pass to bind a set takes them all, so that they
 * are counted. Later ones take only those that the frame may change, since the others are noise. It gives them all.
 */
export function listTextures(steps: Step[]): Image[] {
  const targets = new Set(steps.flatMap((step) => (step.kind === 'transfer' ? resourceOf(step.to) : [])));
  const mayChange = ({ image }: ImageRegion): unknown => targets.has(image) || image.aliased || !image.carried;
  const changing = new Map<TextureList, ImageRegion[]>();
  for (const work of steps.flatMap((step) => ('work' in step ? step.work : []))) {
    for (const list of work.textureLists.splice(0)) {
      for (const view of changing.get(list) ?? list.all) work.sampled.add(view);
      if (!changing.has(list)) changing.set(list, list.all.filter(mayChange));
    }
  }
  return [...changing.keys()].flatMap(({ all }) => all.map(({ image }) => image));
}

function shaderInputs(steps: PassStep[]): Set<Resource> {
  const inputs = new Set<Resource>();
  for (const step of steps) {
    if (step.kind === 'transfer') continue;
    for (const work of step.work) {
      for (const { image } of sampledBy(step, work)) inputs.add(image);
      for (const buffer of [...work.buffers, ...work.storageBuffers]) inputs.add(buffer);
    }
  }
  return inputs;
}

export function sortOutNoise(steps: PassStep[]): { kept: Set<Resource>; noise: Resource[] } {
  const inputs = shaderInputs(steps);
  const kept = new Set<Resource>();
  for (const step of steps) {
    if (step.kind === 'transfer') continue;
    if (step.kind === 'render') for (const { image } of step.attachments) kept.add(image);
    for (const work of step.work) {
      for (const { image } of work.storageImages) kept.add(image);
      for (const buffer of buffersWrittenBy(step, work)) kept.add(buffer);
    }
  }

  const hidesBuffers = steps.some(
    (step) => 'work' in step && step.work.some((work) => work.hides('buffers') || work.hides('images')),
  );
  const mayBeRead = (resource: Resource): boolean =>
    inputs.has(resource) || (resource.kind === 'buffer' && (resource.addressable || hidesBuffers));
  const isTarget = (resource: Resource): boolean =>
    resource.kind === 'image' && (resource.renderable || resource.sharedWith !== undefined);
  const placed = [...kept].filter(({ placement }) => placement);
  const overwritesKept = (resource: Resource): boolean => placed.some((other) => shareMemory(resource, other));
  let rendered = false;
  for (const step of steps) {
    rendered ||= step.kind === 'render';
    if (step.kind !== 'transfer') continue;
    const [from, to] = [step.from && resourceOf(step.from), resourceOf(step.to)];
    // An upload between two passes keeps them from being joined.
    if (
      isTarget(to) ||
      (from && (kept.has(from) || isTarget(from))) ||
      (rendered && (mayBeRead(to) || overwritesKept(to)))
    )
      kept.add(to);
  }

  const idle = [...inputs].filter((resource) => !kept.has(resource) && isIdleTarget(resource));
  if (idle.length <= MAX_IDLE_TARGETS) for (const image of idle) kept.add(image);
  return { kept, noise: [...inputs].filter((resource) => !kept.has(resource)) };
}
