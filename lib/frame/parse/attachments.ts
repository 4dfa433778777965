// Gathers the attachments of a pass's subpasses into one `Pass`, and chooses the load ops that the frame leaves out.
import { flag, integer, oneOf, show } from '../../base/validate.js';
import { parseClearValue } from '../../model/description/draw-state.js';
import { parseFormat } from '../../model/description/formats.js';
import {
  FRAME_LOAD_OPS,
  type FrameLoadOp,
  MAX_ATTACHMENTS,
  type Pass,
  STORE_OPS,
  type StoreOp,
  type Subpass,
  settleOps,
} from '../../model/description/pass.js';
import { checkSubpasses } from '../../model/description/subpass-rules.js';
import type { Size } from '../../model/description/tile.js';
import type { FrameOps } from '../frame.js';
import type { Area, UsedAttachment, UsedPart } from '../graph.js';
import { firstMip, imageOf, overlap, samePart } from '../parts.js';
import type { Cursor } from './cursor.js';
import { checkMatch, type ReadSubpass } from './subpass.js';
import { type Mention, nameOf, type Uses } from './uses.js';

/** An attachment, where the pass first names it, and in what role. */
interface Found extends Mention, UsedAttachment {
  role: 'drawn' | 'targets' | 'input';
  /** The pass names it in `reads`, to have it loaded. */
  askedFor: boolean;
}

export function readArea(at: Cursor, { width, height }: Size): Area | undefined {
  if (!at.given) return undefined;
  if (!Array.isArray(at.value) || at.value.length !== 4)
    throw at.error(`${at.name} must be [x, y, width, height], not ${show(at.value)}.`);
  const [x, y] = [at.at(0).integer(0, width - 1), at.at(1).integer(0, height - 1)];
  return { x, y, width: at.at(2).integer(1, width - x), height: at.at(3).integer(1, height - y) };
}

function gather(subpasses: ReadSubpass[]): Found[] {
  const found: Found[] = [];
  for (const subpass of subpasses) {
    for (const role of ['drawn', 'targets', 'input'] as const) {
      for (const item of subpass[role]) {
        const other = found.find(({ part }) => overlap(part, item.part));
        if (other && !samePart(other.part, item.part))
          throw item.at.error(`${nameOf(item)} and ${nameOf(other)} overlap, so one pass cannot attach both.`);
        if (!other) found.push({ at: item.at, part: item.part, role, stated: {}, askedFor: false });
        if (found.length > MAX_ATTACHMENTS)
          throw item.at.error(`A pass can have at most ${MAX_ATTACHMENTS} attachments.`, 'LIMIT_EXCEEDED');
      }
    }
  }
  return found;
}

export const OPS_KEYS = [
  'load',
  'store',
  'clear',
  'stencilLoad',
  'stencilStore',
  'stencilClear',
  'cleared',
  'format',
  'feedback',
  'readOnly',
  'implied',
];

function checkOps(at: Cursor, item: Mention): FrameOps {
  const { format } = imageOf(item.part);
  const aspects = format.aspects;
  at.keys(OPS_KEYS);
  if (!format.stencil)
    at.only(
      OPS_KEYS.filter((key) => !key.startsWith('stencil')),
      `is ${format.name}, which has no stencil,`,
    );
  for (const key of ['load', 'stencilLoad']) at.at(key).optional((value, what) => oneOf(value, what, FRAME_LOAD_OPS));
  for (const key of ['store', 'stencilStore']) at.at(key).optional((value, what) => oneOf(value, what, STORE_OPS));
  at.at('clear').optional((value, what) => parseClearValue(value, format, what));
  at.at('stencilClear').optional((value, what) => integer(value, what, 0, 255));
  for (const aspect of ['cleared', 'readOnly'].flatMap((key) => at.at(key).items(2)))
    aspect.read((value, what) => oneOf(value, what, aspects));
  at.at('format').optional(parseFormat);
  for (const key of ['feedback', 'implied']) at.at(key).optional(flag);
  const stated = { ...(at.value as FrameOps) };
  const { load = 'clear', stencilLoad = load } = stated;
  for (const [key, op] of [
    ['clear', load],
    ['stencilClear', stencilLoad],
  ] as const)
    if (at.at(key).given && op !== 'clear')
      throw at.at(key).error(`${nameOf(item)} has a clear value, so its load op must be "clear".`);
  return stated;
}

function readOps(table: Cursor, found: Found[], uses: Uses): void {
  const seen = new Set<Found>();
  for (const name of table.given ? table.keys() : []) {
    const { at, part } = uses.mention(table.at(name), name);
    const attachment = found.find((item) => samePart(item.part, firstMip(part)));
    if (!attachment || seen.has(attachment)) {
      const attached = found.length > 0 ? `Its attachments are ${found.map(nameOf).join(', ')}.` : 'It has none.';
      const problem = attachment ? 'is given ops twice.' : `is not an attachment of this pass. ${attached}`;
      throw at.error(`${show(name)} ${problem}`, 'INVALID_FILE', true);
    }
    seen.add(attachment);
    attachment.stated = checkOps(at, { at, part });
  }
}

/**
 * An attachment in `reads` is sampled if the pass leaves it, or one aspect, as it was. In a pass with no shader of its
 * own, any other is just loaded.
 */
function sortReads({ used, drawn, reads }: ReadSubpass, found: Found[]): void {
  const sampled = reads.filter((item) => {
    const attachment = found.find(
      ({ part }) => overlap(part, item.part) && part.mips * part.layers >= item.part.mips * item.part.layers,
    );
    if (!attachment) return true;
    const { load = 'load', store, stencilLoad } = attachment.stated;
    const keepsAspect = [attachment.stated.load, stencilLoad].some((op) => op === 'load' || op === 'none');
    const isLeft = imageOf(item.part).format.depth ? keepsAspect : attachment.role === 'input' && load === 'load';
    if ((store === 'none' && load !== 'clear') || (isLeft && used.shader === undefined)) return true;
    if (load !== 'load' || used.shader !== undefined || !drawn.some(({ part }) => samePart(part, attachment.part)))
      throw item.at.error(
        `${nameOf(item)} is an attachment of this pass, so its shader cannot also read it. Name it in "input", or, if it is only tested, give it the ops "load": "load" and "store": "none".`,
      );
    attachment.askedFor = true;
    return false;
  });
  used.reads = sampled.map(({ part }) => part);
}

function loadOf(item: Found, uses: Uses): FrameLoadOp {
  const { part, role, stated, askedFor } = item;
  if (stated.load) return stated.load;
  if (stated.clear !== undefined) return 'clear';
  if (role === 'targets') return 'dontCare';
  const onlyRead = role === 'input' || stated.store === 'none';
  if (onlyRead) uses.checkWritten(item);
  return onlyRead || askedFor || uses.isWritten(part) ? 'load' : 'clear';
}

/** Frame 1 also spells the load op `none` as `dontCare`, where the store op is `none`. */
function meant(load: FrameLoadOp, store: StoreOp): FrameLoadOp {
  return load === 'dontCare' && store === 'none' ? 'none' : load;
}

function numbered({ used }: ReadSubpass, found: Found[]): Subpass {
  const position = (part: UsedPart): number => found.findIndex((item) => samePart(item.part, part));
  const optional = (part: UsedPart | undefined): number | undefined => part && position(part);
  return {
    color: used.color.map(position),
    input: used.input.map(position),
    depth: optional(used.depth),
    resolve: used.resolve.some(Boolean) ? used.color.map((_, index) => optional(used.resolve[index])) : [],
    depthResolve: optional(used.depthResolve),
  };
}

/** Every store that the frame leaves out is `store` here, until the contents have been followed. */
export function readAttachments(
  entry: Cursor,
  subpasses: ReadSubpass[],
  foveated: boolean,
  uses: Uses,
): { attachments: UsedAttachment[]; render?: Pass } {
  const found = gather(subpasses);
  readOps(entry.at('ops'), found, uses);
  const [first] = found;
  if (!first) return { attachments: [] };
  for (const item of found) checkMatch(item, first, entry.at('area').given ? ['layers'] : ['size', 'layers']);
  for (const subpass of subpasses) sortReads(subpass, found);

  const images = found.map(({ part }) => imageOf(part));
  const least = (edge: keyof Size): number => Math.min(...images.map((image) => image[edge]));
  const size = { width: least('width'), height: least('height') };
  const render: Pass = {
    width: size.width,
    height: size.height,
    attachments: found.map((item) => {
      const { format, samples } = imageOf(item.part);
      const drawer = subpasses.find(
        ({ used, drawn }) => used.samples && drawn.some(({ part }) => samePart(part, item.part)),
      );
      const load = loadOf(item, uses);
      const { store = 'store', stencilClear, stencilStore = store } = item.stated;
      const { stencilLoad = stencilClear === undefined ? load : 'clear' } = item.stated;
      const ops = settleOps(format, {
        load: meant(load, store),
        store,
        stencilLoad: meant(stencilLoad, stencilStore),
        stencilStore,
      });
      return { format, samples: drawer?.used.samples ?? samples, ...ops };
    }),
    subpasses: subpasses.map((subpass) => numbered(subpass, found)),
    views: first.part.layers,
    area: readArea(entry.at('area'), size) ?? { x: 0, y: 0, ...size },
    reserve: 0,
    dynamic: false,
    foveated,
  };
  entry.read(() => checkSubpasses(render, (position) => nameOf(found[position] as Found)));
  return { attachments: found.map(({ part, stated }) => ({ part, stated })), render };
}
