// Puts what one queue runs to the rules of tile memory, and reports what breaks them.
import { isOfTileMemory } from '../../tile-memory/causes.js';
import type { Fault, Uncertainty } from '../../tile-memory/faults.js';
import { type CommandSubject, identityOf, type QueueSubject, type Subject } from '../../tile-memory/subjects.js';
import { type Loss, TileContents } from '../../tile-memory/tile-contents.js';
import type { ShaderCommand } from '../state/recording.js';
import { type ImageRegion, type Memory, type Resource, resourceOf } from '../steps/resources.js';
import type { RenderStep, Transfer } from '../steps/steps.js';
import {
  type Accesses,
  aspectUses,
  loads,
  placeOf,
  type Read,
  shaderAccesses,
  shaderUses,
  stores,
  unseenUses,
} from './accesses.js';
import { allocationSubject, isInTileMemory, subjectOf, type TileState } from './tile-state.js';

/** A run of draws in a pass, with what was bound and the label that was open. */
interface Shading {
  command: ShaderCommand;
  subpass: number;
  bound: Memory | undefined;
  label: string | undefined;
}

const TRANSFER_CALLS: Record<string, string> = { upload: 'copy from a buffer', 'read back': 'copy to a buffer' };

/** With these the calls show only that a resource is within a shader's reach, so it may well be what the shader writes. */
const isGuess = (doubt: Uncertainty | undefined): boolean =>
  typeof doubt === 'object' || doubt === 'unknown-shader' || doubt === 'unknown-descriptors' || doubt === 'address';

export class TileQueue {
  /** What the command buffer in hand has bound, and its debug name. */
  buffer: { bound?: Memory; name?: string } = {};
  readonly #state: TileState;
  readonly #contents: TileContents<Resource>;
  #pass: { step: RenderStep; bound: Memory | undefined; shadings: Shading[] } | undefined;
  /** How many of each kind of command the batch has had, by which those with no name go. */
  readonly #counts = new Map<string, number>();
  /** What the command in hand has had reported, since it counts once however many draws it has. */
  readonly #told = new Set<string>();
  readonly #faults: Fault[] = [];
  /** The commands that ran with the wrong allocation bound, and what they used. What that loses is no further mistake. */
  readonly #unbound = new Set<Subject | Resource>();

  #blind = false;

  /** For one call to submit. */
  constructor(state: TileState, queue: QueueSubject) {
    this.#state = state;
    this.#contents = new TileContents(state, state.history, queue);
  }

  beginPass(step: RenderStep): void {
    this.#pass = { step, bound: this.buffer.bound, shadings: [] };
  }

  /** A pass is judged at its end, when it is known what its draws do with their attachments. */
  endPass(): void {
    if (!this.#pass) return;
    const { step, bound, shadings } = this.#pass;
    this.#pass = undefined;
    const pass = this.#begin('render pass', step.label, step.objectName);
    const firstDraws = step.subpasses.map(
      (_, index) => shadings.find(({ subpass, command }) => subpass === index && command.firstDraw)?.command.firstDraw,
    );
    const uses = aspectUses(step, firstDraws);
    step.subpasses.forEach((_, subpass) => {
      const open = uses.filter(({ first, last }) => first <= subpass && subpass <= last);
      const draws = shadings.filter((shading) => shading.subpass === subpass);
      for (const { command, bound: each } of draws.length > 0 ? draws : [{ bound, command: undefined }])
        for (const { place } of open) this.#checkBound(place.image, each, pass, command?.name ?? 'vkCmdDraw');
      this.#run(
        loads(
          open.filter(({ first }) => first === subpass),
          pass,
        ),
        bound,
        pass,
      );
      for (const { command, bound: each, label } of draws)
        this.#shade(
          command,
          each,
          label && label !== step.label && label !== step.objectName
            ? { kind: 'command', title: 'draw', name: label, pass }
            : pass,
        );
      for (const drop of stores(
        open.filter(({ last }) => last === subpass),
        pass,
      ))
        this.#contents.drop(drop);
    });
  }

  shade(command: ShaderCommand, subpass: number, label: string | undefined): void {
    if (this.#pass) this.#pass.shadings.push({ command, subpass, bound: this.buffer.bound, label });
    else this.#shade(command, this.buffer.bound, this.#begin(command.title, label, command.pipeline?.name));
  }

  transfer({ title, from, to }: Transfer, label: string | undefined): void {
    const name = this.#begin(TRANSFER_CALLS[title] ?? title, label);
    const [source, target] = [from, to].map((place) => (place && isInTileMemory(resourceOf(place)) ? [place] : []));
    for (const place of [...(source ?? []), ...(target ?? [])])
      this.#checkBound(resourceOf(place), this.buffer.bound, name);
    const reads = (source ?? []).map((place) => ({ ...placeOf(place), place, exact: false }));
    this.#run({ reads, writes: (target ?? []).map(placeOf) }, this.buffer.bound, name);
  }

  /** A query or a timestamp. */
  action(call: string, label: string | undefined): void {
    if (!this.#pass) this.#run({ reads: [], writes: [] }, this.buffer.bound, this.#begin(call, label));
  }

  /** A barrier from the layout `UNDEFINED`. */
  discard(place: ImageRegion, label: string | undefined): void {
    if (!isInTileMemory(place.image)) return;
    this.#contents.drop({ ...placeOf(place), cause: { kind: 'barrier', label } });
    this.#contents.disturb(place.image, { kind: 'alias-transition', alias: subjectOf(place.image), label });
  }

  /** Commands ran that the calls do not hold, and may have written anything. */
  loseTrack(): void {
    this.#blind = true;
  }

  /** `position` counts from 1. Contents outlast a batch only under `queueSubmitBoundary`. */
  endBatch(position: number, batches: number): void {
    const last = position === batches;
    this.endPass();
    this.#counts.clear();
    const { queueSubmitBoundary } = this.#state.device?.physical ?? {};
    if (!queueSubmitBoundary) this.#contents.endScope({ of: 'batch', position: batches > 1 ? position : undefined });
    else if (last) this.#contents.endScope({ of: 'submit' });
    if (!last) return;
    this.#contents.commit();
    this.#state.report.add(this.#faults);
  }

  #begin(title: string, label: string | undefined, object?: string): CommandSubject {
    const number = (this.#counts.get(title) ?? 0) + 1;
    this.#counts.set(title, number);
    if (this.#told.size > 0) this.#told.clear();
    const name = label ?? object;
    if (name) return { kind: 'command', title, name, objectName: object === name ? undefined : object };
    return { kind: 'command', title, number, commandBuffer: this.buffer.name };
  }

  #shade(command: ShaderCommand, bound: Memory | undefined, subject: Subject): void {
    const uses = shaderUses(command, bound);
    for (const { target, doubt } of uses) this.#checkBound(resourceOf(target), bound, subject, command.name, doubt);
    // A shader that can reach something in what is bound is taken to be after that.
    if (command.name && unseenUses(command, bound).length === 0)
      for (const memory of this.#state.allocations.values())
        for (const { target, doubt } of unseenUses(command, memory))
          this.#checkBound(resourceOf(target), bound, subject, command.name, doubt);
    this.#run(shaderAccesses(uses), bound, subject);
  }

  #checkBound(used: Resource, bound: Memory | undefined, command: Subject, call?: string, doubt?: Uncertainty): void {
    const home = used.placement?.memory as Memory;
    this.#state.report.uses++;
    if (home === bound) return;
    if (!doubt) this.#unbound.add(command).add(used);
    const [resource, allocation] = [subjectOf(used), allocationSubject(home)];
    this.#tell({
      kind: 'unbound',
      resource,
      allocation,
      bound: bound && allocationSubject(bound),
      command,
      call,
      doubt,
    });
  }

  #run(accesses: Accesses, bound: Memory | undefined, command: Subject): void {
    const shown = accesses.reads.filter(({ resource }) => this.#contents.showsAlias(resource) !== 'none');
    const losses = this.#contents.run({ ...accesses, bound: bound?.bytes ?? 0 }, command);
    for (const loss of losses) {
      const { read, cause } = loss;
      if (!isOfTileMemory(cause) && (read.idle || isGuess(read.doubt) || shown.includes(read))) continue;
      if (cause.kind === 'not-covered' && !cause.earlier)
        if (this.#unbound.has(cause.command) || this.#unbound.has(read.resource)) continue;
      const both = losses.some(
        (other) =>
          other !== loss && other.read.resource === read.resource && identityOf(other.cause) === identityOf(cause),
      );
      const resource = subjectOf(read.resource, both ? undefined : aspectOf(read));
      const doubt = this.#blind ? 'missing-commands' : doubtOf(loss, shown.includes(read));
      this.#tell({ kind: 'contents-lost', resource, command, cause, doubt });
    }
  }

  #tell(fault: Fault): void {
    const key = JSON.stringify(fault);
    if (!this.#told.has(key)) this.#faults.push(fault);
    this.#told.add(key);
  }
}

/** Where it reads one of two. */
function aspectOf({ resource, region: { aspect } }: Read): 'depth' | 'stencil' | undefined {
  if (resource.kind === 'buffer' || aspect[1] - aspect[0] === resource.aspects) return undefined;
  return aspect[0] === 0 ? 'depth' : 'stencil';
}

function doubtOf({ read, cause, gone }: Loss<Read>, showsAlias: boolean): Uncertainty | undefined {
  if (read.doubt) return read.doubt;
  if (gone === 'perhaps') return cause.kind === 'alias-transition' ? 'transition' : 'unproved-write';
  if (showsAlias && cause.kind !== 'overwritten') return 'reads-alias';
  return gone === 'some' && (!read.exact || !isOfTileMemory(cause)) ? 'partly-read' : undefined;
}
