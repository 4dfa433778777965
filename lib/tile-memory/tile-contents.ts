// Follows the contents of one queue's tile memory through one submit. Nothing outlasts a submit, so each starts afresh.
import { formatBytes } from '../base/words.js';
import type { Region, Span } from '../model/description/region.js';
import { RegionMap } from '../model/description/region-map.js';

/** Some of a resource in tile memory. */
export interface Place<R> {
  resource: R;
  region: Region;
}

/** Contents that the program itself gives up. `why` goes on from "It": "was not stored by …". */
export type Drop<R> = Place<R> & { why: string };

/** What an action command does to contents, in the order that it does it. */
export interface Effects<R, Read extends Place<R>> {
  /** The size of the allocation that is bound. */
  bound: number;
  drops?: Drop<R>[];
  reads?: Read[];
  /** What is `unproved` may not be written at all. It counts as held, and what it would overwrite is in doubt. */
  writes?: (Place<R> & { unproved?: boolean })[];
  discards?: Drop<R>[];
  /** Resources whose memory it writes, though they get no contents. */
  claims?: R[];
}

export interface Cause {
  /** With `program`, the contents would be as undefined in ordinary memory. */
  by: 'heap' | 'alias' | 'program';
  /** It goes on from "It". */
  why: string;
}

export interface Loss<Read> extends Cause {
  read: Read;
  /** How much of what is read is gone: `perhaps` where only an unproved write may have overwritten it. */
  gone: 'all' | 'some' | 'perhaps';
}

/** How each resource lost its contents in earlier submits, and on which queue. */
export type History<R extends object> = WeakMap<R, RegionMap<Cause & { queue: string | undefined }>>;

export interface Residents<R> {
  /** Its bytes in the heap, where every allocation starts at 0. */
  rangeOf(resource: R): Span;
  labelOf(resource: R): string;
  /** All of it. */
  regionsOf(resource: R): Region[];
  /** Whether what one of the two writes to the bytes that they share is defined in the other. */
  shareBytes(a: R, b: R): boolean;
}

interface Held {
  where: RegionMap<true>;
  /** The command that last wrote any of it. */
  writer: string;
  doubt?: Cause;
}

const NEVER_WRITTEN: Cause = { by: 'program', why: 'has never been written. Write it earlier in this batch.' };

/** Rounded sizes, unless rounding would make two that differ look the same. */
function distinguish(a: number, b: number): [string, string] {
  return formatBytes(a) === formatBytes(b) ? [`${a} bytes`, `${b} bytes`] : [formatBytes(a), formatBytes(b)];
}

/** What the heap did comes before what the program did, since only that is news to its author. */
function causeIn<C extends Cause>(causes: RegionMap<C> | undefined, region: Region): C | undefined {
  const found = causes?.within(region) ?? [];
  return (found.find(({ value }) => value.by !== 'program') ?? found[0])?.value;
}

export function lossMessage(what: string, reader: string, why: string): string {
  return `The contents of ${what} are gone when ${reader} reads them. It ${why}`;
}

export class TileContents<R extends object> {
  readonly #held = new Map<R, Held>();
  readonly #lost = new Map<R, RegionMap<Cause>>();
  readonly #residents: Residents<R>;
  readonly #history: History<R>;
  readonly #queue: string | undefined;

  /** `queue` names it in messages, where there may be several. */
  constructor(residents: Residents<R>, history: History<R>, queue?: string) {
    this.#residents = residents;
    this.#history = history;
    this.#queue = queue;
  }

  holdsAny(resource: R): boolean {
    return this.#held.has(resource);
  }

  holdsAll({ resource, region }: Place<R>): boolean {
    return this.#held.get(resource)?.where.covers(region) ?? false;
  }

  /** How much of its range holds the contents of an alias, which a read of it would see. */
  showsAlias(resource: R): 'all' | 'some' | 'none' {
    const residents = this.#residents;
    const [start, end] = residents.rangeOf(resource);
    const fills = (alias: R): boolean => {
      const [from, to] = residents.rangeOf(alias);
      const isWhole = residents.regionsOf(alias).every((region) => this.holdsAll({ resource: alias, region }));
      return from <= start && to >= end && isWhole;
    };
    const aliases = [...this.#held.keys()].filter(
      (other) => this.#overlap(resource, other) && residents.shareBytes(resource, other),
    );
    return aliases.some(fills) ? 'all' : aliases.length > 0 ? 'some' : 'none';
  }

  /** Gives what the command reads and does not find. `label` names it in messages. */
  run<Read extends Place<R>>(effects: Effects<R, Read>, label: string): Loss<Read>[] {
    const { drops = [], reads = [], writes = [], discards = [], claims = [] } = effects;
    this.#keepOnly(effects.bound, label);
    // A command's reads and writes have no order among themselves, so what it overwrites is lost to its own reads,
    // and two of its outputs that overlap spoil each other.
    const outputs = [
      ...[...drops, ...writes.filter(({ unproved }) => !unproved)].map(({ resource }) => resource),
      ...claims,
    ];
    const overwritten = (resource: R, by: R[]): Cause | undefined => {
      const alias = by.find((output) => this.#overlap(output, resource));
      if (!alias) return undefined;
      const why = `was overwritten in ${label} by ${this.#residents.labelOf(alias)}, which aliases it. Give the two ranges that do not overlap.`;
      return { by: 'alias', why };
    };
    for (const resource of this.#held.keys()) this.#lose(resource, overwritten(resource, outputs));
    for (const drop of drops) this.drop(drop);
    const losses = reads.flatMap((read) => this.#lossOf(read) ?? []);
    const guesses = writes.flatMap(({ resource, unproved }) => (unproved ? [resource] : []));
    for (const place of writes) {
      this.#write(place, label);
      this.#lose(place.resource, overwritten(place.resource, outputs));
    }
    for (const [resource, held] of this.#held) held.doubt = overwritten(resource, guesses) ?? held.doubt;
    for (const discard of discards) this.drop(discard);
    return losses;
  }

  drop({ resource, region, why }: Drop<R>): void {
    const held = this.#held.get(resource);
    held?.where.delete(region);
    if (held?.where.size === 0) this.#held.delete(resource);
    this.#lostOf(resource).set(region, { by: 'program', why });
  }

  /** `ended` is the batch, or the whole submit under `queueSubmitBoundary`. */
  endScope(ended: string): void {
    for (const [resource, { writer }] of this.#held) {
      const why = `was discarded when ${ended} ended, after ${writer} wrote it. Write and read it in one batch, or keep it in ordinary memory.`;
      this.#lose(resource, { by: 'heap', why });
    }
  }

  /** Call once the submit has been accepted. */
  commit(): void {
    for (const [resource, causes] of this.#lost) {
      const kept = this.#history.get(resource) ?? new RegionMap();
      for (const { region, value } of causes.within()) kept.set(region, { ...value, queue: this.#queue });
      this.#history.set(resource, kept);
    }
  }

  #overlap(a: R, b: R): boolean {
    const [first, second] = [this.#residents.rangeOf(a), this.#residents.rangeOf(b)];
    return a !== b && first[0] < second[1] && second[0] < first[1];
  }

  #keepOnly(bytes: number, label: string): void {
    for (const resource of this.#held.keys()) {
      const [, last] = this.#residents.rangeOf(resource);
      if (last <= bytes) continue;
      const [end, bound] = distinguish(last, bytes);
      const why = `was discarded in ${label}: it ends at ${end} and ${bytes > 0 ? bound : 'nothing'} was bound. Bind an allocation that covers it.`;
      this.#lose(resource, { by: 'heap', why });
    }
  }

  #lostOf(resource: R): RegionMap<Cause> {
    const causes = this.#lost.get(resource) ?? new RegionMap();
    this.#lost.set(resource, causes);
    return causes;
  }

  #lose(resource: R, cause: Cause | undefined): void {
    if (!cause) return;
    const causes = this.#lostOf(resource);
    for (const { region } of this.#held.get(resource)?.where.within() ?? []) causes.set(region, cause);
    this.#held.delete(resource);
  }

  #write({ resource, region }: Place<R>, writer: string): void {
    const where = this.#held.get(resource)?.where ?? new RegionMap();
    where.set(region, true);
    this.#lost.get(resource)?.delete(region);
    this.#held.set(resource, { where, writer });
  }

  #lossOf<Read extends Place<R>>(read: Read): Loss<Read> | undefined {
    const held = this.#held.get(read.resource);
    if (this.holdsAll(read)) return held?.doubt && { ...held.doubt, read, gone: 'perhaps' };
    const some = held !== undefined && held.where.within(read.region).length > 0;
    const cause = causeIn(this.#lost.get(read.resource), read.region) ?? this.#earlierCause(read, held, some);
    return { by: cause.by, why: cause.why, read, gone: some ? 'some' : 'all' };
  }

  #earlierCause({ resource, region }: Place<R>, held: Held | undefined, some: boolean): Cause {
    const earlier = causeIn(this.#history.get(resource), region);
    if (held && (some || !earlier)) {
      const why = `has been written only in part, last by ${held.writer}. Clear it first, or read only what was written.`;
      return { by: 'program', why };
    }
    if (!earlier) return NEVER_WRITTEN;
    const where =
      earlier.queue === this.#queue
        ? 'in an earlier submit, where'
        : `on ${earlier.queue}, and each queue has its own tile memory. There`;
    return { by: earlier.by, why: `was last used ${where} it ${earlier.why}` };
  }
}
