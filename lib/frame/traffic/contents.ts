// Follows which pass's result each texel holds through a frame, to learn what is defined and what is needed.
import { sum } from '../../base/numbers.js';
import { TileKitError } from '../../base/tilekit-error.js';
import { show } from '../../base/validate.js';
import { intersection, type Region, volumeOf } from '../../model/description/region.js';
import { type Piece, RegionMap } from '../../model/description/region-map.js';
import type { Flow, Move, Read, UsedResource, Write } from '../graph.js';
import { aspectsOf, regionsOf, wholeOf } from '../parts.js';

/** Areas that cross cut an image into pieces by the square of their number. */
const MAX_PIECES = 20_000;
const MAX_PIECES_VISITED = 4_000_000;

/** A flow that writes something. */
type Result = Flow & { write: Write };

interface State {
  /** The result that texels hold, or else what they held before the frame. Discarded texels are absent. */
  held: RegionMap<Result | undefined>;
  /** The texels that a pass read as they were before the frame. */
  readFirst: RegionMap<true>;
}

const resourceOf = ({ access }: Flow): UsedResource => access.part.resource;
const moveOf = ({ inTileMemory }: UsedResource, ordinaryBytes: number): Move => ({
  bytes: inTileMemory ? 0 : ordinaryBytes,
  ordinaryBytes,
});

export class Contents {
  readonly #states = new Map<UsedResource, State>();
  readonly #results: Result[] = [];
  #visited = 0;

  /** Whether an earlier pass's result is in any of the texels. */
  holdsResult(resource: UsedResource, regions: Region[]): boolean {
    return regions.some((region) => this.#within(resource, region).some(({ value }) => value));
  }

  read(flow: Flow, regions: Region[], kind: Read['kind'], bytes: number): void {
    const [resource, { pass }] = [resourceOf(flow), flow.access];
    const { readFirst } = this.#stateOf(resource);
    let [defined, fromBefore] = [0, false];
    for (const region of regions) {
      for (const { region: piece, value: result } of this.#within(resource, region)) {
        const shared = intersection(piece, region);
        if (result || resource.external) defined += volumeOf(shared);
        if (!result) {
          fromBefore = true;
          readFirst.set(shared, true);
        } else if (result.readers.at(-1) !== flow) {
          result.readers.push(flow);
          flow.sources.push(result);
          result.write.needed = true;
          if (result.write.readers.at(-1) !== pass) result.write.readers.push(pass);
        }
      }
    }
    flow.read = {
      kind,
      ...moveOf(resource, bytes),
      defined: defined > 0,
      whollyDefined: defined === sum(regions.map(volumeOf)),
      writers: [...new Set(flow.sources.map(({ access }) => access.pass))].sort((a, b) => a - b),
      fromBefore,
    };
  }

  discard(flow: Flow, regions: Region[]): void {
    for (const region of regions) this.#end(flow, this.#stateOf(resourceOf(flow)).held.delete(region));
  }

  /** What it writes is complete only after `finish`. */
  write(flow: Flow, regions: Region[], kind: Write['kind'], bytes: number): void {
    const resource = resourceOf(flow);
    flow.write = {
      kind,
      ...moveOf(resource, bytes),
      needed: resource.external,
      readers: [],
      until: flow.access.pass,
      outlastsFrame: false,
      readNextFrame: false,
      hiddenReader: undefined,
    };
    this.#results.push(flow as Result);
    for (const region of regions) this.#end(flow, this.#stateOf(resource).held.set(region, flow as Result));
  }

  /** Ends the frame, whose `last` pass is given. `hiddenReaders` are the passes with `hiddenReads`, in order. */
  finish(last: number, hiddenReaders: readonly number[]): void {
    for (const [resource, { held, readFirst }] of this.#states) {
      for (const { region, value } of everything(resource).flatMap((whole) => held.within(whole))) {
        if (!value) continue;
        Object.assign(value.write, { outlastsFrame: true, until: last });
        value.write.readNextFrame ||= readFirst.within(region).length > 0;
      }
    }
    let later = 0;
    for (const { write, access } of this.#results) {
      while ((hiddenReaders[later] ?? Infinity) <= access.pass) later++;
      if (access.part.resource.spec.kind === 'buffer') continue;
      const next = hiddenReaders[later];
      if (write.outlastsFrame) write.hiddenReader = next ?? hiddenReaders[0];
      else if (next !== undefined && next <= write.until) write.hiddenReader = next;
    }
  }

  /** Notes that the flow's pass is the last so far to see the pieces. */
  #end(flow: Flow, pieces: Piece<Result | undefined>[]): void {
    for (const { value } of this.#counted(resourceOf(flow), pieces)) if (value) value.write.until = flow.access.pass;
  }

  #stateOf(resource: UsedResource): State {
    const known = this.#states.get(resource);
    if (known) return known;
    const state: State = { held: new RegionMap(), readFirst: new RegionMap() };
    for (const region of everything(resource)) state.held.set(region, undefined);
    this.#states.set(resource, state);
    return state;
  }

  #within(resource: UsedResource, region: Region): Piece<Result | undefined>[] {
    return this.#counted(resource, this.#stateOf(resource).held.within(region));
  }

  #counted<T>(resource: UsedResource, pieces: T[]): T[] {
    this.#visited += pieces.length;
    const { size } = this.#stateOf(resource).held;
    if (size <= MAX_PIECES && this.#visited <= MAX_PIECES_VISITED) return pieces;
    throw new TileKitError(
      'LIMIT_EXCEEDED',
      `Areas and parts cut ${show(resource.name)} into ${size} pieces, which is past the limit of what tilekit follows. Join some of the passes that draw to it.`,
    );
  }
}

function everything(resource: UsedResource): Region[] {
  const whole = wholeOf(resource);
  return aspectsOf(whole).flatMap((_, aspect) => regionsOf(whole, undefined, aspect));
}
