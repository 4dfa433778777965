// Keeps one frame of each shape, and which images have played each of its roles.
import type { Image } from '../../follower/steps/resources.js';
import type { Step } from '../../follower/steps/steps.js';
import { MAX_NUMBERED } from '../../frame/parse/other-frames.js';
import { MAX_SHAPES } from '../../frame/which-frames.js';
import { outlineOf } from './outline.js';

/** Of all the frames that are kept. */
const MAX_STEPS = 200_000;
/** Past this many images in one role, the oldest that has been destroyed is forgotten. */
const MAX_PLAYERS = 64;

export interface Shape {
  /** Those of its first frame. */
  steps: Step[];
  /** For each image that those draw or write to, all that have stood in its place, with itself. */
  roles: Map<Image, Set<Image>>;
  /** The numbers of its first frames, and how many frames have it. */
  frames: number[];
  count: number;
  /** Only the frame that the capture ends in has it. */
  unfinished: boolean;
}

/** Whether something outside a frame may read it. */
export function outlastsFrames({ sharedWith, carried, readBack, aliased }: Image): boolean {
  return Boolean(sharedWith ?? (carried || readBack || aliased));
}

/** An app that makes an image anew for each frame must not fill memory. One that outlasts frames stays, as evidence. */
function cast(players: Set<Image>, image: Image): void {
  if (players.has(image) || players.add(image).size <= MAX_PLAYERS) return;
  const oldest = players.values().next().value as Image;
  players.delete(oldest);
  if (!oldest.destroyed || (outlastsFrames(oldest) && ![...players].some(outlastsFrames))) players.add(oldest);
}

export class Shapes {
  /** How many whole frames have a shape that is not kept. */
  unjudged = 0;
  readonly #shapes = new Map<string, Shape>();
  #steps = 0;

  get all(): Shape[] {
    return [...this.#shapes.values()];
  }

  /** Gives its shape, unless that is past the limits. */
  add(steps: Step[], number: number, unfinished: boolean = false): Shape | undefined {
    const { key, images } = outlineOf(steps);
    let shape = this.#shapes.get(key);
    if (!shape && (this.#shapes.size === MAX_SHAPES || this.#steps + steps.length > MAX_STEPS)) {
      this.unjudged += Number(!unfinished);
      return undefined;
    }
    if (!shape) {
      shape = { steps, roles: new Map(images.map((image) => [image, new Set()])), frames: [], count: 0, unfinished };
      this.#shapes.set(key, shape);
      this.#steps += steps.length;
    }
    let role = 0;
    for (const players of shape.roles.values()) cast(players, images[role++] as Image);
    if (unfinished === shape.unfinished && ++shape.count <= MAX_NUMBERED) shape.frames.push(number);
    return shape;
  }
}
