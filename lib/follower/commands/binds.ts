// The commands that bind pipelines, descriptors and buffers.

import { newSet, write, writeByTemplate } from '../calls/descriptors.js';
import { linked } from '../calls/pipelines.js';
import { type BindPoint, UNKNOWN_PIPELINE } from '../state/bind-point.js';
import { ALL_DYNAMIC } from '../state/draw-state.js';
import { type Fields, hasFlag, isEmptyMask, items, struct, structs, whole, word } from '../state/fields.js';
import { STAGE_COMPUTE, STAGE_RAYGEN } from '../state/flags.js';
import type { DescriptorSet } from '../state/object-types.js';
import type { Objects, Recorders } from '../state/objects.js';
import { INDEX_BINDING, PREDICATE_BINDING, type Recording } from '../state/recording.js';
import { UNKNOWN_SET } from '../state/use-set.js';
import type { Doubt } from '../steps/work.js';

export const DESCRIPTOR_MEMORY: Doubt = {
  hides: 'images',
  note: 'Descriptors are bindless, in a buffer or heap that is unreadable in a capture, so any image may be read.',
};
const MISSING_SET: DescriptorSet = { ...newSet(undefined), unreadable: UNKNOWN_SET };

function bindPoint(recording: Recording, name: unknown): BindPoint {
  recording.changed = true;
  if (name === 'VK_PIPELINE_BIND_POINT_COMPUTE') return recording.compute;
  return word(name).includes('RAY_TRACING') ? recording.rayTracing : recording.graphics;
}

/** The commands of Vulkan 1.4 name stages in place of a bind point. */
function bindPointsOf(recording: Recording, { pipelineBindPoint, stageFlags }: Fields): BindPoint[] {
  if (stageFlags === undefined) return [bindPoint(recording, pipelineBindPoint)];
  recording.changed = true;
  const all = word(stageFlags).endsWith('STAGE_ALL');
  const compute = hasFlag(stageFlags, STAGE_COMPUTE);
  const onlyCompute = whole(stageFlags) === STAGE_COMPUTE[0] || (compute && /^VK_\w+$/.test(word(stageFlags)));
  return [
    ...(onlyCompute ? [] : [recording.graphics]),
    ...(all || compute ? [recording.compute] : []),
    ...(all || hasFlag(stageFlags, STAGE_RAYGEN) ? [recording.rayTracing] : []),
  ];
}

/** Engines bind the same sets before each draw, with other dynamic offsets. */
function areBound(
  { pipelineBindPoint, firstSet, pDescriptorSets }: Fields,
  { graphics }: Recording,
  { sets }: Objects,
): boolean {
  if (pipelineBindPoint !== 'VK_PIPELINE_BIND_POINT_GRAPHICS') return false;
  let index = whole(firstSet);
  for (const handle of items(pDescriptorSets)) {
    const set = sets.get(handle);
    if (!set || graphics.sets.get(index++) !== set) return false;
  }
  return true;
}

function bindSets(args: Fields, recording: Recording, objects: Objects): void {
  const { sets } = objects;
  if (areBound(args, recording, objects)) return;
  for (const point of bindPointsOf(recording, args)) {
    let index = whole(args.firstSet);
    for (const handle of items(args.pDescriptorSets)) {
      if (whole(handle) === 0) point.sets.delete(index++);
      else point.sets.set(index++, sets.get(handle) ?? MISSING_SET);
    }
  }
}

/** Pushes add to what was pushed before, as long as the set's layout stays. */
function pushedSet(point: BindPoint, index: number, pipelineLayout: unknown, objects: Objects): DescriptorSet {
  const layout = objects.pipelineLayouts.get(pipelineLayout)?.[index];
  const bound = point.sets.get(index);
  const pushed = bound && point.pushed.has(bound) ? bound : undefined;
  if (pushed && pushed.layout === layout) return pushed;
  const set = newSet(layout);
  // Two layouts that are defined alike are compatible.
  if (pushed && pushed.layout?.shape === layout?.shape) {
    const unwritten = set.unwritten.filter(({ number }) => pushed.unwritten.some((old) => old.number === number));
    Object.assign(set, pushed, { layout, unwritten });
  }
  point.sets.set(index, set);
  point.pushed.add(set);
  return set;
}

function push(args: Fields, recording: Recording, objects: Objects): void {
  for (const point of bindPointsOf(recording, args)) {
    const set = pushedSet(point, whole(args.set), args.layout, objects);
    for (const info of structs(args.pDescriptorWrites)) write(set, info, objects);
  }
}

function pushByTemplate(args: Fields, recording: Recording, objects: Objects): void {
  const template = objects.templates.get(args.descriptorUpdateTemplate);
  objects.pushTemplates = 'used';
  // GFXReconstruct 0.9 leaves the set's number out.
  const index = whole(args.set ?? template?.set);
  writeByTemplate(
    pushedSet(bindPoint(recording, template?.bindPoint), index, args.layout, objects),
    template,
    args,
    objects,
  );
}

function bindGeometry(first: number, handles: unknown, recording: Recording, { buffers }: Objects): void {
  let binding = first;
  for (const handle of items(handles)) {
    const buffer = buffers.get(handle);
    if (buffer) recording.geometry.set(binding, buffer);
    binding++;
  }
  recording.changed = true;
}

const bindVertices: Recorders[string] = (args, recording, objects) =>
  bindGeometry(whole(args.firstBinding), args.pBuffers, recording, objects);
const bindIndices: Recorders[string] = (args, recording, objects) =>
  bindGeometry(INDEX_BINDING, args.buffer, recording, objects);
const bindDescriptorMemory: Recorders[string] = (_, recording) => {
  recording.opaqueDescriptors = DESCRIPTOR_MEMORY;
  recording.changed = true;
};

export const BIND_COMMANDS: Recorders = {
  vkCmdBindPipeline({ pipelineBindPoint, pipeline }, recording, { pipelines }) {
    const point = bindPoint(recording, pipelineBindPoint);
    point.pipeline = pipelines.get(pipeline) ?? UNKNOWN_PIPELINE;
    point.shaders = undefined;
    recording.stateChanged = true;
  },
  vkCmdBindShaders({ pStages, pShaders }, recording, { shaders }) {
    items(pStages).forEach((stageFlags, index) => {
      const handle = items(pShaders)[index];
      for (const point of bindPointsOf(recording, { stageFlags })) {
        point.shaders ??= new Map();
        if (pShaders !== undefined && whole(handle) === 0) point.shaders.delete(stageFlags);
        else point.shaders.set(stageFlags, shaders.get(handle) ?? UNKNOWN_PIPELINE);
        const bound = [...point.shaders.values()];
        point.pipeline = linked(bound, ALL_DYNAMIC);
        if (bound.some(({ setLayouts }) => !setLayouts)) point.pipeline.setLayouts = undefined;
      }
    });
    recording.stateChanged = true;
  },

  vkCmdBindDescriptorSets: bindSets,
  vkCmdBindDescriptorSets2: (args, ...rest) => bindSets(struct(args.pBindDescriptorSetsInfo), ...rest),
  vkCmdPushDescriptorSet: push,
  vkCmdPushDescriptorSet2: (args, ...rest) => push(struct(args.pPushDescriptorSetInfo), ...rest),
  vkCmdPushDescriptorSetWithTemplate: pushByTemplate,
  vkCmdPushDescriptorSetWithTemplate2: (args, ...rest) =>
    pushByTemplate(struct(args.pPushDescriptorSetWithTemplateInfo), ...rest),
  vkCmdBindDescriptorBuffers: bindDescriptorMemory,
  vkCmdBindResourceHeap: bindDescriptorMemory,

  vkCmdBindVertexBuffers: bindVertices,
  vkCmdBindVertexBuffers2: bindVertices,
  vkCmdBindIndexBuffer: bindIndices,
  vkCmdBindIndexBuffer2: bindIndices,
  vkCmdBeginConditionalRendering({ pConditionalRenderingBegin }, recording, objects) {
    const { buffer, offset, flags } = struct(pConditionalRenderingBegin);
    bindGeometry(PREDICATE_BINDING, buffer, recording, objects);
    recording.predicate = `${isEmptyMask(flags) ? 'if' : 'unless'} buffer ${whole(buffer)} is set at ${whole(offset)}`;
  },
  vkCmdEndConditionalRendering: (_, recording) => recording.geometry.delete(PREDICATE_BINDING),
  vkCmdBindTransformFeedbackBuffers({ pBuffers }, recording, { buffers }) {
    recording.feedbackBuffers = items(pBuffers).flatMap((handle) => buffers.get(handle) ?? []);
  },
};
