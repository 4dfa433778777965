// The rules of tile memory that a command breaks as it is recorded. Each runs after the command's own recorder.
import type { Subject } from '../../tile-memory/subjects.js';
import { chained, type Fields, hasFlag, items, struct, whole } from '../state/fields.js';
import type { Handlers, Objects, Recorders } from '../state/objects.js';
import type { BeginCommand, Recording } from '../state/recording.js';
import { RENDER_PASS_CONTINUE } from '../state/shader-flags.js';
import type { Memory } from '../steps/resources.js';
import { checkQueries, checkReserveSize, renderingTarget, type Target } from './reserves.js';
import { checkResolves } from './tile-calls.js';
import { allocationSubject } from './tile-state.js';

/** The latest pass of a command buffer, with the label that was open in that buffer when it began. */
function latestPass({ commands }: Recording): { begin?: BeginCommand; label?: string } {
  let begin: BeginCommand | undefined;
  for (let at = commands.length - 1, closed = 0; at >= 0; at--) {
    const command = commands[at];
    if (!begin) begin = command?.kind === 'begin' ? command : undefined;
    else if (command?.kind === 'endLabel') closed++;
    else if (command?.kind === 'label' && closed-- === 0) return { begin, label: command.label };
  }
  return { begin };
}

function passOf(recording: Recording): Subject {
  const { begin, label } = latestPass(recording);
  const name = label ?? begin?.objects?.find((object) => object.name)?.name;
  return { kind: 'command', title: 'render pass', name };
}

/** From a `VkTileMemoryBindInfoQCOM`. Memory of another heap binds nothing. */
function boundBy(info: Fields | undefined, { memories, tiles }: Objects): Memory | undefined {
  const memory = memories.get(info?.memory);
  if (!memory || memory.tile) return memory;
  tiles.report.add({ kind: 'other-heap', allocation: allocationSubject(memory) });
  return undefined;
}

function checkBegin(
  form: 'imageless' | 'rendering' | undefined,
  target: Target,
  recording: Recording,
  objects: Objects,
): void {
  checkQueries(target, recording.tileMemory?.bytes ?? 0, () => passOf(recording), objects);
  const { rendering } = recording.pass ?? {};
  if (form && rendering && objects.tiles.device) checkResolves(form, rendering, rendering.attachments, objects);
}

const beginRenderPass: Recorders[string] = ({ pRenderPassBegin }, recording, objects) => {
  if (!objects.tiles.isUsed) return;
  const info = struct(pRenderPassBegin);
  const framebuffer = objects.framebuffers.get(info.framebuffer);
  checkBegin(framebuffer?.views.length ? undefined : 'imageless', [framebuffer, ''], recording, objects);
};

/** Those that touch no image or buffer. The others are known as the steps that they make. */
const ACTIONS = ['WriteTimestamp', 'WriteTimestamp2', 'ResetQueryPool', 'BeginQuery', 'EndQuery'].map((short) => {
  const command = { kind: 'action', name: `vkCmd${short}` } as const;
  const record: Recorders[string] = (_, recording) => recording.pass || recording.inherited || recording.add(command);
  return [command.name, record] as const;
});

export const TILE_COMMANDS: Recorders = {
  ...Object.fromEntries(ACTIONS),
  vkCmdBindTileMemory({ pTileMemoryBindInfo }, recording, objects) {
    const { report } = objects.tiles;
    report.binds++;
    recording.tileMemory = boundBy(struct(pTileMemoryBindInfo), objects);
    recording.add({ kind: 'bindTileMemory', memory: recording.tileMemory });
    if (recording.pass || recording.inherited) report.add({ kind: 'bind-in-pass', command: passOf(recording) });
  },
  vkCmdBeginRenderPass: beginRenderPass,
  vkCmdBeginRenderPass2: beginRenderPass,
  vkCmdBeginRendering({ pRenderingInfo }, recording, objects) {
    const info = struct(pRenderingInfo);
    checkReserveSize(info, undefined, objects);
    if (objects.tiles.isUsed) checkBegin('rendering', renderingTarget(info, objects), recording, objects);
  },
  vkCmdExecuteCommands({ pCommandBuffers }, recording, { commandBuffers, tiles }) {
    if (!recording.pass && !recording.inherited) return;
    for (const handle of items(pCommandBuffers)) {
      const { name, recording: secondary } = commandBuffers.get(handle) ?? {};
      const [own, theirs] = [recording.tileMemory, secondary?.inherited?.tileMemory];
      if (!secondary?.inherited || secondary.inherited.unknown || own?.bytes === theirs?.bytes) continue;
      const [bound, inherited] = [own, theirs].map((memory) => memory && allocationSubject(memory));
      tiles.report.add({ kind: 'inheritance', command: passOf(recording), secondary: name, bound, inherited });
    }
  },
};

export const INHERITANCE_CALLS: Handlers = {
  vkBeginCommandBuffer({ commandBuffer, pBeginInfo }, objects) {
    const { flags, pInheritanceInfo } = struct(pBeginInfo);
    const { recording, primary } = objects.commandBuffers.get(commandBuffer) ?? {};
    if (!recording || primary) return;
    const info = chained(struct(pInheritanceInfo), 'TILE_MEMORY_BIND_INFO');
    const tileMemory = boundBy(info, objects);
    if (!hasFlag(flags, RENDER_PASS_CONTINUE)) return;
    recording.tileMemory = tileMemory;
    recording.inherited = { tileMemory, unknown: whole(info?.memory) > 0 && !objects.memories.get(info?.memory) };
  },
};
