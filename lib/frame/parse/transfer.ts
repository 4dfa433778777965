// The passes that are commands outside a render pass: copies, blits, resolves and clears.
import { integer } from '../../base/validate.js';
import { type ClearValue, parseClearValue } from '../../model/description/draw-state.js';
import type { Area, UsedPart, UsedPass } from '../graph.js';
import { firstMip, imageOf, isBuffer, overlap } from '../parts.js';
import { readArea } from './attachments.js';
import { CONTEXT_KEYS } from './context.js';
import type { Cursor } from './cursor.js';
import { checkMatch, checkUncompressed, readAmong } from './subpass.js';
import { type Mention, nameOf, type Uses } from './uses.js';

type Transfer = Pick<UsedPass, 'kind' | 'area' | 'copy' | 'clear'>;

const COMMON_KEYS = ['name', 'newBatch', 'sameSubmit', 'main', 'area', 'keeps', ...CONTEXT_KEYS];

/** Notes the write. An area is of one mip. */
function readTarget(
  entry: Cursor,
  item: Mention,
  uses: Uses,
): { part: UsedPart; area: Area | undefined; keeps: boolean } {
  const at = entry.at('area');
  if (at.given && isBuffer(item.part))
    throw at.error(`${nameOf(item)} is a buffer, so it has no area. To write only part of it, name it in "keeps".`);
  const part = at.given ? firstMip(item.part) : item.part;
  uses.touch(part, 'transfer');
  uses.write(part);
  return {
    part,
    area: at.given ? readArea(at, imageOf(part)) : undefined,
    keeps: readAmong(entry.at('keeps'), [part], uses).length > 0,
  };
}

function kindOfCopy(from: Mention, to: Mention, inPart: boolean): NonNullable<UsedPass['copy']>['kind'] {
  if (isBuffer(from.part) || isBuffer(to.part)) {
    const multisampled = [from, to].find(({ part }) => !isBuffer(part) && imageOf(part).samples > 1);
    if (multisampled)
      throw multisampled.at.error(
        `${nameOf(multisampled)} is multisampled, so it cannot be copied to or from a buffer.`,
      );
    return 'copy';
  }
  const [source, target] = [imageOf(from.part), imageOf(to.part)];
  if (!inPart) checkMatch(to, from, ['layers'], 'The two sides of a copy');
  if (!inPart && source.format.depth !== target.format.depth)
    checkMatch(to, from, ['format'], 'The two sides of a copy');
  // Blocks can be copied in from texels of their own size, but nothing compresses.
  if (source.format.texel !== target.format.texel) checkUncompressed(to);
  if (source.samples > 1 && target.samples === 1) {
    checkMatch(to, from, ['format'], 'The two sides of a resolve');
    return 'resolve';
  }
  checkMatch(to, from, ['samples'], 'The two sides of a copy');
  const scaled = !inPart && (source.width !== target.width || source.height !== target.height);
  return scaled || source.format !== target.format ? 'blit' : 'copy';
}

export function readCopy(entry: Cursor, uses: Uses): Transfer {
  entry.only(['copy', ...COMMON_KEYS], 'is a copy');
  const sides = entry.at('copy');
  sides.keys(['from', 'to']);
  const [from, to] = [uses.mention(sides.at('from')), uses.mention(sides.at('to'))];
  if (!isBuffer(from.part) && !isBuffer(to.part) && (from.part.mips !== to.part.mips || entry.at('area').given))
    for (const side of [from, to]) side.part = firstMip(side.part);
  const inPart = entry.at('area').given || entry.at('keeps').given;
  if (overlap(from.part, to.part) && !inPart)
    throw to.at.error(`${nameOf(from)} and ${nameOf(to)} overlap, so one cannot be copied over the other.`);
  const kind = kindOfCopy(from, to, inPart);
  uses.checkWritten(from);
  uses.touch(from.part, 'transfer');
  const { part, area, keeps } = readTarget(entry, to, uses);
  return { kind: 'copy', area, copy: { kind, from: from.part, to: part, keeps } };
}

export function readClear(entry: Cursor, uses: Uses): Transfer {
  entry.only(['clear', 'value', ...COMMON_KEYS], 'is a clear');
  const item = uses.mention(entry.at('clear'));
  checkUncompressed(item);
  const value = entry.at('value');
  value.optional((given, what) =>
    isBuffer(item.part)
      ? integer(given, what, 0, 2 ** 32 - 1)
      : parseClearValue(given, imageOf(item.part).format, what),
  );
  const { part, area, keeps } = readTarget(entry, item, uses);
  return { kind: 'clear', area, clear: { target: part, value: value.value as ClearValue | undefined, keeps } };
}
