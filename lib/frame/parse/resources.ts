// A frame's `resources`: images, buffers, and parts of images.
import { didYouMean } from '../../base/nearest.js';
import { flag, integer, oneOf, show, text } from '../../base/validate.js';
import { parseFormat } from '../../model/description/formats.js';
import { SAMPLE_COUNTS } from '../../model/description/pass.js';
import {
  MAX_BUFFER_BYTES,
  MAX_LAYERS,
  mostMips,
  parseResource,
  type ResourceDescription,
} from '../../model/description/resource.js';
import { MAX_EDGE } from '../../model/description/tile.js';
import { PLACES } from '../frame.js';
import type { UsedPart, UsedResource } from '../graph.js';
import { isBuffer, wholeOf } from '../parts.js';
import { captureId, readNames } from './context.js';
import type { Cursor } from './cursor.js';

export const MAX_RESOURCES = 4096;

const MEMORY_KEYS = [
  ...['external', 'externalBecause', 'presented', 'mayBeReadLater', 'aliases'],
  ...['inTileMemory', 'unmodelled', 'handle', 'tileBytes', 'place'],
];
const IMAGE_KEYS = ['size', 'format', 'samples', 'layers', 'mips', 'needlessBits', 'neededBits', ...MEMORY_KEYS];
const BUFFER_KEYS = ['bytes', ...MEMORY_KEYS];
const PART_KEYS = ['of', 'mip', 'mips', 'layer', 'layers'];
export const RESOURCE_KEYS = [...IMAGE_KEYS, ...BUFFER_KEYS, ...PART_KEYS];

function readDescription(entry: Cursor): ResourceDescription {
  if (entry.at('bytes').given) {
    entry.only(BUFFER_KEYS, 'has bytes, so it is a buffer');
    return { bytes: entry.at('bytes').integer(1, MAX_BUFFER_BYTES) };
  }
  const size = entry.at('size');
  if (!size.given)
    throw entry.error(`${entry.name} needs size and format to be an image, bytes to be a buffer, or of to be a part.`);
  entry.only(IMAGE_KEYS, 'has a size, so it is a whole image');
  if (!Array.isArray(size.value) || size.value.length !== 2)
    throw size.error(`${size.name} must be [width, height], not ${show(size.value)}.`);
  const [width, height] = [size.at(0).integer(1, MAX_EDGE), size.at(1).integer(1, MAX_EDGE)];
  return {
    width,
    height,
    format: entry.at('format').read(parseFormat).name,
    samples: entry.at('samples').optional((value, what) => oneOf(value, what, SAMPLE_COUNTS)) ?? 1,
    layers: entry.at('layers').integer(1, MAX_LAYERS, 1),
    ...(entry.at('mips').given && { mips: entry.at('mips').integer(1, mostMips({ width, height })) }),
  };
}

function readResource(name: string, entry: Cursor): UsedResource {
  const description = readDescription(entry);
  return {
    name,
    description: { ...description, usage: [] },
    spec: entry.read(() => parseResource(description)),
    external: entry.at('external').optional(flag) ?? false,
    externalBecause: entry.at('externalBecause').optional(text),
    presented: entry.at('presented').optional(flag) ?? false,
    mayBeReadLater: entry.at('mayBeReadLater').optional(flag) ?? false,
    aliases: [],
    inTileMemory: entry.at('inTileMemory').optional(flag) ?? false,
    unmodelled: readNames(entry.at('unmodelled')),
    handle: entry.at('handle').optional(captureId),
    needlessBits: readNames(entry.at('needlessBits')),
    neededBits: readNames(entry.at('neededBits')),
    tileBytes: entry.at('tileBytes').optional((value, what) => integer(value, what, 0, MAX_BUFFER_BYTES)),
    place: entry.at('place').optional((value, what) => oneOf(value, what, PLACES)),
    resolveTarget: false,
    touches: [],
    writers: [],
  };
}

/** The first, and how many. */
function readRange(entry: Cursor, key: 'mip' | 'layer', whole: number): [number, number] {
  const first = entry.at(key).integer(0, whole - 1, 0);
  return [first, entry.at(`${key}s`).integer(1, whole - first, entry.at(key).given ? 1 : whole)];
}

function readPart(name: string, table: Cursor, wholes: Map<string, UsedPart>): UsedPart {
  const entry = table.at(name);
  entry.only(PART_KEYS, 'is a part of another image');
  const of = entry.at('of');
  const wanted = of.read(text);
  const whole = wholes.get(wanted);
  if (!whole && table.keys().includes(wanted))
    throw of.error(`${show(wanted)} is a part itself. Name its image here, and count mips and layers from that.`);
  if (!whole) throw of.error(`There is no image ${show(wanted)}.${didYouMean(wanted, wholes.keys())}`);
  if (isBuffer(whole)) throw of.error(`${show(wanted)} is a buffer, and only an image has parts.`);
  const [mip, mips] = readRange(entry, 'mip', whole.mips);
  const [layer, layers] = readRange(entry, 'layer', whole.layers);
  return { name, resource: whole.resource, mip, mips, layer, layers };
}

function readAliases(table: Cursor, wholes: Map<string, UsedPart>): void {
  const found = new Map([...wholes.values()].map(({ resource }) => [resource, new Set<UsedResource>()]));
  for (const [resource, aliases] of found) {
    for (const at of table.at(resource.name).at('aliases').items(MAX_RESOURCES)) {
      const name = at.read(text);
      const other = wholes.get(name)?.resource;
      if (!other) throw at.error(`There is no whole image or buffer ${show(name)}.${didYouMean(name, wholes.keys())}`);
      if (other === resource) throw at.error(`${show(name)} cannot be its own alias.`);
      aliases.add(other);
      found.get(other)?.add(resource);
    }
  }
  for (const [resource, aliases] of found) resource.aliases = [...aliases];
}

/** The images and buffers, and what each name stands for. */
export function readResources(table: Cursor): { resources: UsedResource[]; parts: Map<string, UsedPart> } {
  const names = table.keys();
  table.limit(names.length, MAX_RESOURCES);
  for (const name of names) table.at(name).keys(RESOURCE_KEYS);
  const partNames = new Set(names.filter((name) => table.at(name).at('of').given));
  const resources = names.filter((name) => !partNames.has(name)).map((name) => readResource(name, table.at(name)));
  const wholes = new Map(resources.map((resource) => [resource.name, wholeOf(resource)]));
  readAliases(table, wholes);
  const parts = new Map(wholes);
  for (const name of partNames) parts.set(name, readPart(name, table, wholes));
  return { resources, parts };
}
