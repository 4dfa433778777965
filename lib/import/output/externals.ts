// Which images something outside the frame may read. Where the capture leaves room for doubt, they are external.

import { groupBy } from '../../base/groups.js';
import { type Image, likenessOf, memoryOf, shareMemory } from '../../follower/steps/resources.js';
import { hidesImages } from '../../follower/steps/steps.js';
import type { FoundFrame } from '../frames/frame-finder.js';
import type { FrameHistory } from '../frames/frame-history.js';

export interface Externals {
  /** Each with the reason, as a clause. */
  images: Map<Image, string>;
  /** Those that may be read through another resource in the same memory. */
  aliased: Set<Image>;
  /** For the reasons that are guesses, what to tell the user and about which images. */
  guesses: [note: string, images: Image[]][];
  /** Not external, and written for no reader, though another frame reads what it writes there itself. */
  readInOtherFrames: Image[];
}

const SHARED_BECAUSE: Record<NonNullable<Image['sharedWith']>, string> = {
  swapchain: 'it is presented',
  runtime: 'its memory is shared with an OpenXR runtime or another API',
  linear: 'it is linear, so the host can map it',
  host: 'the host copies to or from it',
  queue: 'a barrier hands it to or from a foreign queue',
  call: 'a call that tilekit does not follow names it',
  unknown: 'the capture does not show all that is done with it',
};

function knownReason({ sharedWith, readBack, carried }: Image): string | undefined {
  if (sharedWith) return SHARED_BECAUSE[sharedWith];
  if (readBack) return 'it is copied to where the host can read it';
  return carried ? 'a frame reads what it held before that frame began' : undefined;
}

/** An image that is written while a like one is only read may trade places with it in the next frame. */
function pingPong({ writtenBefore, history: { written } }: FoundFrame, carried: Image[]): Image[] {
  const candidates = [...written].filter((image) => !writtenBefore?.has(image));
  if (candidates.length === 0) return [];
  const kindOf = (image: Image): string => `${likenessOf(image)} ${image.renderable}`;
  const partners = new Set(carried.filter((image) => !written.has(image) && !image.sharedWith).map(kindOf));
  return candidates.filter((image) => partners.has(kindOf(image)));
}

/** Memory is often shared by images that never meet. It matters where one is read without being written first. */
function aliasedImages(history: FrameHistory, used: Image[], carried: Image[]): Set<Image> {
  const aliased = new Set(used.filter((image) => image.aliased));
  const writers = groupBy(history.written, memoryOf);
  writers.delete(undefined);
  for (const reader of carried) {
    for (const writer of writers.get(memoryOf(reader)) ?? [])
      if (writer !== reader && shareMemory(reader, writer)) aliased.add(reader).add(writer);
  }
  return aliased;
}

/** `textures` are those of large sets, which a history passes over once they are known to outlast frames. */
export function findExternals(found: FoundFrame, textures: Image[]): Externals {
  const { steps, history, fresh, hiddenNearby } = found;
  const used = [...history.touched(), ...textures];
  const carried = [...history.carried, ...textures.filter((image) => !history.written.has(image))];
  const hidden = steps.some(hidesImages);
  const images = new Map<Image, string>();
  for (const image of used) {
    const reason = knownReason(image);
    if (reason) images.set(image, reason);
  }
  // What hides reads may hide writes too, so that a load only seems to be of nothing.
  for (const image of hidden ? history.loadedUndefined : [])
    if (!images.has(image))
      images.set(image, 'it is loaded, and a pass may write it in a way that the capture does not show');

  const aliased = aliasedImages(history, used, carried);
  const reasons: Externals['guesses'] = [
    ['it shares its memory with another resource, through which it may be read', [...aliased]],
    [
      'another image of its size and format is read and not written, so the two may swap roles each frame',
      pingPong(found, carried),
    ],
    [
      'it is new in this frame and is loaded, so later frames may build on it',
      [...history.loadedAfterBarrier].filter((image) => fresh.has(image)),
    ],
    [
      'a neighbouring frame has reads that the capture does not show',
      hiddenNearby && !hidden ? [...history.written] : [],
    ],
  ];
  const guesses: Externals['guesses'] = [];
  for (const [reason, candidates] of reasons) {
    const added = [...new Set(candidates)].filter((image) => !images.has(image));
    for (const image of added) images.set(image, reason);
    guesses.push([reason, added]);
  }
  const readInOtherFrames = [...history.written].filter(
    (image) => image.aspectsRead !== 0 && !history.read.has(image) && !images.has(image),
  );
  return { images, aliased, guesses, readInOtherFrames };
}
