// Gives what a frame leaves undefined a value that depends only on a seed, so that two runs of it can be compared.
import type { Access, Area, FrameGraph, UsedPart, UsedPass, UsedResource, UsedSubpass } from '../../frame/graph.js';
import { imageOf, isBuffer, wholeOf } from '../../frame/parts.js';
import { accessesByResource } from '../../frame/traffic/traffic.js';
import type { ClearValue } from '../../model/description/draw-state.js';
import type { Aspect } from '../../model/description/formats.js';
import { isLeftAlone, opEffects } from '../../model/description/op-effects.js';
import { isInUse } from '../../plan/aliases.js';
import { aspectsOf } from './frame-resources.js';
import { firstUse, opsOf, type RunOps } from './ops.js';
import { drawsNothing } from './record-shaders.js';
import type { Recording } from './recording.js';
import { wordsFrom } from './words-from.js';

/** `seen`: only what the frame can see. `all`: whatever is undefined, so that nothing rests on that analysis. */
export interface Scrambling {
  seed: number;
  extent: 'seen' | 'all';
}

/** What a pass leaves alone is executed as loaded, though the frame reads nothing from it. */
const leavesAlone = ({ flows }: Access): boolean => flows.some(({ ops }) => isLeftAlone(ops));

/** Whether the use sees what no pass wrote, or may write less than the frame counts on. */
function mayShowUnwritten({ passes }: FrameGraph, { pass, part, by, read, write }: Access): boolean {
  // A copy fills no more of a buffer than its source holds.
  if (read?.fromBefore || (by === 'copy' && write && isBuffer(part))) return true;
  const { render, subpasses } = passes[pass] as UsedPass;
  // The built-in shader shares its writes among all fragments, which own geometry or an undrawn view leaves short.
  const fallsShort = (subpass: UsedSubpass): boolean =>
    drawsNothing(subpass) || (!subpass.shader && Boolean(subpass.vertexShader || (render?.views ?? 1) > 1));
  return subpasses.some((subpass) => subpass.writes.includes(part) && fallsShort(subpass));
}

export class UndefinedContents {
  readonly #graph: FrameGraph;
  readonly #scrambling: Scrambling;
  /** Resources that are filled before their first pass. */
  readonly #unwritten = new Set<UsedResource>();
  /** For each resource, the last pass that can see a part of it that was discarded. */
  readonly #seenUntil = new Map<UsedResource, number>();

  constructor(graph: FrameGraph, scrambling: Scrambling) {
    this.#graph = graph;
    this.#scrambling = scrambling;
    const all = scrambling.extent === 'all';
    for (const [resource, accesses] of accessesByResource(graph)) {
      const isShown = accesses.some((access) => mayShowUnwritten(graph, access) || leavesAlone(access));
      if (!resource.external && (all || isShown)) this.#unwritten.add(resource);
      const last = accesses.filter((access) => access.read?.whollyDefined === false || leavesAlone(access)).at(-1);
      this.#seenUntil.set(resource, all || resource.external ? Infinity : (last?.pass ?? -1));
    }
  }

  /** Fills what the pass finds undefined. It cannot be done sooner: in tile memory the bytes are another's until now. */
  fillBefore(recording: Recording, index: number): void {
    const { accesses, attachments, area } = recording.pass;
    for (const resource of new Set(accesses.map(({ part }) => part.resource)))
      if (resource.touches[0] === index && this.#unwritten.has(resource)) this.#fill(recording, wholeOf(resource));
    opsOf(recording.pass).forEach((all, position) => {
      for (const ops of all)
        if (opEffects(ops).discardsBefore && firstUse(recording.pass, position) === 'input')
          this.#fill(recording, attachments[position]?.part as UsedPart, area, ops.aspect);
    });
  }

  /** The pass's ops, with no load that does not care. A resolve replaces all of its target anyway. */
  ops(pass: UsedPass): RunOps[][] {
    return opsOf(pass).map((all, position) =>
      all.map((ops) => {
        if (!opEffects(ops).discardsBefore || firstUse(pass, position) === 'resolve') return ops;
        if (firstUse(pass, position) === 'input') return { ...ops, load: 'load' };
        return {
          ...ops,
          load: 'clear',
          clear: this.#valueFor(pass.attachments[position]?.part as UsedPart, ops.aspect),
        };
      }),
    );
  }

  /** Fills what the pass discards, and what shares memory with anything that it writes. */
  fillAfter(recording: Recording, index: number): void {
    const { attachments, accesses, area } = recording.pass;
    opsOf(recording.pass).forEach((all, position) => {
      const part = attachments[position]?.part as UsedPart;
      if (index >= (this.#seenUntil.get(part.resource) as number)) return;
      for (const ops of all) if (opEffects(ops).discardsAfter) this.#fill(recording, part, area, ops.aspect);
    });
    const written = accesses.map(({ part }) => part.resource).filter(({ writers }) => writers.includes(index));
    for (const alias of new Set(written.flatMap(({ aliases }) => aliases)))
      if (!written.includes(alias) && isInUse(this.#graph, alias, index, index)) this.#fill(recording, wholeOf(alias));
  }

  #fill({ add, resources }: Recording, part: UsedPart, area?: Area, only?: Aspect): void {
    if (!isBuffer(part) && imageOf(part).format.block) return;
    const hasTwo = !isBuffer(part) && imageOf(part).format.aspects.length > 1;
    for (const [aspect, resource] of aspectsOf(resources.get(part)))
      if (!hasTwo || aspect === (only ?? aspect))
        add((commands) => commands.clear(resource, { value: this.#valueFor(part, aspect), area }));
  }

  /** Within what every format of its kind can hold. A stencil's low bits are those that few passes' writes reach. */
  #valueFor(part: UsedPart, aspect: Aspect): ClearValue {
    const next = wordsFrom(part.resource.name, this.#scrambling.seed);
    if (isBuffer(part)) return next();
    if (aspect === 'stencil') return (next() & 0xf8) + 5 + (next() % 3);
    if (aspect === 'depth') return next() / 2 ** 32;
    const { numeric } = imageOf(part).format;
    return [0, 1, 2, 3].map((channel) => (numeric === 'float' ? next() / 2 ** 32 : next() >>> (channel < 3 ? 25 : 31)));
  }
}
