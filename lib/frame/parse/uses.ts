// Looks up the names that passes use, and notes in each resource how it is used.
import { didYouMean } from '../../base/nearest.js';
import { show, text } from '../../base/validate.js';
import type { UsedPart, UsedResource } from '../graph.js';
import { overlap, samePart } from '../parts.js';
import type { Cursor } from './cursor.js';

/** A part, where a pass names it. */
export interface Mention {
  at: Cursor;
  part: UsedPart;
}

export const nameOf = ({ part }: Mention): string => show(part.name);

export class Uses {
  /** The pass that is being read. */
  pass = { index: 0, name: '' };
  readonly #parts: Map<string, UsedPart>;
  readonly #mayReadFirst: boolean;
  readonly #written = new Map<UsedResource, UsedPart[]>();

  /** With `mayReadFirst`, a pass may read what none has written, as in a start-up frame. */
  constructor(parts: Map<string, UsedPart>, mayReadFirst: boolean) {
    this.#mayReadFirst = mayReadFirst;
    this.#parts = parts;
  }

  /** The name is the value at `at`, unless it is given, as a key is. */
  mention(at: Cursor, name?: string): Mention {
    const wanted = name ?? at.read(text);
    const part = this.#parts.get(wanted);
    if (part) return { at, part };
    const message = `There is no resource ${show(wanted)}.${didYouMean(wanted, this.#parts.keys())}`;
    throw at.error(message, 'INVALID_FILE', name !== undefined);
  }

  /** Whether a pass so far has written any of it. */
  isWritten(part: UsedPart): boolean {
    return this.#written.get(part.resource)?.some((other) => overlap(part, other)) ?? false;
  }

  checkWritten(item: Mention): void {
    if (this.#mayReadFirst || item.part.resource.external || this.isWritten(item.part)) return;
    const whole = item.part.resource.name === item.part.name ? 'it' : show(item.part.resource.name);
    throw item.at.error(
      `${show(this.pass.name)} reads ${nameOf(item)} before it is written. Write it in an earlier pass, or mark ${whole} "external": true.`,
    );
  }

  touch(part: UsedPart, usage: string): void {
    const { description, touches } = part.resource;
    if (!description.usage?.includes(usage)) description.usage = [...(description.usage ?? []), usage];
    if (touches.at(-1) !== this.pass.index) touches.push(this.pass.index);
  }

  write(part: UsedPart): void {
    const { resource } = part;
    if (resource.writers.at(-1) !== this.pass.index) resource.writers.push(this.pass.index);
    const written = this.#written.get(resource) ?? [];
    if (!written.some((other) => samePart(part, other))) this.#written.set(resource, [...written, part]);
  }
}
