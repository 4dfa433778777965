// The questions that the rules ask of a frame.
import { sum } from '../base/numbers.js';
import type { Access, Flow, FrameGraph, UsedPass, UsedResource } from '../frame/graph.js';
import { overlap } from '../frame/parts.js';
import { accessesByResource } from '../frame/traffic/traffic.js';
import { opEffects } from '../model/description/op-effects.js';
import { drawnIn, type Pass, usedIn } from '../model/description/pass.js';
import type { Aspects } from './words/changes.js';
import type { Place } from './words/reasons.js';

/** The first and the last of some passes. */
export type Span = readonly [first: number, last: number];

export const reading = ({ flows }: Access): Flow[] => flows.filter(({ read }) => read);
export const writing = ({ flows }: Access): Flow[] => flows.filter(({ write }) => write);
export const bytesRead = (access: Access): number => reading(access)[0]?.read?.bytes ?? 0;
export const bytesWritten = (access: Access): number => writing(access)[0]?.write?.bytes ?? 0;
export const movedBytes = (accesses: Access[]): number =>
  sum(accesses.map((each) => bytesRead(each) + bytesWritten(each)));
export const passesOf = (flows: Flow[]): number[] =>
  [...new Set(flows.map(({ access }) => access.pass))].sort((a, b) => a - b);

export const aspectsOf = (flows: Flow[]): Aspects =>
  flows[0]?.access.flows.length === 1 ? {} : { aspects: flows.map(({ aspect }) => aspect) };

/** From the pass to the last moment at which anything could read what the flows write. */
export function lifeOf(pass: number, flows: Flow[]): Span {
  return [pass, Math.max(pass, ...flows.map(({ write }) => (write?.outlastsFrame ? Infinity : (write?.until ?? 0))))];
}

export function changes({ flows }: Access): boolean {
  return flows.some(({ ops, write }) => (ops ? !opEffects(ops).preserves : write));
}

/** The position of the first item, in a list that is in the order of passes, whose pass is not before `pass`. */
function startOf<T>(items: readonly T[], pass: number, passOf: (item: T) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passOf(items[middle] as T) < pass) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first of the positions, which are in order, that is in the span. */
export function firstIn(positions: readonly number[], [first, last]: Span): number | undefined {
  const found = positions[startOf(positions, first, (position) => position)];
  return found !== undefined && found <= last ? found : undefined;
}

/** A frame as it will be once the certain findings so far have been followed. */
export class FrameView {
  readonly passes: UsedPass[];
  readonly resources: UsedResource[];
  /** The accesses that findings have taken out. */
  readonly removed = new Set<Access>();
  readonly #byResource: Map<UsedResource, Access[]>;

  constructor(graph: FrameGraph) {
    this.passes = graph.passes;
    this.resources = graph.resources;
    this.#byResource = accessesByResource(graph);
  }

  at(position: number): UsedPass {
    return this.passes[position] as UsedPass;
  }

  where(test: (pass: UsedPass) => unknown): number[] {
    return this.passes.flatMap((pass, position) => (test(pass) ? [position] : []));
  }

  accessesOf(position: number): Access[] {
    return this.at(position).accesses.filter((access) => !this.removed.has(access));
  }

  attachmentsOf(position: number): Access[] {
    return this.accessesOf(position).filter(({ by }) => by === 'attachment');
  }

  /** Whether findings have left nothing of the pass. */
  isDropped(position: number): boolean {
    const { accesses } = this.at(position);
    return accesses.length > 0 && accesses.every((access) => this.removed.has(access));
  }

  name(position: number): string {
    return this.at(position).name;
  }

  names(positions: number[]): string[] {
    return positions.map((position) => this.name(position));
  }

  place({ pass, part }: Access): Place {
    return { pass: this.name(pass), resource: part.name };
  }

  /** The ops that the frame gives an attachment. */
  stated({ pass, attachment = -1 }: Access): UsedPass['attachments'][number]['stated'] {
    return this.at(pass).attachments[attachment]?.stated ?? {};
  }

  /** The position of the subpass that first uses the attachment, if it draws to it and does not also read it. */
  firstDrawnIn({ pass, attachment = -1 }: Access): number | undefined {
    const { subpasses } = this.at(pass).render as Pass;
    const first = subpasses.findIndex((subpass) => usedIn(subpass).includes(attachment));
    const subpass = subpasses[first];
    return subpass && drawnIn(subpass).includes(attachment) && !subpass.input.includes(attachment) ? first : undefined;
  }

  /** Whether the pass is known to make no draw call. */
  drawsNothing(position: number): boolean {
    return this.at(position).subpasses.every(({ draws }) => draws === 0);
  }

  /** The first access in the span that passes the test, and shares a mip and a layer, or memory, with this one. */
  sharer(access: Access, [first, last]: Span, test: (other: Access) => unknown = () => true): Access | undefined {
    const { resource } = access.part;
    for (const owner of [resource, ...resource.aliases]) {
      const all = this.#byResource.get(owner) ?? [];
      for (let at = startOf(all, first, ({ pass }) => pass); at < all.length; at++) {
        const other = all[at] as Access;
        if (other.pass > last) break;
        const shares = owner !== resource || (other !== access && overlap(other.part, access.part));
        if (shares && !this.removed.has(other) && test(other)) return other;
      }
    }
    return undefined;
  }

  /** As `sharer`, for an access whose order with this one matters, because one changes what the other uses. */
  conflict(access: Access, span: Span, test: (other: Access) => unknown = () => true): Access | undefined {
    // Two images in one memory cannot both hold something, so even their reads have an order.
    const matters = (other: Access): boolean =>
      changes(access) || changes(other) || other.part.resource !== access.part.resource;
    return this.sharer(access, span, (other) => matters(other) && test(other));
  }
}
