// What takes a finding's certainty away. A change is certain only where all that it reaches is known to be harmless.
import { show } from '../base/validate.js';
import { abridged } from '../base/words.js';
import type { Access, Flow, UsedResource } from '../frame/graph.js';
import { type FrameView, firstIn, lifeOf, type Span } from './frame-view.js';

const MAX_NAMED = 4;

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

/** Each method gives the sentence that says what to check first, or nothing where there is no doubt. */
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
  unmodelled([first, last]: Span, accesses: Access[] = []): string | undefined {
    const view = this.#view;
    const inside = firstIn(this.#unmodelled, [first, last]);
    const gap = firstIn(this.#unmodelledBefore, [first + 1, last]);
    const before = gap && gap % view.passes.length;
    const where = before ? `before ${view.names(before)}` : 'between frames';
    const resources = accesses.map(({ part }) => part.resource);
    const odd = resources.find(({ unmodelled }) => unmodelled.length > 0);
    const unknown = [
      inside !== undefined && `${abridged(view.at(inside).unmodelled, MAX_NAMED)} in ${view.names(inside)}`,
      before !== undefined && `${abridged(view.at(before).unmodelledBefore, MAX_NAMED)} ${where}`,
      odd && `${abridged(odd.unmodelled, MAX_NAMED)} on ${show(odd.name)}`,
    ].filter(Boolean);
    if (unknown.length > 0)
      return `tilekit does not model ${unknown.join(', nor ')}, so first check that the change is safe with that.`;
    const shared = resources.find((resource) => this.#entangled.has(resource));
    return (
      shared &&
      `${show(shared.name)} shares its memory with ${show(this.#entangled.get(shared)?.name)}, so first check that neither is read through the other.`
    );
  }

  hiddenUse(span: Span): string | undefined {
    const found = firstIn(this.#hidden, span);
    return found === undefined
      ? undefined
      : `${this.#view.names(found)} may use images that the frame does not list, so first check that this is not one.`;
  }

  /** An app may wait between batches for what no frame shows. */
  batchBetween([first, last]: Span): string | undefined {
    return this.#view.at(first).batch === this.#view.at(last).batch
      ? undefined
      : 'The two are in different batches, so first check that nothing is waited for between them.';
  }

  /** Why what the flow leaves may be read, besides by its readers. */
  unseenReader({ access, write }: Flow): string | undefined {
    const { resource } = access.part;
    if (!write) return undefined;
    if (write.readNextFrame)
      return 'The next frame would load it, so if it is meant as history, keep the store and mark it "external": true.';
    if (write.hiddenReader !== undefined) return this.hiddenUse([write.hiddenReader, write.hiddenReader]);
    if (write.outlastsFrame && resource.mayBeReadLater)
      return 'The capture ends before any frame replaces it, so first check that no later frame reads it, as one would a baked map.';
    return resource.spec.kind === 'buffer' ? this.hiddenUse([0, Infinity]) : undefined;
  }

  /** Whether anything may want what the flow leaves, besides the readers that are `known`. */
  isWanted(flow: Flow, known: (reader: Flow) => boolean = () => false): boolean {
    const { access, write, readers } = flow;
    if (!write) return false;
    if (!readers.every(known) || (access.part.resource.external && write.outlastsFrame)) return true;
    return Boolean(this.unseenReader(flow) ?? this.unmodelled(lifeOf(access.pass, [flow]), [access]));
  }

  /** Whether the flow leaves something that nothing at all can want. An external resource may be read at any time. */
  isSurelyUnwanted(flow: Flow, known?: (reader: Flow) => boolean): boolean {
    return !flow.access.part.resource.external && !this.isWanted(flow, known);
  }
}
