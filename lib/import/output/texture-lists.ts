import { type Image, type ImageRegion, resourceOf } from '../../follower/steps/resources.js';
import type { Step } from '../../follower/steps/steps.js';
import type { TextureList } from '../../follower/steps/work.js';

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
