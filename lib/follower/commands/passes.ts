// The commands that begin and end rendering.

import { needAttachments } from '../calls/image-needs.js';
import { chained, type Fields, hasFlag, isStruct, items, NONE, struct, whole } from '../state/fields.js';
import { QUARTER_TURNS, RENDERING_RESUMING, RENDERING_SUSPENDING } from '../state/flags.js';
import type { Objects, Recorders } from '../state/objects.js';
import type { Framebuffer, RenderPass } from '../state/pass-types.js';
import type { Recording } from '../state/recording.js';
import { unmodelledIn } from '../state/unmodelled.js';
import type { Rectangle, View } from '../steps/resources.js';
import type { Rendering } from '../steps/steps.js';
import type { Doubt } from '../steps/work.js';
import { dynamicPass } from './dynamic-attachments.js';
import { addUnmodelled, markBeginning, markEnding } from './marks.js';
import { newRendering, rectangleFrom } from './rendering.js';

const MISSING_PASS: Doubt = {
  hides: 'images',
  note: 'The capture does not show the render pass or its framebuffer being made, so its attachments are not known.',
};

const REMEMBERED_BEGINS = 16;

export function renderArea(info: Fields): Rectangle {
  const { offset, extent } = struct(info.renderArea);
  const area = rectangleFrom(offset, extent);
  const transform = chained(info, 'RENDER_PASS_TRANSFORM_BEGIN')?.transform;
  // It is given before the rotation, and is all of the framebuffer (VUID-VkRenderPassBeginInfo-pNext-02870).
  const turned = transform !== undefined && QUARTER_TURNS.some((turn) => hasFlag(transform, turn));
  return turned ? { ...area, width: area.height, height: area.width } : area;
}

function renderingOf(pass: RenderPass, framebuffer: Framebuffer, area: Rectangle): Rendering {
  const same = ({ x, y, width, height }: Rectangle): boolean =>
    x === area.x && y === area.y && width === area.width && height === area.height;
  const known = framebuffer.begun.find((begun) => begun.pass === pass && same(begun.area));
  if (known) return known.rendering;
  const rendering = newRendering(pass, framebuffer, area);
  if (framebuffer.begun.push({ pass, area, rendering }) > REMEMBERED_BEGINS) framebuffer.begun.shift();
  return rendering;
}

function beginRenderPass(args: Fields, recording: Recording, objects: Objects): void {
  const info = struct(args.pRenderPassBegin);
  const [pass, framebuffer] = [objects.renderPasses.get(info.renderPass), objects.framebuffers.get(info.framebuffer)];
  if (!pass || !framebuffer) {
    recording.addShaders('dispatch', 'pass').work.doubts.add(MISSING_PASS);
    return;
  }
  const imageless = items(chained(info, 'RENDER_PASS_ATTACHMENT_BEGIN')?.pAttachments);
  const area = renderArea(info);
  const rendering =
    imageless.length > 0
      ? newRendering(pass, { ...framebuffer, views: imageless.map((handle) => objects.views.get(handle)) }, area)
      : renderingOf(pass, framebuffer, area);
  needAttachments(rendering, objects);
  recording.add({ kind: 'begin', rendering, objects: [pass, framebuffer], call: objects.call });
  markBeginning(unmodelledIn('command', args), info, recording);
}

interface Begun {
  info: Fields;
  rendering: Rendering;
  unmodelled: readonly string[];
  /** Whether its handles still stand for the same views. */
  holds(): boolean;
}

/** The ways in which dynamic rendering was last begun, by its first view. Most come again in each frame. */
const begunWith = new WeakMap<View, Begun[]>();

/** Whether two values are the same, but for clear values. Past the depth of any real chain, they count as different. */
function alike(one: unknown, other: unknown, depthLeft: number = 16): boolean {
  if (!isStruct(one) || !isStruct(other)) return one === other;
  if (depthLeft === 0) return false;
  if (Array.isArray(one))
    return one.length === other.length && one.every((item, index) => alike(item, other[index], depthLeft - 1));
  let keys = 0;
  for (const key in one) {
    if (key !== 'clearValue' && !alike(one[key], other[key], depthLeft - 1)) return false;
    keys++;
  }
  for (const _ in other) keys--;
  return keys === 0;
}

function begunBy(info: Fields, objects: Objects): Begun {
  const first = objects.views.get(struct(items(info.pColorAttachments)[0] ?? info.pDepthAttachment).imageView);
  const earlier = (first && begunWith.get(first)) ?? [];
  const known = earlier.find((begun) => alike(begun.info, info) && begun.holds());
  if (known) return known;
  const { pass, views, handles } = dynamicPass(info, objects);
  const begun = {
    info,
    rendering: newRendering(pass, { views, layers: whole(info.layerCount), unmodelled: NONE }, renderArea(info)),
    unmodelled: unmodelledIn('rendering', info),
    holds: () => views.every((view, index) => view && view === objects.views.get(handles[index])),
  };
  if (first) begunWith.set(first, [...earlier.slice(1 - REMEMBERED_BEGINS), begun]);
  return begun;
}

function beginRendering({ pRenderingInfo }: Fields, recording: Recording, objects: Objects): void {
  const info = struct(pRenderingInfo);
  const { rendering, unmodelled } = begunBy(info, objects);
  needAttachments(rendering, objects);
  recording.add({
    kind: 'begin',
    rendering,
    resuming: hasFlag(info.flags, RENDERING_RESUMING),
    suspending: hasFlag(info.flags, RENDERING_SUSPENDING),
    call: objects.call,
  });
  markBeginning(unmodelled, info, recording);
}

function boundary(kind: 'nextSubpass' | 'end'): Recorders[string] {
  return (args, recording) => {
    addUnmodelled(unmodelledIn('command', args), recording);
    markEnding(struct(args.pSubpassEndInfo ?? args.pRenderingEndInfo), recording);
    recording.add({ kind });
  };
}

const [nextSubpass, end] = [boundary('nextSubpass'), boundary('end')];

export const PASS_COMMANDS: Recorders = {
  vkCmdBeginRenderPass: beginRenderPass,
  vkCmdBeginRenderPass2: beginRenderPass,
  vkCmdBeginRendering: beginRendering,
  tilekitCmdTiles({ reserve, pProperties }, { pass }) {
    if (pass) pass.driverTiles = { reserve: whole(reserve), dynamic: !pass.objects, tiles: pProperties };
  },
  vkCmdNextSubpass: nextSubpass,
  vkCmdNextSubpass2: nextSubpass,
  vkCmdEndRenderPass: end,
  vkCmdEndRenderPass2: end,
  vkCmdEndRendering: end,
  vkCmdEndRendering2: end,
};
