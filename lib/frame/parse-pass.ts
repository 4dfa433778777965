import { didYouMean } from '../base/nearest.js';
import { flag, integer, show, text } from '../base/validate.js';
import { formatSize } from '../base/words.js';
import { parseFormat } from '../model/formats.js';
import { MAX_COLOR_ATTACHMENTS, MAX_VIEWS } from '../model/pass.js';
import type { ImageDescription } from '../model/resource.js';
import type { Cursor } from './cursor.js';
import type { UsedPass, UsedResource } from './frame.js';

export const MAX_BINDINGS = 1024;

const KEYS = ['name', 'color', 'depth', 'resolve', 'reads', 'writes', 'shader', 'groups', 'newBatch', 'main'];

/** A resource, where a pass names it. */
interface Mention {
  at: Cursor;
  resource: UsedResource;
}

const imageOf = ({ resource }: Mention): ImageDescription => resource.description as ImageDescription;
const isBuffer = ({ resource }: Mention): boolean => 'bytes' in resource.description;
const nameOf = ({ resource }: Mention): string => show(resource.name);

function mention(at: Cursor, resources: Map<string, UsedResource>): Mention {
  const name = at.read(text);
  const resource = resources.get(name);
  if (!resource) throw at.error(`There is no resource ${show(name)}.${didYouMean(name, resources.keys())}`);
  return { at, resource };
}

function checkAttachment(item: Mention, depth: boolean): void {
  if (isBuffer(item))
    throw item.at.error(`${nameOf(item)} is a buffer, so it cannot be an attachment. Name it in "writes".`);
  const { format, layers = 1 } = imageOf(item);
  if (parseFormat(format).depth !== depth)
    throw item.at.error(
      `${nameOf(item)} is ${format}, and this attachment needs a ${depth ? 'depth' : 'colour'} format.`,
    );
  if (layers > MAX_VIEWS)
    throw item.at.error(`${nameOf(item)} has ${layers} layers, and an attachment can have ${MAX_VIEWS}.`);
}

function checkMatch(item: Mention, other: Mention, keys: ('layers' | 'samples' | 'format')[]): void {
  const aspects = [
    (image: ImageDescription) => `size ${formatSize(image)}`,
    ...keys.map((key) => (image: ImageDescription) => `${key} ${image[key]}`),
  ];
  const differing = aspects.find((aspect) => aspect(imageOf(item)) !== aspect(imageOf(other)));
  if (differing)
    throw item.at.error(
      `Attachments must match: ${nameOf(item)} has ${differing(imageOf(item))}, and ${nameOf(other)} has ${differing(imageOf(other))}.`,
    );
}

function checkAttachments(color: Mention[], depth: Mention[], resolve: Mention[]): void {
  for (const item of [...color, ...depth, ...resolve]) checkAttachment(item, depth.includes(item));
  for (const item of [...color, ...depth]) checkMatch(item, color[0] ?? item, ['layers', 'samples']);
  resolve.forEach((item, index) => {
    const source = color[index];
    if (!source || imageOf(source).samples === 1 || imageOf(item).samples !== 1) {
      throw item.at.error(
        `${nameOf(item)} can be a resolve target only with one sample, and for a multisampled color[${index}].`,
      );
    }
    checkMatch(item, source, ['layers', 'format']);
  });
}

function checkDistinct(mentions: Mention[], verb: string): void {
  const seen = new Set<UsedResource>();
  for (const item of mentions) {
    if (seen.has(item.resource)) throw item.at.error(`${nameOf(item)} is ${verb} twice by one pass.`);
    seen.add(item.resource);
  }
}

function use({ resource }: Mention, usage: string, pass: number, writes: boolean): UsedResource {
  const { description, touches, writers } = resource;
  description.usage = [...new Set([...(description.usage ?? []), usage])];
  if (touches.at(-1) !== pass) touches.push(pass);
  if (writes) writers.push(pass);
  return resource;
}

/** Checks the pass that follows `earlier`, and notes in each resource how it is used. */
export function readPass(entry: Cursor, resources: Map<string, UsedResource>, earlier: UsedPass[]): UsedPass {
  entry.keys(KEYS);
  const index = earlier.length;
  const name = entry.at('name').optional(text) ?? `pass ${index + 1}`;
  const mentions = (key: string, max: number): Mention[] =>
    entry
      .at(key)
      .items(max)
      .map((at) => mention(at, resources));
  const [color, resolve] = [mentions('color', MAX_COLOR_ATTACHMENTS), mentions('resolve', MAX_COLOR_ATTACHMENTS)];
  const [reads, writes] = [mentions('reads', MAX_BINDINGS), mentions('writes', MAX_BINDINGS)];
  const depth = entry.at('depth').given ? [mention(entry.at('depth'), resources)] : [];
  const attachments = [...color, ...depth, ...resolve];
  const shader = entry.at('shader').optional(text);
  const groups = entry.at('groups');

  checkAttachments(color, depth, resolve);
  checkDistinct([...attachments, ...writes], 'written');
  for (const item of reads) {
    if (!item.resource.external && item.resource.writers.length === 0) {
      throw item.at.error(
        `${show(name)} reads ${nameOf(item)} before it is written. Write it in an earlier pass, or mark it "external": true.`,
      );
    }
    if ((shader === undefined ? resolve : attachments).some(({ resource }) => resource === item.resource)) {
      throw item.at.error(`${nameOf(item)} is an attachment of this pass, so its shader cannot also read it.`);
    }
  }
  if (groups.given && (shader === undefined || attachments.length > 0))
    throw groups.error('"groups" is for a compute pass that has its own shader.');

  // A frame's own shader may take a buffer as a uniform block.
  if (shader !== undefined) for (const item of reads.filter(isBuffer)) use(item, 'uniform', index, false);
  for (const { resource } of resolve) resource.resolveTarget = true;
  return {
    name,
    batch: (earlier.at(-1)?.batch ?? 0) + Number(entry.at('newBatch').optional(flag) === true && index > 0),
    color: color.map((item) => use(item, 'color', index, true)),
    depth: depth.map((item) => use(item, 'depth', index, true))[0],
    resolve: resolve.map((item) => use(item, 'color', index, true)),
    reads: reads.map((item) => use(item, isBuffer(item) ? 'storage' : 'sampled', index, false)),
    writes: writes.map((item) => use(item, 'storage', index, true)),
    shader,
    groups: groups.given
      ? groups.items(3).map((count) => count.read((value, what) => integer(value, what, 1)))
      : undefined,
  };
}
