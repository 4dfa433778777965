// A pass may write a buffer that nothing waits for afterwards, so that the frame lists no write. It must still follow
// the earlier uses that it waits for, and precede the later ones that wait for it.
import type { Buffer, Resource } from '../../follower/steps/resources.js';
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

/** The last pass to do something, and the last to do it before a dependency. `time` counts the dependencies so far. */
class Last {
  #pass = -1;
  #time = 0;
  #awaited = -1;

  awaitedAt(time: number): number {
    return this.#time < time ? this.#pass : this.#awaited;
  }

  set(pass: number, time: number): void {
    this.#awaited = this.awaitedAt(time);
    this.#pass = pass;
    this.#time = time;
  }
}

interface Track {
  use: Last;
  write: Last;
}

const newTrack = (): Track => ({ use: new Last(), write: new Last() });

/** Takes a frame's barriers and passes in order. Passes go by their positions. */
export class BufferHazards {
  /** Only of what some pass may write unlisted. */
  readonly #tracks = new Map<Target, Track>();
  /** Some layers give every buffer an address, so shaders that the calls do not show need a dependency on memory. */
  readonly #guessed = newTrack();
  #time = 0;
  #memoryTime = 0;

  /** A buffer's `aliases` count as itself. */
  constructor(steps: Step[], aliases?: Map<Resource, Resource[]>) {
    for (const step of steps) {
      for (const target of unlistedWrites(step)) {
        if (this.#tracks.has(target)) continue;
        const track = newTrack();
        this.#tracks.set(target, track);
        for (const alias of aliases?.get(target as Buffer) ?? [])
          if (alias.kind === 'buffer') this.#tracks.set(alias, track);
      }
    }
  }

  /** Any barrier orders execution, even one on an image. */
  depend({ command, part }: Barrier): void {
    if (!command) this.#time++;
    if (!command && !part) this.#memoryTime++;
  }

  /** Gives the last earlier pass that this one waits for, where one of the two may write unlisted what the other uses. */
  add(step: PassStep, position: number): number | undefined {
    if (this.#tracks.size === 0) return undefined;
    const effects = step.kind === 'render' ? step.effects : [];
    const shown = 'work' in step && step.work.some(({ showsAddresses }) => showsAddresses);
    for (const effect of effects) if (effect.at === 'begin') this.depend(effect);
    let last = -1;
    const visit = (target: Target, does: keyof Track): void => {
      const track = this.#tracks.get(target);
      if (!track) return;
      const other = does === 'use' ? 'write' : 'use';
      const isGuess = target === ADDRESSED && !(shown && does === 'write');
      last = Math.max(
        last,
        isGuess ? this.#guessed[other].awaitedAt(this.#memoryTime) : track[other].awaitedAt(this.#time),
      );
      track[does].set(position, this.#time);
      if (target === ADDRESSED) this.#guessed[does].set(position, this.#memoryTime);
    };
    const use = (buffer: Buffer): void => {
      visit(buffer, 'use');
      if (buffer.addressable) visit(ADDRESSED, 'use');
    };
    if (step.kind === 'transfer') {
      if (step.from?.kind === 'buffer') use(step.from);
      if (step.to.kind === 'buffer') use(step.to);
    } else {
      for (const { buffers, storageBuffers, usesAddresses } of step.work) {
        for (const buffer of buffers) use(buffer);
        for (const buffer of storageBuffers) use(buffer);
        if (usesAddresses) visit(ADDRESSED, 'use');
      }
    }
    for (const target of unlistedWrites(step)) visit(target, 'write');
    for (const effect of effects) if (effect.at === 'end') this.depend(effect);
    return last < 0 ? undefined : last;
  }
}
