// What a program did with tile memory, and what it did wrong: each mistake once, with how often it was made.
import { abridged } from '../base/words.js';
import { type FaultText, faultText } from './fault-text.js';
import type { Fault } from './faults.js';
import { identityOf, labelOf, nameOf, type Subject } from './subjects.js';

export interface Problem extends FaultText {
  count: number;
  /** The names of the image or buffer, and of the pass or other command, where it has them. */
  resource?: string;
  pass?: string;
}

/** An image or a buffer. It may be named after it is bound, so it is kept until the report is read. */
export interface Resident {
  kind: 'image' | 'buffer';
  name?: string;
  viewName?: string;
  handle?: number | string;
}

interface Listed {
  name: string;
  handle: number | string | null;
}

export interface Placed extends Listed {
  offset: number;
  size: number;
}

export interface Refused extends Listed {
  reason: string;
}

/** A `problem` is proved by the calls, and a `suspicion` is not. */
export type Certainty = 'problem' | 'suspicion';

interface Found {
  fault: Fault;
  count: number;
  /** It stands for all of its kind that came after the list was full. */
  overflows: boolean;
  /** Those that the same mistake bears on, the fault's own first. */
  resources: Map<string, Subject>;
}

/** A program that makes or names each frame's objects anew would otherwise grow the report for ever. */
const MAX_DISTINCT = 200;
const MAX_RESIDENTS = 1000;
const MAX_NAMED = 20;

/** What the faults of one mistake have in common. */
function mistakeOf(fault: Fault): unknown {
  const { kind, doubt } = fault;
  if (kind === 'feature-off') return [kind, fault.of];
  if (kind === 'inheritance') return [kind, fault.bound, fault.inherited];
  if (kind === 'unbound') return [kind, doubt, fault.allocation, fault.bound, fault.call?.startsWith('vkCmdDraw')];
  return kind === 'contents-lost' ? [kind, doubt, fault.resource, fault.cause] : fault;
}

/** Where one event, such as the end of a batch, loses many resources, what their faults have in common. */
function eventOf(fault: Fault): string | undefined {
  if (fault.kind !== 'contents-lost') return undefined;
  const { cause, doubt } = fault;
  const shared = cause.kind === 'scope-ended' || cause.kind === 'not-covered';
  return shared ? JSON.stringify([doubt, { ...cause, writer: undefined, end: undefined }]) : undefined;
}

const problemsOf = (all: Map<string, Found>): Problem[] => [...new Set(all.values())].map(problemOf);

function problemOf({ fault, count, overflows, resources }: Found): Problem {
  const { code, vuid, message } = faultText(fault);
  const lead = overflows ? 'More of this kind were found than are listed. The first of them: ' : '';
  const [own, ...others] = resources.values();
  const also = others.length > 0 ? ` The same goes for ${abridged(others.map(labelOf), MAX_NAMED)}.` : '';
  const command = 'command' in fault ? fault.command : undefined;
  const pass = nameOf((typeof command === 'object' && command.kind === 'command' && command.pass) || command);
  const resource = nameOf(own);
  return { code, vuid, message: lead + message + also, count, ...(resource && { resource }), ...(pass && { pass }) };
}

function listed<T>([{ kind, name, viewName, handle }, rest]: [Resident, T]): Listed & T {
  return { name: name ?? viewName ?? `${kind} #${handle}`, handle: handle ?? null, ...rest };
}

export class TileReport {
  /** The calls of `vkCmdBindTileMemoryQCOM`. */
  binds = 0;
  /** The calls of the two tile queries. */
  queries = 0;
  /** How often a submitted command used a resource in tile memory. */
  uses = 0;
  readonly #placed = new Map<Resident, Omit<Placed, keyof Listed>>();
  readonly #refused = new Map<Resident, Omit<Refused, keyof Listed>>();
  readonly #found = { problem: new Map<string, Found>(), suspicion: new Map<string, Found>() };
  readonly #onNew: ((found: Problem, certainty: Certainty) => void) | undefined;

  /** `onNew` hears of each problem and suspicion the first time that it is found. */
  constructor(onNew?: (found: Problem, certainty: Certainty) => void) {
    this.#onNew = onNew;
  }

  get problems(): Problem[] {
    return problemsOf(this.#found.problem);
  }

  get suspicions(): Problem[] {
    return problemsOf(this.#found.suspicion);
  }

  get placed(): Placed[] {
    return [...this.#placed].map(listed);
  }

  get refused(): Refused[] {
    return [...this.#refused].map(listed);
  }

  place(resource: Resident, offset: number, size: number): void {
    if (this.#placed.size < MAX_RESIDENTS) this.#placed.set(resource, { offset, size });
  }

  /** The last reason that is given for a resource stands. */
  refuse(resource: Resident, reason: string): void {
    if (this.#refused.size < MAX_RESIDENTS) this.#refused.set(resource, { reason });
  }

  /** Faults that are added together are told of together, so that one mistake names all its resources at once. */
  add(given: Fault | Fault[]): void {
    const fresh: [Found, Certainty][] = [];
    const events = new Map<string | undefined, Found>();
    for (const fault of [given].flat()) {
      const certainty = fault.doubt ? 'suspicion' : 'problem';
      const all = this.#found[certainty];
      const mistake = identityOf(mistakeOf(fault));
      const overflows = all.size >= MAX_DISTINCT && !all.has(mistake);
      const key = overflows ? fault.kind : mistake;
      const event = eventOf(fault);
      const found = all.get(key) ?? events.get(event) ?? { fault, count: 0, overflows, resources: new Map() };
      if (event && found.count === 0) events.set(event, found);
      all.set(key, found);
      if (found.count++ === 0) fresh.push([found, certainty]);
      const identity = 'resource' in fault && identityOf(fault.resource);
      if (identity && found.resources.size < MAX_DISTINCT && !found.resources.has(identity))
        found.resources.set(identity, fault.resource);
    }
    for (const [found, certainty] of fresh) this.#onNew?.(problemOf(found), certainty);
  }
}
