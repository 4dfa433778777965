// Commands that are no step of their own, and still bear on what advice is safe.

import { chained, type Fields, hasFlag, isEmptyMask, NONE, structs } from '../state/fields.js';
import { TURNS } from '../state/flags.js';
import type { Recorders } from '../state/objects.js';
import { PREDICATE_BINDING, type Recording } from '../state/recording.js';
import { united, unmodelledIn } from '../state/unmodelled.js';
import type { Mark } from '../steps/steps.js';

/** The commands of each command buffer so far that are not modelled and may have set state. */
const lingering = new WeakMap<Recording, readonly string[]>();

export function addUnmodelled(unmodelled: readonly string[], recording: Recording): void {
  if (unmodelled.length > 0) recording.add({ kind: 'mark', unmodelled });
}

/** For a command whose effect may last, so that it counts in each later pass of its command buffer. */
export function addLingering(calls: readonly string[], recording: Recording): void {
  if (calls.every((call) => lingering.get(recording)?.includes(call))) return;
  lingering.set(recording, united(lingering.get(recording), calls));
  addUnmodelled(calls, recording);
}

function addSetting(setting: string, recording: Recording): void {
  recording.add({ kind: 'mark', unmodelled: NONE, settings: [setting] });
}

/** For a pass that `info` has just begun. */
export function markBeginning(unmodelled: readonly string[], info: Fields, recording: Recording): void {
  addUnmodelled(united(unmodelled, lingering.get(recording)), recording);
  const transform = chained(info, 'RENDER_PASS_TRANSFORM_BEGIN')?.transform;
  const turn = transform !== undefined && TURNS.find((flag) => hasFlag(transform, flag));
  if (turn) addSetting(`the transform ${turn[1].replace('_BIT', '')}`, recording);
  if (recording.geometry.has(PREDICATE_BINDING)) addSetting(`conditional rendering ${recording.predicate}`, recording);
}

export function markEnding(info: Fields, recording: Recording): void {
  const offsets = structs(chained(info, 'DENSITY_MAP_OFFSET_END')?.pFragmentDensityOffsets);
  if (offsets.length > 0)
    addSetting(`density map offsets ${offsets.map(({ x, y }) => `(${Number(x)}, ${Number(y)})`).join(' ')}`, recording);
}

function marking(keys: Partial<Mark>): Recorders[string] {
  const mark: Mark = { kind: 'mark', unmodelled: NONE, ...keys };
  return (_, recording) => recording.add(mark);
}

/** Advice that drops or joins the passes around these must say where they go. */
const EVENTS_AND_QUERIES = [
  ...['SetEvent', 'SetEvent2', 'ResetEvent', 'ResetEvent2', 'ResetQueryPool'],
  ...['WriteTimestamp', 'WriteTimestamp2', 'WriteBufferMarker', 'WriteBufferMarker2'],
].map((short) => {
  const mark = marking({ barriers: [{ command: `vkCmd${short}` }] });
  const record: Recorders[string] = (args, recording, objects) => {
    mark(args, recording, objects);
    addUnmodelled(unmodelledIn('command', args), recording);
  };
  return [`vkCmd${short}`, record];
});

/** These set state by a structure, which an extension may add to. */
const EXTENSIBLE = [
  ...['BindDescriptorSets2', 'PushDescriptorSet2', 'PushDescriptorSetWithTemplate2', 'PushConstants2'],
  ...['SetDepthBias2', 'SetDescriptorBufferOffsets2', 'BeginConditionalRendering', 'BindDescriptorBuffers'],
].map((short): [string, Recorders[string]] => [
  `vkCmd${short}`,
  (args, recording) => {
    for (const info of Object.values(args).flatMap(structs))
      if (info.pNext) addLingering(unmodelledIn('command', { pNext: info.pNext }), recording);
  },
]);

export const MARK_COMMANDS: Recorders = {
  ...Object.fromEntries([...EVENTS_AND_QUERIES, ...EXTENSIBLE]),
  vkCmdBeginQuery: marking({ query: 1 }),
  vkCmdBeginQueryIndexed: marking({ query: 1 }),
  vkCmdEndQuery: marking({ query: -1 }),
  vkCmdEndQueryIndexed: marking({ query: -1 }),
  vkCmdSetAttachmentFeedbackLoopEnable({ aspectMask }, recording) {
    if (!isEmptyMask(aspectMask)) recording.add({ kind: 'mark', unmodelled: NONE, feedbackLoop: true });
  },
};
