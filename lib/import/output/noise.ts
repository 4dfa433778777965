// Chooses the resources that belong in a frame file. What is left out has no bearing on any finding.

import { type Resource, resourceOf, shareMemory } from '../../follower/steps/resources.js';
import type { PassStep } from '../../follower/steps/steps.js';
import { aliasesAmong } from '../frames/aliases.js';
import { buffersWrittenBy, sampledBy } from '../frames/shader-uses.js';

/** Some engines let every texture be drawn to. Past this many, those that the frame only samples are noise too. */
const MAX_IDLE_TARGETS = 16;
/** Smaller ones are placeholders, such as the shadow map of a light that casts none. */
const MIN_IDLE_TEXELS = 64 * 64;

function isIdleTarget(resource: Resource): boolean {
  return resource.kind === 'image' && resource.renderable && resource.width * resource.height >= MIN_IDLE_TEXELS;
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

/** `aliases` are those among the buffers. */
export function sortOutNoise(steps: PassStep[]): {
  kept: Set<Resource>;
  noise: Resource[];
  aliases: Map<Resource, Resource[]>;
} {
  const inputs = shaderInputs(steps);
  const filled = steps.flatMap((step) => (step.kind === 'transfer' ? resourceOf(step.to) : []));
  const aliases = aliasesAmong([...new Set([...inputs, ...filled])].filter(({ kind }) => kind === 'buffer'));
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
    [resource, ...(aliases.get(resource) ?? [])].some((each) => inputs.has(each)) ||
    (resource.kind === 'buffer' && (resource.addressable || hidesBuffers));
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

  // A write reaches what is read through another buffer in the same memory.
  for (const resource of [...kept])
    for (const alias of aliases.get(resource) ?? []) if (inputs.has(alias)) kept.add(alias);

  const idle = [...inputs].filter((resource) => !kept.has(resource) && isIdleTarget(resource));
  if (idle.length <= MAX_IDLE_TARGETS) for (const image of idle) kept.add(image);
  return { kept, noise: [...inputs].filter((resource) => !kept.has(resource)), aliases };
}
