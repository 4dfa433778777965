// Draws and dispatches: each uses what is bound, as far as its shaders can see it.

import type { BindPoint } from '../state/bind-point.js';
import { type DrawState, settle } from '../state/draw-state.js';
import { type Fields, hasFlag, struct, structs, whole } from '../state/fields.js';
import { ASPECT_DEPTH, ASPECT_STENCIL } from '../state/flags.js';
import type { Pipeline } from '../state/object-types.js';
import type { Objects, Recorders } from '../state/objects.js';
import { PREDICATE_BINDING, type Recording, type ShaderCommand } from '../state/recording.js';
import { joinSetUses } from '../state/shader-use.js';
import { tileUsesOf, useSet } from '../state/use-set.js';
import type { Rectangle } from '../steps/resources.js';
import type { AttachmentClear, Doubt, Work } from '../steps/work.js';
import { DESCRIPTOR_MEMORY } from './binds.js';
import { rectangleFrom } from './rendering.js';

const BY_ADDRESS: Doubt = {
  note: 'It may write buffers by their addresses, which a capture does not show. One small buffer stands for them all.',
};
const DROPPED_PUSH: Doubt = {
  hides: 'images',
  note: "Descriptors may have been pushed by a call that the capture lacks, so any image may be read. GFXReconstruct's converter drops vkCmdPushDescriptorSetWithTemplate unless the app calls it by its KHR name.",
};
const UNBOUND_SET: Doubt = {
  hides: 'images',
  note: 'The pipeline takes a set of images that the capture does not show being bound, so any image may be read.',
};

const EVERYWHERE: Rectangle = { x: 0, y: 0, width: Infinity, height: Infinity };
const MAX_COUNTED_DRAWS = 2 ** 20;
const MAX_CLEARS = 64;

/** What the pipeline can read, and the capture does not show being given to it. */
function doubtMissing(
  { sets }: BindPoint,
  { setLayouts = [], use, usesHeap }: Pipeline,
  work: Work,
  objects: Objects,
): void {
  if (usesHeap) work.doubts.add(DESCRIPTOR_MEMORY);
  setLayouts.forEach((layout, index) => {
    if (!layout || (use && !use.sets.has(index))) return;
    if (layout.inBuffer) work.doubts.add(DESCRIPTOR_MEMORY);
    else if (layout.images.length === 0) return;
    else if (!sets.has(index)) work.doubts.add(layout.pushed ? DROPPED_PUSH : UNBOUND_SET);
    else if (layout.pushed && !use && objects.pushTemplates === 'made') work.doubts.add(DROPPED_PUSH);
  });
}

function useBindings(point: BindPoint, recording: Recording, command: ShaderCommand, objects: Objects): void {
  const { pipeline } = point;
  const { setLayouts: visible, use } = pipeline;
  const { work, sets } = command;
  work.pipeline ??= pipeline.handle;
  for (const [index, set] of point.sets) {
    const used = use?.sets.get(index);
    if (use ? !used : visible && (index >= visible.length || visible[index]?.bindings.size === 0)) continue;
    if (point.pushed.has(set)) {
      useSet(set, used, work);
      if (set.inTileMemory) command.tileUses.push(...tileUsesOf(set, used));
    } else sets.set(set, used && sets.has(set) ? joinSetUses(sets.get(set), used) : used);
  }
  if (recording.opaqueDescriptors && use?.sets.size !== 0) work.doubts.add(recording.opaqueDescriptors);
  doubtMissing(point, pipeline, work, objects);
  for (const name of pipeline.unmodelled) work.unmodelled.add(name);
  command.addresses ||= use?.addresses ?? true;
  command.opaque ||= pipeline.usesHeap || (recording.opaqueDescriptors !== undefined && use?.sets.size !== 0);
}

function useArguments({ buffer, countBuffer, counterBuffer }: Fields, { work }: ShaderCommand, objects: Objects): void {
  if (buffer === undefined && counterBuffer === undefined) return;
  for (const handle of [buffer, countBuffer, counterBuffer]) {
    const found = objects.buffers.get(handle);
    if (found) work.buffers.add(found);
  }
}

function meet(a: Rectangle = EVERYWHERE, b: Rectangle = EVERYWHERE): Rectangle {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  return {
    x,
    y,
    width: Math.min(a.x + a.width, b.x + b.width) - x,
    height: Math.min(a.y + a.height, b.y + b.height) - y,
  };
}

/** Whatever is not known to be off counts as on. */
function useState(state: DrawState, pipeline: Pipeline, work: Work): void {
  work.blends ||= state.blends === true;
  work.mayKeep ||= state.blends === undefined || state.masks !== false;
  if (pipeline.tessellates) work.features.add('tessellation');
  if (pipeline.fetchesAttachments) work.features.add('localRead');
  if (state.feedbackLoop) work.features.add('feedbackLoop');
  if (state.discards) return;
  const [depth, stencil] = [state.depthTest !== false, state.stencilTest !== false];
  const changesStencil =
    (state.front?.changes !== false && state.frontMask !== false) ||
    (state.back?.changes !== false && state.backMask !== false);
  const comparesStencil = state.front?.compares !== false || state.back?.compares !== false;
  work.testsDepth ||=
    (depth && state.depthCompares !== false) || state.depthBounds !== false || pipeline.fetchesAttachments;
  work.writesDepth ||= depth && state.depthWrite !== false;
  work.testsStencil ||= (stencil && (comparesStencil || changesStencil)) || pipeline.fetchesAttachments;
  work.writesStencil ||= stencil && changesStencil;
}

/** One triangle or two, perhaps once for each eye. */
function isQuad({ vertexCount, indexCount, instanceCount }: Fields): boolean {
  const count = whole(vertexCount ?? indexCount);
  return count >= 3 && count <= 6 && whole(instanceCount) <= 2;
}

/** For each command in `DRAWS`. */
export function draw(name: string): Recorders[string] {
  const indirect = name.includes('Indirect');
  return (args, recording, objects) => {
    const command = recording.draws();
    const { work } = command;
    const { pipeline } = recording.graphics;
    if (recording.stateChanged) {
      recording.stateChanged = false;
      recording.state = settle(pipeline.state, recording.dynamic);
      useState(recording.state, pipeline, work);
    }
    const first = work.draws === work.clearCalls;
    if (first) [command.name, command.firstDraw] = [name, recording.state];
    work.quad = first && isQuad(args) ? meet(recording.state.viewport, recording.state.scissor) : undefined;
    work.draws += Math.min(whole(args.drawCount ?? args.maxDrawCount ?? args.count), MAX_COUNTED_DRAWS) || 1;
    work.uncounted ||= indirect;
    useArguments(args, command, objects);
    if (!recording.changed) return;
    recording.changed = false;
    for (const buffer of recording.geometry.values()) work.buffers.add(buffer);
    useBindings(recording.graphics, recording, command, objects);
    work.usesAddresses ||= command.addresses && objects.addressed !== undefined;
    work.showsAddresses ||= pipeline.use?.addresses === true;
  };
}

function useAddresses({ work, addresses }: ShaderCommand, { addressed }: Objects): void {
  if (!addressed || !addresses) return;
  work.storageBuffers.add(addressed);
  work.doubts.add(BY_ADDRESS);
}

function launch(name: string, title: string, point: 'compute' | 'rayTracing'): [string, Recorders[string]] {
  const record: Recorders[string] = (args, recording, objects) => {
    const command = recording.addShaders('dispatch', title);
    command.name = point === 'compute' ? name : `${name}KHR`;
    command.pipeline = recording[point].pipeline;
    useArguments(args, command, objects);
    useBindings(recording[point], recording, command, objects);
    useAddresses(command, objects);
  };
  return [name, record];
}

const build: Recorders[string] = (_, recording, objects) => {
  const command = recording.addShaders('dispatch', 'build');
  command.addresses = true;
  useAddresses(command, objects);
};

function clearedBy({ aspectMask, colorAttachment }: Fields): AttachmentClear['target'][] {
  const [depth, stencil] = [hasFlag(aspectMask, ASPECT_DEPTH), hasFlag(aspectMask, ASPECT_STENCIL)];
  if (!depth && !stencil) return [whole(colorAttachment)];
  return depth && stencil ? ['depth', 'stencil'] : [depth ? 'depth' : 'stencil'];
}

export const SHADER_COMMANDS: Recorders = {
  ...Object.fromEntries([
    ...['', 'Base', 'Indirect'].map((form) => launch(`vkCmdDispatch${form}`, 'dispatch', 'compute')),
    ...['', 'Indirect', 'Indirect2'].map((form) => launch(`vkCmdTraceRays${form}`, 'trace rays', 'rayTracing')),
  ]),
  vkCmdBuildAccelerationStructures: build,
  vkCmdBuildAccelerationStructuresIndirect: build,
  vkCmdCopyAccelerationStructure: build,

  /** It counts as a draw that may leave some of the pass's attachments as they were. */
  vkCmdClearAttachments({ pAttachments, pRects }, recording) {
    const { work } = recording.draws();
    const first = work.draws === work.clearCalls && !recording.geometry.has(PREDICATE_BINDING);
    for (const target of structs(pAttachments).flatMap(clearedBy)) {
      for (const { rect, baseArrayLayer, layerCount } of structs(pRects)) {
        if (work.clears.length >= MAX_CLEARS && work.clears.some((clear) => clear.target === target)) break;
        const [area, layer] = [rectangleFrom(struct(rect).offset, struct(rect).extent), whole(baseArrayLayer)];
        work.clears.push({ target, area, layers: [layer, layer + whole(layerCount)], first });
      }
    }
    work.draws++;
    work.clearCalls++;
    work.mayKeep = true;
  },
  vkCmdBeginTransformFeedback(_, recording) {
    const { work } = recording.draws();
    work.features.add('transformFeedback');
    for (const buffer of recording.feedbackBuffers) work.storageBuffers.add(buffer);
    recording.add({ kind: 'shaderWrites' });
  },
};
