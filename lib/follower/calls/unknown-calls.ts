// Calls that are not followed. A command that is not known to be harmless is named in the frame, and for any call that
// may touch an image, the worst is assumed.

import { addLingering, addUnmodelled } from '../commands/marks.js';
import { type Fields, isStruct, withoutVendor } from '../state/fields.js';
import { HARMLESS_COMMANDS, HARMLESS_ON_QUEUES } from '../state/modelled.js';
import type { Objects } from '../state/objects.js';
import { unmodelledIn } from '../state/unmodelled.js';
import { type Image, part, wholeOf } from '../steps/resources.js';
import type { Mark } from '../steps/steps.js';
import type { Doubt } from '../steps/work.js';
import { HOST_TRANSFER, need } from './image-needs.js';

/** Outside command buffers, these ask questions, or manage memory and objects. None reads an image that it names. */
const HARMLESS =
  /^vk(Get(?!ImageView(Handle|Address))|Enumerate|Destroy|Allocate|Free|Reset|Acquire|Release|Map|Unmap|Flush|Invalidate|EndCommandBuffer|TransitionImageLayout)/;
const HOST_COPY = /^vkCopy(ImageToMemory|MemoryToImage|ImageToImage)(EXT)?$/;
const SETS_STATE = /^vkCmd(Set|Bind|Begin|Push|Enable|Disable)/;
const SUSPECT_NAME =
  /Image|Attachment|Render|Draw|Dispatch|Trace|Execute|Launch|Copy|Blit|Resolve|Clear|Video|Descriptor/;
const IMAGE_KEY = /image|view(?!port|mask)|attachment|target|texture/i;
const NOT_A_HANDLE = /(count|layout|index|indices|offset|extent|mask|flags|type|size|format)s?$/i;
const MAX_DEPTH = 8;

/** The images that arguments name, going by their keys. */
function imagesIn(value: unknown, key: string, objects: Objects, depth: number): Image[] {
  if (isStruct(value)) {
    if (depth === MAX_DEPTH) return [];
    return Object.entries(value).flatMap(([name, item]) =>
      imagesIn(item, Array.isArray(value) ? key : name, objects, depth + 1),
    );
  }
  if (!IMAGE_KEY.test(key) || NOT_A_HANDLE.test(key)) return [];
  return [objects.images.get(value), objects.views.get(value)?.image].filter((image) => image !== undefined);
}

type Handler = (args: Fields) => void;

function doubtAbout(call: string): Doubt {
  return {
    hides: 'images',
    note: `${call} is not followed, and may touch an image. Any that it names is taken as external.`,
  };
}

/** Makes the images that a call names external, and gives them. */
function share(args: Fields, objects: Objects, sharedWith: Image['sharedWith']): Image[] {
  const images = imagesIn(args, '', objects, 0);
  for (const image of images) image.sharedWith ??= sharedWith;
  return images;
}

function unknownCommand(call: string, objects: Objects): Handler {
  const doubt = doubtAbout(call);
  const suspect = SUSPECT_NAME.test(call) && !call.startsWith('vkCmdSet');
  const add = SETS_STATE.test(call) ? addLingering : addUnmodelled;
  const names = [call];
  return (args) => {
    const images = share(args, objects, 'call');
    const recording = objects.commandBuffers.get(args.commandBuffer)?.recording;
    if (!recording) return;
    add(names, recording);
    if (!suspect && images.length === 0) return;
    const { work } = recording.addShaders('dispatch', call);
    work.doubts.add(doubt);
    for (const image of images) work.storageImages.add(part(image, wholeOf(image)));
  };
}

/** For a call with no handler of its own. Null where it is harmless. `note` takes doubts that belong to no pass. */
export function unknownHandler(call: string, objects: Objects, note: (doubt: Doubt) => void): Handler | null {
  if (call.startsWith('vkCmd'))
    return HARMLESS_COMMANDS.has(withoutVendor(call).slice('vkCmd'.length)) ? null : unknownCommand(call, objects);
  if (!call.startsWith('vk') || HARMLESS.test(call)) return null;
  if (HOST_COPY.test(call))
    return (args) => {
      for (const image of share(args, objects, 'host')) need(image, HOST_TRANSFER, objects);
    };
  const doubt = doubtAbout(call);
  return (args) => {
    if (share(args, objects, 'call').length > 0) note(doubt);
  };
}

/** Whether a call with no handler of its own gives a queue work that is not known. */
export function isUnknownOnQueue(call: string): boolean {
  return call.startsWith('vkQueue') && !HARMLESS_ON_QUEUES.has(withoutVendor(call).slice('vkQueue'.length));
}

/** What is not modelled of a submit or a present, to go before its steps. */
export function marksOf(info: Fields): Mark[] {
  const unmodelled = unmodelledIn('command', info);
  return unmodelled.length > 0 ? [{ kind: 'mark', unmodelled }] : [];
}
