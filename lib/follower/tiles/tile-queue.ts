// Puts what one queue runs to the rules of tile memory, and reports what breaks them.
import { unboundFault } from '../../tile-memory/rules.js';
import { type Loss, lossMessage, TileContents } from '../../tile-memory/tile-contents.js';
import type { Certainty, Fault } from '../../tile-memory/tile-report.js';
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
} from './accesses.js';
import { isInTileMemory, labelOf, memoryLabel, placeLabel, quoted, type TileState } from './tile-state.js';

/** A run of draws in a pass, with what was bound and the label that was open. */
interface Shading {
  command: ShaderCommand;
  subpass: number;
  bound: Memory | undefined;
  label: string | undefined;
}

const TRANSFER_CALLS: Record<string, string> = { upload: 'copy from a buffer', 'read back': 'copy to a buffer' };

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

  #blind = false;

  /** For one call to submit. */
  constructor(state: TileState, queue: string) {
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
    const uses = aspectUses(step);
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
          label && label !== step.label && label !== step.objectName ? `the draw ${quoted(label)} in ${pass}` : pass,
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
      this.#checkBound(resourceOf(place), this.buffer.bound, name, undefined);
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
    const barrier = label ? `a barrier in ${quoted(label)}` : 'a barrier';
    this.#contents.drop({
      ...placeOf(place),
      why: `was discarded by ${barrier}, whose old layout for it is UNDEFINED.`,
    });
  }

  /** Commands ran that the calls do not hold, and may have written anything. */
  loseTrack(): void {
    this.#blind = true;
  }

  /** `ended` names the batch. Contents outlast it only under `queueSubmitBoundary`. */
  endBatch(ended: string, last: boolean): void {
    this.endPass();
    this.#counts.clear();
    const { queueSubmitBoundary } = this.#state.device?.physical ?? {};
    if (!queueSubmitBoundary) this.#contents.endScope(ended);
    else if (last) this.#contents.endScope('its submit');
    if (last) this.#contents.commit();
  }

  /** Gives the name by which messages call the command. */
  #begin(kind: string, label: string | undefined, objectName?: string): string {
    const count = (this.#counts.get(kind) ?? 0) + 1;
    this.#counts.set(kind, count);
    if (this.#told.size > 0) this.#told.clear();
    const [name, other] = [...new Set([label, objectName])].filter((each) => each !== undefined);
    if (name) return `the ${kind} ${quoted(name)}${other ? ` (${quoted(other)})` : ''}`;
    return `${kind} #${count} of its batch${this.buffer.name ? `, in ${quoted(this.buffer.name)},` : ''}`;
  }

  #shade(command: ShaderCommand, bound: Memory | undefined, name: string): void {
    const uses = shaderUses(command, bound);
    for (const { target, doubt } of uses) this.#checkBound(resourceOf(target), bound, name, command.name, doubt);
    this.#run(shaderAccesses(uses), bound, name);
  }

  #checkBound(
    resource: Resource,
    bound: Memory | undefined,
    name: string,
    call: string | undefined,
    doubt?: string,
  ): void {
    const home = resource.placement?.memory as Memory;
    if (home === bound) return;
    const touched = `${labelOf(resource)}, which ${name} ${doubt ? 'may use' : 'uses'},`;
    const fault = unboundFault(
      call,
      touched,
      memoryLabel(home),
      bound && memoryLabel(bound),
      'vkCmdBindTileMemoryQCOM',
    );
    this.#tell(fault, doubt);
  }

  #run(accesses: Accesses, bound: Memory | undefined, name: string): void {
    const shown = accesses.reads.filter(({ resource }) => this.#contents.showsAlias(resource) !== 'none');
    const losses = this.#contents.run({ ...accesses, bound: bound?.bytes ?? 0 }, name);
    for (const loss of losses) {
      const { read, by, why } = loss;
      if (by === 'program' && (read.idle || read.doubt || shown.includes(read))) continue;
      const both = losses.some((other) => other !== loss && other.read.resource === read.resource && other.why === why);
      const message = lossMessage(both ? labelOf(read.resource) : placeLabel(read.place), name, why);
      const doubt = this.#blind ? 'the calls lack some commands of this submit' : doubtOf(loss, shown.includes(read));
      this.#tell(
        {
          code: 'TILE_CONTENTS_LOST',
          vuid: null,
          message: doubt ? message.replace(' are gone when ', ' may be gone when ') : message,
        },
        doubt,
      );
    }
  }

  #tell(fault: Fault, doubt: string | undefined): void {
    if (this.#told.has(fault.message)) return;
    this.#told.add(fault.message);
    const certainty: Certainty = doubt ? 'suspicion' : 'problem';
    this.#state.report.add(
      doubt ? { ...fault, message: `${fault.message} This is not proved: ${doubt}.` } : fault,
      certainty,
    );
  }
}

function doubtOf({ read, by, gone }: Loss<Read>, showsAlias: boolean): string | undefined {
  if (read.doubt) return read.doubt;
  if (gone === 'perhaps') return 'the calls do not show that the other was really written';
  if (showsAlias && by !== 'alias') return 'it may be meant to read what its alias wrote';
  return gone === 'some' && (!read.exact || by === 'program') ? 'only what was written may be used' : undefined;
}
