// Follows the contents of one queue's tile memory through one submit. Nothing outlasts a submit, so each starts afresh.
import type { Region, Span } from '../model/description/region.js';
import { RegionMap } from '../model/description/region-map.js';
import { type Cause, type Discard, isOfTileMemory, type Scope } from './causes.js';
import type { QueueSubject, Subject } from './subjects.js';

/** Some of a resource in tile memory. */
export interface Place<R> {
  resource: R;
  region: Region;
}

/** Contents that the program itself gives up. */
export type Drop<R> = Place<R> & { cause: Discard };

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

export interface Loss<Read> {
  read: Read;
  cause: Cause;
  /** How much of what is read is gone: `perhaps` where only an unproved write or a transition may have overwritten it. */
  gone: 'all' | 'some' | 'perhaps';
}

/** How each resource lost its contents in earlier submits, and on which queue. */
export type History<R extends object> = WeakMap<R, RegionMap<Cause>>;

export interface Residents<R> {
  /** Its bytes in the heap, where every allocation starts at 0. */
  rangeOf(resource: R): Span;
  subjectOf(resource: R): Subject;
  /** All of it. */
  regionsOf(resource: R): Region[];
  /** Whether what one of the two writes to the bytes that they share is defined in the other. */
  shareBytes(a: R, b: R): boolean;
}

interface Held {
  where: RegionMap<true>;
  /** The command that last wrote any of it. */
  writer: Subject;
  doubt?: Cause;
}

/** What the heap did comes before what the program did, since only that is news to its author. */
function causeIn(causes: RegionMap<Cause> | undefined, region: Region): Cause | undefined {
  const found = causes?.within(region) ?? [];
  return (found.find(({ value }) => isOfTileMemory(value)) ?? found[0])?.value;
}

export class TileContents<R extends object> {
  readonly #held = new Map<R, Held>();
  readonly #lost = new Map<R, RegionMap<Cause>>();
  readonly #residents: Residents<R>;
  readonly #history: History<R>;
  readonly #queue: QueueSubject | undefined;

  /** `queue` is given where there may be several. */
  constructor(residents: Residents<R>, history: History<R>, queue?: QueueSubject) {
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

  /** Gives what the command reads and does not find. */
  run<Read extends Place<R>>(effects: Effects<R, Read>, command: Subject): Loss<Read>[] {
    const { drops = [], reads = [], writes = [], discards = [], claims = [] } = effects;
    this.#keepOnly(effects.bound, command);
    // A command's reads and writes have no order among themselves, so what it overwrites is lost to its own reads,
    // and two of its outputs that overlap spoil each other.
    const outputs = [
      ...[...drops, ...writes.filter(({ unproved }) => !unproved)].map(({ resource }) => resource),
      ...claims,
    ];
    const overwritten = (resource: R, by: R[]): Cause | undefined => {
      const alias = by.find((output) => this.#overlap(output, resource));
      return alias && { kind: 'overwritten', command, alias: this.#residents.subjectOf(alias) };
    };
    for (const resource of this.#held.keys()) this.#lose(resource, overwritten(resource, outputs));
    for (const drop of drops) this.drop(drop);
    const losses = reads.flatMap((read) => this.#lossOf(read) ?? []);
    const guesses = writes.flatMap(({ resource, unproved }) => (unproved ? [resource] : []));
    for (const place of writes) {
      this.#write(place, command);
      this.#lose(place.resource, overwritten(place.resource, outputs));
    }
    for (const [resource, held] of this.#held) held.doubt = overwritten(resource, guesses) ?? held.doubt;
    for (const discard of discards) this.drop(discard);
    return losses;
  }

  drop({ resource, region, cause }: Drop<R>): void {
    const held = this.#held.get(resource);
    held?.where.delete(region);
    if (held?.where.size === 0) this.#held.delete(resource);
    this.#lostOf(resource).set(region, cause);
  }

  /** Puts in doubt what others hold in the resource's range. */
  disturb(resource: R, cause: Cause): void {
    for (const [other, held] of this.#held) if (this.#overlap(resource, other)) held.doubt = cause;
  }

  endScope(scope: Scope): void {
    for (const [resource, { writer }] of this.#held) this.#lose(resource, { kind: 'scope-ended', scope, writer });
  }

  /** Call once the submit has been accepted. */
  commit(): void {
    for (const [resource, causes] of this.#lost) {
      const kept = this.#history.get(resource) ?? new RegionMap();
      for (const { region, value } of causes.within()) kept.set(region, { ...value, earlier: { queue: this.#queue } });
      this.#history.set(resource, kept);
    }
  }

  #overlap(a: R, b: R): boolean {
    const [first, second] = [this.#residents.rangeOf(a), this.#residents.rangeOf(b)];
    return a !== b && first[0] < second[1] && second[0] < first[1];
  }

  #keepOnly(bound: number, command: Subject): void {
    for (const resource of this.#held.keys()) {
      const [, end] = this.#residents.rangeOf(resource);
      if (end > bound) this.#lose(resource, { kind: 'not-covered', command, end, bound });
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

  #write({ resource, region }: Place<R>, writer: Subject): void {
    const where = this.#held.get(resource)?.where ?? new RegionMap();
    where.set(region, true);
    this.#lost.get(resource)?.delete(region);
    this.#held.set(resource, { where, writer });
  }

  #lossOf<Read extends Place<R>>(read: Read): Loss<Read> | undefined {
    const held = this.#held.get(read.resource);
    if (this.holdsAll(read)) return held?.doubt && { cause: held.doubt, read, gone: 'perhaps' };
    const some = held !== undefined && held.where.within(read.region).length > 0;
    const cause = causeIn(this.#lost.get(read.resource), read.region) ?? this.#earlierCause(read, held, some);
    return { cause, read, gone: some ? 'some' : 'all' };
  }

  #earlierCause({ resource, region }: Place<R>, held: Held | undefined, some: boolean): Cause {
    const cause = causeIn(this.#history.get(resource), region);
    if (held && (some || !cause)) return { kind: 'partly-written', writer: held.writer };
    if (!cause) return { kind: 'never-written' };
    return cause.earlier?.queue?.position === this.#queue?.position ? { ...cause, earlier: {} } : cause;
  }
}
