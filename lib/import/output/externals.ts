// Which images something outside the frame may read. Where the capture leaves room for doubt, they are external.

import { groupBy } from '../../base/groups.js';
import { type Image, likenessOf, memoryOf, shareMemory } from '../../follower/steps/resources.js';
import { hidesImages } from '../../follower/steps/steps.js';
import type { FoundFrame } from '../frames/frame-finder.js';
import type { FrameHistory } from '../frames/frame-history.js';
import type { ExternalCause } from './external-causes.js';

type Evidence = Pick<FoundFrame, 'steps' | 'history' | 'fresh' | 'writtenBefore' | 'hiddenNearby'>;

export interface Externals {
  images: Map<Image, ExternalCause>;
  /** Those that may be read through another resource in the same memory. */
  aliased: Set<Image>;
  /** The causes that are guesses, of which the user is told. */
  guesses: [cause: ExternalCause, images: Image[]][];
}

export function knownCause({ sharedWith, readBack, carried }: Image): ExternalCause | undefined {
  return sharedWith ?? (readBack ? 'readBack' : carried ? 'carried' : undefined);
}

/** An image that is written while a like one is only read may trade places with it in the next frame. */
function pingPong({ writtenBefore, history: { written } }: Evidence, carried: Image[]): Image[] {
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
export function findExternals(found: Evidence, textures: Image[]): Externals {
  const { steps, history, fresh, hiddenNearby } = found;
  const used = [...history.touched(), ...textures];
  const carried = [...history.carried, ...textures.filter((image) => !history.written.has(image))];
  const hidden = steps.some(hidesImages);
  const images = new Map<Image, ExternalCause>();
  for (const image of used) {
    const cause = knownCause(image);
    if (cause) images.set(image, cause);
  }
  // What hides reads may hide writes too, so that a load only seems to be of nothing.
  for (const image of hidden ? history.loadedUndefined : []) if (!images.has(image)) images.set(image, 'hiddenWrites');

  const aliased = aliasedImages(history, used, carried);
  const suspects: Externals['guesses'] = [
    ['aliased', [...aliased]],
    ['pingPong', pingPong(found, carried)],
    ['newAndLoaded', [...history.loadedAfterBarrier].filter((image) => fresh.has(image))],
    ['hiddenNearby', hiddenNearby && !hidden ? [...history.written] : []],
  ];
  const guesses: Externals['guesses'] = [];
  for (const [cause, candidates] of suspects) {
    const added = candidates.filter((image) => !images.has(image));
    for (const image of added) images.set(image, cause);
    guesses.push([cause, added]);
  }
  return { images, aliased, guesses };
}
