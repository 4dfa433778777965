// A pass may write a buffer that nothing waits for afterwards, so that the frame lists no write. It must still follow
// the earlier uses that it waits for, and precede the later ones that wait for it.
import type { Buffer } from '../../follower/steps/resources.js';
import type { Barrier, PassStep, Step } from '../../follower/steps/steps.js';

/** Stands for every buffer that a shader can reach by its address. */
const ADDRESSED = 'addressed';
type Target = Buffer | typeof ADDRESSED;

const NONE: Target[] = [];

export function unlistedWrites(step: Step): Target[] {
  if (step.kind !== 'render') return NONE;
  const written: Target[] = [];
  for (const { storageBuffers, usesAddresses } of step.work) {
    if (!step.shadersWrite && storageBuffers.size > 0) for (const buffer of storageBuffers) written.push(buffer);
    if (usesAddresses) written.push(ADDRESSED);
  }
  return written;
}

/** Those of `wanted` that the pass uses. */
function usedOf(step: PassStep, wanted: Set<Target>): Target[] {
  const used: Target[] = [];
  const add = (target: Target): unknown => wanted.has(target) && used.push(target);
  const bind = (buffer: Buffer): void => {
    add(buffer);
    if (buffer.addressable) add(ADDRESSED);
  };
  if (step.kind === 'transfer') {
    if (step.from?.kind === 'buffer') bind(step.from);
    if (step.to.kind === 'buffer') bind(step.to);
    return used;
  }
  for (const { buffers, storageBuffers, usesAddresses } of step.work) {
    for (const buffer of buffers) bind(buffer);
    for (const buffer of storageBuffers) bind(buffer);
    if (usesAddresses) add(ADDRESSED);
  }
  return used;
}

/** The last pass to do something to each target, and the last to do it before the latest dependency. */
class Uses {
  readonly #recent = new Map<Target, number>();
  readonly #awaited = new Map<Target, number>();
  /** For addresses, before a dependency that is on more than images. */
  #addressAwaited = -1;

  add(targets: Target[], position: number): void {
    for (const target of targets) this.#recent.set(target, position);
  }

  depend(onMemory: boolean): void {
    if (this.#recent.size > 0) {
      for (const [target, pass] of this.#recent) this.#awaited.set(target, pass);
      this.#recent.clear();
    }
    if (onMemory) this.#addressAwaited = this.#awaited.get(ADDRESSED) ?? -1;
  }

  /** Some layers give every buffer an address, so shaders that are not `shown` to use one need more of a sign. */
  lastAwaited(targets: Target[], shown: boolean): number {
    const userOf = (target: Target): number =>
      target === ADDRESSED && !shown ? this.#addressAwaited : (this.#awaited.get(target) ?? -1);
    return targets.reduce((last, target) => Math.max(last, userOf(target)), -1);
  }
}

/** Takes a frame's barriers and passes in order. Passes go by their positions. */
export class BufferHazards {
  readonly #uses = new Uses();
  readonly #writes = new Uses();
  readonly #written = new Set<Target>();

  constructor(steps: Step[]) {
    for (const step of steps) for (const target of unlistedWrites(step)) this.#written.add(target);
  }

  /** Any barrier orders execution, even one on an image. */
  depend(barriers: readonly Barrier[] = []): void {
    if (this.#written.size === 0 || barriers.every(({ command }) => command)) return;
    const onMemory = barriers.some(({ part, command }) => !part && !command);
    this.#uses.depend(onMemory);
    this.#writes.depend(onMemory);
  }

  /** Gives the last earlier pass that this one waits for, where one of the two may write unlisted what the other uses. */
  add(step: PassStep, position: number): number | undefined {
    if (this.#written.size === 0) return undefined;
    const effects = step.kind === 'render' ? step.effects : [];
    const [used, written] = [usedOf(step, this.#written), unlistedWrites(step)];
    const shown = 'work' in step && step.work.some(({ showsAddresses }) => showsAddresses);
    this.depend(effects.filter(({ at }) => at === 'begin'));
    const last = Math.max(this.#uses.lastAwaited(written, shown), this.#writes.lastAwaited(used, false));
    this.#uses.add(used, position);
    this.#writes.add(written, position);
    this.depend(effects.filter(({ at }) => at === 'end'));
    return last < 0 ? undefined : last;
  }
}
