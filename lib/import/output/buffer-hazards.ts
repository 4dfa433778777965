// A pass may write a buffer that nothing waits for afterwards, so that the frame lists no write. It must still follow
// the earlier uses that it waits for.
import type { Buffer } from '../../follower/steps/resources.js';
import type { Barrier, PassStep } from '../../follower/steps/steps.js';

/** Stands for every buffer that a shader can reach by its address. */
const ADDRESSED = 'addressed';
type Target = Buffer | typeof ADDRESSED;

export function unlistedWrites(step: PassStep): Target[] {
  if (step.kind !== 'render') return [];
  const bound = step.shadersWrite ? [] : step.work.flatMap(({ storageBuffers }) => [...storageBuffers]);
  return step.work.some(({ usesAddresses }) => usesAddresses) ? [...bound, ADDRESSED] : bound;
}

function targetsOf(step: PassStep): Target[] {
  const bound =
    step.kind === 'transfer'
      ? [step.from, step.to].filter((side) => side?.kind === 'buffer')
      : step.work.flatMap(({ buffers, storageBuffers }) => [...buffers, ...storageBuffers]);
  const addressed =
    bound.some(({ addressable }) => addressable) ||
    ('work' in step && step.work.some(({ usesAddresses }) => usesAddresses));
  return addressed ? [...bound, ADDRESSED] : bound;
}

/** Takes a frame's barriers and passes in order. Passes go by their positions. */
export class BufferHazards {
  /** The last pass to use each target since the latest dependency, and the last before it. */
  readonly #recent = new Map<Target, number>();
  readonly #awaited = new Map<Target, number>();
  /** The last pass to use any address before a dependency that is on more than images. */
  #addressAwaited = -1;

  /** Any barrier orders execution, even one on an image. */
  depend(barriers: readonly Barrier[]): void {
    for (const [target, pass] of this.#recent) this.#awaited.set(target, pass);
    this.#recent.clear();
    if (barriers.some(({ image, command }) => !image && !command))
      this.#addressAwaited = this.#awaited.get(ADDRESSED) ?? -1;
  }

  /** Gives the last earlier pass that uses what this one may write unlisted, and that it waits for. */
  add(step: PassStep, position: number): number | undefined {
    const effects = step.kind === 'render' ? step.effects : [];
    const dependAt = (time: string): unknown => {
      const own = effects.filter(({ at }) => at === time);
      return own.length > 0 && this.depend(own);
    };
    dependAt('begin');
    // Some layers give every buffer an address, so shaders that the calls do not show need more of a sign.
    const shown = 'work' in step && step.work.some(({ showsAddresses }) => showsAddresses);
    const userOf = (target: Target): number =>
      target === ADDRESSED && !shown ? this.#addressAwaited : (this.#awaited.get(target) ?? -1);
    const user = unlistedWrites(step).reduce((last, target) => Math.max(last, userOf(target)), -1);
    for (const target of targetsOf(step)) this.#recent.set(target, position);
    dependAt('end');
    return user < 0 ? undefined : user;
  }
}
