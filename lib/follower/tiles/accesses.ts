// What passes, shaders and transfers do to the resources that they have in tile memory.
import { isLeftAlone, type OpEffects, opEffects } from '../../model/description/op-effects.js';
import { usedIn } from '../../model/description/pass.js';
import { one, withSpan } from '../../model/description/region.js';
import type { Uncertainty } from '../../tile-memory/faults.js';
import type { Subject } from '../../tile-memory/subjects.js';
import type { Drop, Place } from '../../tile-memory/tile-contents.js';
import type { DrawState } from '../state/draw-state.js';
import type { ShaderCommand } from '../state/recording.js';
import { type TileUse, tileUsesOf } from '../state/use-set.js';
import {
  type Buffer,
  type ImageRegion,
  levelsOf,
  type Memory,
  part,
  type Resource,
  resourceOf,
  wholeOf,
} from '../steps/resources.js';
import type { RenderStep, SubpassLayout } from '../steps/steps.js';
import type { Work } from '../steps/work.js';
import { BUFFER, isInTileMemory } from './tile-state.js';

export interface Read extends Place<Resource> {
  place: ImageRegion | Buffer;
  /** Every texel is read, as by a load or a copy. A shader may keep to some. */
  exact: boolean;
  /** It is loaded and not used, so it matters only if the program expected something to be there. */
  idle?: boolean;
  doubt?: Uncertainty;
}

export interface Accesses {
  drops?: Drop<Resource>[];
  reads: Read[];
  writes: (Place<Resource> & { unproved?: boolean })[];
}

export function placeOf(place: ImageRegion | Buffer): Place<Resource> {
  return { resource: resourceOf(place), region: place.kind === 'part' ? place.region : BUFFER };
}

const all = (resource: Resource): ImageRegion | Buffer =>
  resource.kind === 'image' ? part(resource, wholeOf(resource)) : resource;

/** What shaders may reach in an allocation with no descriptor that the calls show. */
export function unseenUses(
  { addresses, opaque, name, title, work }: ShaderCommand,
  memory: Memory | undefined,
): TileUse[] {
  const unfollowed = name === undefined && work.hides('images');
  if (!addresses && !opaque && !unfollowed) return [];
  return [...(memory?.bound ?? [])].flatMap((resource): TileUse[] => {
    const use = (doubt: Uncertainty): TileUse[] => [{ target: all(resource), reads: true, writes: true, doubt }];
    if (unfollowed) return use({ unfollowed: title });
    if (opaque && (resource.kind === 'buffer' || resource.readable)) return use('unknown-descriptors');
    return addresses && resource.kind === 'buffer' && resource.addressable ? use('address') : [];
  });
}

export function shaderUses(command: ShaderCommand, bound: Memory | undefined): TileUse[] {
  const uses = [...command.tileUses, ...unseenUses(command, bound)];
  for (const [set, used] of command.sets) if (set.inTileMemory) uses.push(...tileUsesOf(set, used));
  return uses;
}

export function shaderAccesses(uses: TileUse[]): Accesses {
  return {
    reads: uses.flatMap(({ target, reads, doubt }) =>
      reads ? { ...placeOf(target), place: target, exact: false, doubt } : [],
    ),
    writes: uses.flatMap(({ target, writes, doubt }) =>
      writes ? { ...placeOf(target), unproved: doubt !== undefined } : [],
    ),
  };
}

/** One aspect of an attachment in tile memory, over the subpasses from its first to its last. */
interface AspectUse extends OpEffects {
  place: ImageRegion;
  fromUndefined: boolean;
  /** The start of its ops' names. */
  prefix: '' | 'stencil ';
  first: number;
  last: number;
  used: boolean;
  /** How draws may read it before any of them has written it. */
  drawsRead?: 'blends' | 'tests';
}

function useIn(
  subpass: SubpassLayout,
  work: Work,
  position: number,
  stencil: boolean,
): [used: boolean, drawn: boolean] {
  if (subpass.resolve.includes(position) || subpass.depthResolve === position) return [false, true];
  if (subpass.depth !== position) return [true, subpass.color.includes(position) && work.draws > 0];
  const cleared = work.clears.some(({ target }) => target === (stencil ? 'stencil' : 'depth'));
  const [tests, writes] = stencil ? [work.testsStencil, work.writesStencil] : [work.testsDepth, work.writesDepth];
  return [tests || subpass.input.includes(position) || subpass.depthResolve !== undefined, writes || cleared];
}

/** Whether `vkCmdClearAttachments` replaces all of it before any draw. */
function isClearedFirst({ image, region }: ImageRegion, slots: (number | string)[], work: Work): boolean {
  const [right, bottom] = [
    Math.min(region.x[1], image.width >> region.mip[0]),
    Math.min(region.y[1], image.height >> region.mip[0]),
  ];
  return work.clears.some(
    ({ target, first, area, layers }) =>
      first &&
      slots.includes(target) &&
      layers[0] === 0 &&
      area.x <= region.x[0] &&
      area.y <= region.y[0] &&
      area.x + area.width >= right &&
      area.y + area.height >= bottom,
  );
}

/** A first draw that writes without looking is taken to fill the attachment. */
function drawsRead(slot: number | string | undefined, work: Work, first: DrawState = {}): AspectUse['drawsRead'] {
  if (slot === -1 || work.clears.some(({ target }) => target === slot)) return undefined;
  if (slot === 'depth')
    return work.testsDepth && !(first.depthTest && first.depthWrite && !first.depthCompares) ? 'tests' : undefined;
  if (slot !== 'stencil') return first.blends ? 'blends' : undefined;
  const fills = first.stencilTest && !first.front?.compares && !first.back?.compares;
  return work.testsStencil && !fills ? 'tests' : undefined;
}

/** `firstDraws` has the state of each subpass's first draw. */
export function aspectUses(
  { attachments, subpasses, work }: RenderStep,
  firstDraws: (DrawState | undefined)[],
): AspectUse[] {
  return attachments.flatMap((attachment, position) => {
    const { image, region } = attachment;
    if (!isInTileMemory(image)) return [];
    const users = subpasses.flatMap((subpass, index) => (usedIn(subpass).includes(position) ? index : []));
    const [first = 0, last = first] = [users[0], users.at(-1)];
    return attachment.ops.flatMap((stated, aspect): AspectUse[] => {
      const stencil = aspect === 1 || image.format === 'VK_FORMAT_S8_UINT';
      const uses = users.map((index) =>
        useIn(subpasses[index] as SubpassLayout, work[index] as Work, position, stencil),
      );
      const place = part(image, withSpan(region, 'aspect', one(aspect)));
      const { depth, colorSlots } = subpasses[first] as SubpassLayout;
      const slots = depth === position ? [stencil ? 'stencil' : 'depth'] : [colorSlots.indexOf(position)];
      const ops = isClearedFirst(place, slots, work[first] as Work) ? { ...stated, load: 'clear' as const } : stated;
      const [used, drawn] = [uses.some(([each]) => each), uses.some(([, each]) => each)];
      if (isLeftAlone(ops, drawn)) return [];
      const reads = ops.load === 'clear' ? undefined : drawsRead(slots[0], work[first] as Work, firstDraws[first]);
      const [prefix, { fromUndefined }] = [aspect === 1 ? 'stencil ' : '', ops] as const;
      return [{ ...opEffects(ops, drawn), place, fromUndefined, prefix, first, last, used, drawsRead: reads }];
    });
  });
}

/** What the load ops and the draws do. */
export function loads(uses: AspectUse[], command: Subject): Accesses {
  const drops = uses.flatMap(({ place, fromUndefined, discardsBefore, prefix }): Drop<Resource>[] => {
    const levels = { resource: place.image, region: withSpan(levelsOf(place), 'aspect', place.region.aspect) };
    const cause = { kind: 'not-loaded', command, op: `${prefix}load`, value: 'DONT_CARE' } as const;
    const dontCare = discardsBefore ? [{ ...placeOf(place), cause }] : [];
    return fromUndefined ? [{ ...levels, cause: { kind: 'initial-layout', command } }, ...dontCare] : dontCare;
  });
  return {
    drops,
    reads: uses.flatMap(({ place, used, drawsRead: doubt, ...ops }): Read[] => {
      const read = { ...placeOf(place), place, exact: true };
      if (ops.loads && !ops.fromUndefined) return [{ ...read, idle: !used }];
      return doubt ? [{ ...read, doubt }] : [];
    }),
    writes: uses.filter(({ writes }) => writes).map(({ place }) => placeOf(place)),
  };
}

export function stores(uses: AspectUse[], command: Subject): Drop<Resource>[] {
  return uses
    .filter(({ discardsAfter }) => discardsAfter)
    .map(({ place, prefix }) => ({
      ...placeOf(place),
      cause: { kind: 'not-stored', command, op: `${prefix}store`, value: 'STORE' },
    }));
}
