// What takes a finding's certainty away. A change is certain only where all that it reaches is known to be harmless.
import type { Access, Flow, UsedResource } from '../frame/graph.js';
import { type FrameView, firstIn, lifeOf, type Span } from './frame-view.js';
import type { Doubt, Unmodelled } from './words/doubts.js';

/** For each resource that may be read through another in the same memory, or the other through it, that other. */
function entangledIn({ passes, resources }: FrameView): Map<UsedResource, UsedResource> {
  const found = new Map<UsedResource, UsedResource>();
  const note = (one: UsedResource, other: UsedResource | undefined): unknown =>
    other && found.set(one, other).set(other, one);
  for (const resource of resources)
    note(
      resource,
      resource.aliases.find(({ external }) => external),
    );
  for (const { pass, part, read } of passes.flatMap(({ accesses }) => accesses)) {
    if (!read || read.kind === 'keep') continue;
    const since: Span = read.whollyDefined && !read.fromBefore ? [read.writers[0] ?? 0, pass - 1] : [0, Infinity];
    for (const alias of part.resource.aliases)
      if (firstIn(alias.writers, since) !== undefined) note(part.resource, alias);
  }
  return found;
}

/** Each method gives what to check first, or nothing where there is no doubt. */
export class Certainty {
  readonly #view: FrameView;
  readonly #hidden: number[];
  readonly #unmodelled: number[];
  readonly #unmodelledBefore: number[];
  readonly #entangled: Map<UsedResource, UsedResource>;

  constructor(view: FrameView) {
    this.#view = view;
    this.#hidden = view.where(({ hiddenReads }) => hiddenReads);
    this.#unmodelled = view.where(({ unmodelled }) => unmodelled.length);
    this.#unmodelledBefore = view.where(({ unmodelledBefore }) => unmodelledBefore.length);
    // What comes before the first pass also follows the last.
    if (this.#unmodelledBefore[0] === 0) this.#unmodelledBefore.push(view.passes.length);
    this.#entangled = entangledIn(view);
  }

  /** What tilekit does not model in and between the passes, or on the resources. Every finding is held to it. */
  unmodelled([first, last]: Span, accesses: Access[] = []): Doubt | undefined {
    const view = this.#view;
    const inside = firstIn(this.#unmodelled, [first, last]);
    const gap = firstIn(this.#unmodelledBefore, [first + 1, last]);
    const before = gap && gap % view.passes.length;
    const resources = accesses.map(({ part }) => part.resource);
    const odd = resources.find(({ unmodelled }) => unmodelled.length > 0);
    const found: Unmodelled[] = [];
    if (inside !== undefined)
      found.push({ names: view.at(inside).unmodelled, where: 'in', subject: view.name(inside) });
    if (before !== undefined)
      found.push({
        names: view.at(before).unmodelledBefore,
        where: 'before',
        ...(before && { subject: view.name(before) }),
      });
    if (odd) found.push({ names: odd.unmodelled, where: 'on', subject: odd.name });
    if (found.length > 0) return { kind: 'unmodelled', found };
    const shared = resources.find((resource) => this.#entangled.has(resource));
    const alias = shared && this.#entangled.get(shared);
    return alias && { kind: 'aliased', resource: shared.name, alias: alias.name };
  }

  hiddenUse(span: Span): Doubt | undefined {
    const found = firstIn(this.#hidden, span);
    return found === undefined ? undefined : { kind: 'hidden-reads', pass: this.#view.name(found) };
  }

  /** An app may wait between batches for what no frame shows. */
  batchBetween([first, last]: Span): Doubt | undefined {
    return this.#view.at(first).batch === this.#view.at(last).batch ? undefined : { kind: 'batches' };
  }

  /** Why what the flow writes may be read, besides by its readers. */
  unseenReader({ access, write }: Flow): Doubt | undefined {
    const { resource } = access.part;
    if (!write) return undefined;
    if (write.readNextFrame) return { kind: 'loaded-next-frame' };
    if (write.hiddenReader !== undefined) return this.hiddenUse([write.hiddenReader, write.hiddenReader]);
    if (write.outlastsFrame && resource.mayBeReadLater) return { kind: 'read-after-capture' };
    return resource.spec.kind === 'buffer' ? this.hiddenUse([0, Infinity]) : undefined;
  }

  /** Whether anything may want what the flow writes, besides the readers that are `known`. */
  isWanted(flow: Flow, known: (reader: Flow) => boolean = () => false): boolean {
    const { access, write, readers } = flow;
    if (!write) return false;
    if (!readers.every(known) || (access.part.resource.external && write.outlastsFrame)) return true;
    return Boolean(this.unseenReader(flow) ?? this.unmodelled(lifeOf(access.pass, [flow]), [access]));
  }

  /** Whether the flow writes something that nothing at all can want. An external resource may be read at any time. */
  isSurelyUnwanted(flow: Flow, known?: (reader: Flow) => boolean): boolean {
    return !flow.access.part.resource.external && !this.isWanted(flow, known);
  }
}
