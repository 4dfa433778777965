// `render`.
import { invalid, TileKitError } from '../../base/tilekit-error.js';
import { flag, integer, list, optional, record, text } from '../../base/validate.js';
import { MAX_SUBPASSES, type Subpass } from '../../model/description/pass.js';
import { parseTileGeometry } from '../../model/description/tile.js';
import { errorOf } from '../../tile-memory/fault-text.js';
import type { Device } from '../device/device.js';
import { coincide, type ImagePart, overlaps, type Part } from '../memory/parts.js';
import type { Allocation } from '../memory/resource-records.js';
import { effectsOnAttachments, keepSampled, writtenIn } from './attachment-effects.js';
import { ATTACHMENT_KEYS, parseFramed, parseSubpass } from './attachments.js';
import { DRAW_KEYS, type ParsedDraw, parseDraw } from './draw.js';
import type { Command, Effects } from './recorded-commands.js';
import { parseResources, type Resources } from './shader-bindings.js';

type Given = Record<string, unknown>;

const SUBPASS_KEYS = [...ATTACHMENT_KEYS, ...DRAW_KEYS];
const RENDER_KEYS = ['name', 'subpasses', 'ops', 'load', 'area', 'foveated', 'tiles', 'secondary'];

function subpassesOf(given: Given): Given[] {
  if (given.subpasses === undefined) return [given];
  const stray = SUBPASS_KEYS.find((key) => given[key] !== undefined);
  if (stray) throw invalid(`A render with subpasses takes no ${stray}. Give it to each subpass that needs it.`);
  return list(given.subpasses, 'subpasses', MAX_SUBPASSES, (item, what) => record(item, what, SUBPASS_KEYS));
}

/** Applies `parse` to each subpass. Where there are several, an error says which it is about. */
function eachOf<T>(subpasses: Given[], parse: (given: Given, index: number) => T): T[] {
  return subpasses.map((given, index) => {
    try {
      return parse(given, index);
    } catch (error) {
      if (error instanceof TileKitError && subpasses.length > 1)
        error.message = `In subpasses[${index}]: ${error.message}`;
      throw error;
    }
  });
}

function checkReserve(value: unknown, bound: Allocation | undefined): void {
  const reserves = list(value, 'tiles', MAX_SUBPASSES, (tile, what) => {
    parseTileGeometry(tile, what);
    return integer(record(tile, what).reserve ?? 0, `${what}.reserve`, 0);
  });
  const size = bound?.reserve ?? 0;
  const other = reserves.find((reserve) => reserve !== size);
  if (other === undefined) return;
  const remedy = `${bound && size === 0 ? `${bound.reason} ` : ''}Query again with reserve: ${size}.`;
  throw errorOf({ kind: 'reserve-mismatch', reserve: other, bound: size }, remedy);
}

/** Adds what the subpasses' shaders do to `effects`, and says whether one of them depends on another. */
function addShaderEffects(effects: Effects, draws: ParsedDraw[]): boolean {
  let throughMemory = false;
  const meets = (a: Effects['reads'], b: Effects['reads']): boolean =>
    a.some((x) => b.some((y) => overlaps(x.part, y.part)));
  draws.forEach(({ reads, writes }, index) => {
    const earlier = draws.slice(0, index);
    throughMemory ||= earlier.some((other) => meets(other.writes, [...reads, ...writes]) || meets(other.reads, writes));
    const isWritten = (part: Part): boolean =>
      earlier.some((other) => other.writes.some((region) => coincide(region.part, part)));
    effects.reads.push(...reads.filter(({ part }) => !isWritten(part)));
    effects.writes.push(...writes);
  });
  return throughMemory;
}

export function parseRender(options: unknown, device: Device, bound: Allocation | undefined): Command {
  const given = record(options, 'The render', [...RENDER_KEYS, ...SUBPASS_KEYS]);
  const entries = subpassesOf(given);
  const images: ImagePart[] = [];
  const subpasses = eachOf(entries, (entry) => parseSubpass(entry, device, images));
  const resources = eachOf(entries, (entry) => parseResources(entry, device));
  const framed = parseFramed(given, device, images, subpasses);

  const filled = new Set(framed.pass.attachments.flatMap(({ load }, position) => (load === 'load' ? [position] : [])));
  const parsed = eachOf(entries, (entry, index) => {
    const subpass = subpasses[index] as Subpass;
    const found = parseDraw(entry, device, resources[index] as Resources, { ...framed, subpass, filled });
    for (const position of writtenIn(subpass, found?.draw, 'depth')) filled.add(position);
    return found;
  });
  const draws = parsed.map((found) => found?.draw);
  const effects = effectsOnAttachments(framed, draws);
  keepSampled(framed, resources, draws);
  const throughMemory = addShaderEffects(
    effects,
    parsed.filter((found) => found !== undefined),
  );
  checkReserve(given.tiles, bound);
  return {
    kind: 'render',
    name: optional(given.name, 'name', text),
    operations: [{ kind: 'render', ...framed, draws, secondary: flag(given.secondary, 'secondary'), throughMemory }],
    parts: [...images, ...resources.flatMap(({ reads, writes }) => [...reads, ...writes])],
    ...effects,
  };
}
