// The keys that say what one shader draws or computes.
import { flag, integer, oneOf, text } from '../../base/validate.js';
import { formatSize } from '../../base/words.js';
import { parseConstants, parseDrawState, parseSamplers } from '../../model/description/draw-state.js';
import { MAX_ATTACHMENTS, MAX_COLOR_ATTACHMENTS, MAX_VIEWS, SAMPLE_COUNTS } from '../../model/description/pass.js';
import type { ImageSpec } from '../../model/description/resource.js';
import { ASPECT_USES, type AspectUse } from '../frame.js';
import type { UsedPart, UsedSubpass } from '../graph.js';
import { firstMip, imageOf, isBuffer, samePart } from '../parts.js';
import type { Cursor } from './cursor.js';
import { type Mention, nameOf, type Uses } from './uses.js';

const MAX_BINDINGS = 1024;

const DRAW_KEYS = ['vertices', 'instances', 'blend', 'depthTest'];
const OPTION_KEYS = ['constants', 'samplers', ...DRAW_KEYS];
export const SUBPASS_KEYS = [
  ...['name', 'color', 'depth', 'resolve', 'depthResolve', 'input', 'reads', 'writes', 'keeps', 'scratch'],
  ...[
    'shader',
    'vertexShader',
    'draws',
    'covers',
    'depthUse',
    'stencilUse',
    'shaderResolve',
    'samples',
    ...OPTION_KEYS,
  ],
];

/** A subpass, with the places in the file of what it names. */
export interface ReadSubpass {
  used: UsedSubpass;
  /** Colour and depth; resolve targets; input attachments. */
  drawn: Mention[];
  targets: Mention[];
  input: Mention[];
  reads: Mention[];
  writes: Mention[];
}

type Aspect = 'size' | 'layers' | 'samples' | 'format';

export function checkMatch(item: Mention, other: Mention, aspects: Aspect[], what: string = 'Attachments'): void {
  const describe = (image: ImageSpec, aspect: Aspect): string =>
    `${aspect} ${aspect === 'size' ? formatSize(image) : aspect === 'format' ? image.format.name : image[aspect]}`;
  for (const aspect of aspects) {
    const [own, others] = [describe(imageOf(item.part), aspect), describe(imageOf(other.part), aspect)];
    if (own === others) continue;
    const advice = aspect === 'size' && what === 'Attachments' ? ' Sizes may differ in a pass that has an "area".' : '';
    throw item.at.error(`${what} must match: ${nameOf(item)} has ${own}, and ${nameOf(other)} has ${others}.${advice}`);
  }
}

export function checkUncompressed(item: Mention): void {
  const { spec } = item.part.resource;
  if (spec.kind === 'image' && spec.format.block)
    throw item.at.error(`${nameOf(item)} is ${spec.format.name}, which is compressed, so it can only be read.`);
}

/** `depth` is absent for an input attachment, which may be of either kind. */
function checkAttachment(item: Mention, depth?: boolean): void {
  if (isBuffer(item.part))
    throw item.at.error(`${nameOf(item)} is a buffer, so it cannot be an attachment. Name it in "writes".`);
  checkUncompressed(item);
  const { format, layers } = imageOf(item.part);
  if (depth !== undefined && format.depth !== depth)
    throw item.at.error(
      `${nameOf(item)} is ${format.name}, and this attachment needs a ${depth ? 'depth' : 'colour'} format.`,
    );
  if (layers > MAX_VIEWS)
    throw item.at.error(`${nameOf(item)} has ${layers} layers, and an attachment can have ${MAX_VIEWS}.`);
}

function checkResolve(target: Mention, source: Mention | undefined, role: string): void {
  if (!source || imageOf(source.part).samples === 1 || imageOf(target.part).samples !== 1)
    throw target.at.error(
      `${nameOf(target)} can be a resolve target only with one sample, and for a multisampled ${role}.`,
    );
  checkMatch(target, source, ['format']);
}

/** The members of `writes` that a list such as `keeps` names. */
export function readAmong(list: Cursor, writes: UsedPart[], uses: Uses): UsedPart[] {
  return list.items(MAX_BINDINGS).map((at) => {
    const item = uses.mention(at);
    const found = writes.find((part) => samePart(firstMip(part), firstMip(item.part)));
    if (!found) throw at.error(`${nameOf(item)} is in ${list.name}, so it must be something that this pass writes.`);
    return found;
  });
}

function readOptions(entry: Cursor): UsedSubpass['options'] {
  entry.at('constants').optional(parseConstants);
  entry.at('samplers').optional(parseSamplers);
  for (const key of DRAW_KEYS) entry.at(key).optional((value) => parseDrawState({ [key]: value }));
  return Object.fromEntries(OPTION_KEYS.filter((key) => entry.at(key).given).map((key) => [key, entry.at(key).value]));
}

/** What its draws do, as far as the frame says. */
function readDraws(
  entry: Cursor,
  depth: UsedPart | undefined,
  { depthTest }: UsedSubpass['options'],
): Pick<UsedSubpass, 'draws' | 'covers' | 'depthUse' | 'stencilUse'> {
  const draws = entry.at('draws').optional((value, what) => integer(value, what, 0));
  const use = (key: string): AspectUse | undefined =>
    entry.at(key).optional((value, what) => oneOf(value, what, ASPECT_USES));
  const onlyTests = typeof depthTest === 'object' && depthTest.write === false;
  const ofDepth = use('depthUse') ?? (draws === 0 || depthTest === false ? 'none' : onlyTests ? 'test' : 'write');
  const ofStencil = use('stencilUse') ?? ofDepth;
  const aspects: readonly string[] = depth ? imageOf(depth).format.aspects : [];
  const depthUse = aspects.includes('depth') ? ofDepth : 'none';
  const stencilUse = aspects.includes('stencil') ? ofStencil : 'none';
  const covers = entry.at('covers').optional(flag) ?? (draws === 1 && depthUse === 'none' && stencilUse === 'none');
  return { draws, covers, depthUse, stencilUse };
}

export function readSubpass(entry: Cursor, uses: Uses): ReadSubpass {
  const level = (at: Cursor): Mention => ({ at, part: firstMip(uses.mention(at).part) });
  const attachment = (at: Cursor, depth?: boolean): Mention => {
    const item = level(at);
    checkAttachment(item, depth);
    return item;
  };
  const items = (key: string, max: number): Cursor[] => entry.at(key).items(max);
  const color = items('color', MAX_COLOR_ATTACHMENTS).map((at) => attachment(at, false));
  const resolve = items('resolve', MAX_COLOR_ATTACHMENTS).map((at) =>
    at.value === null ? undefined : attachment(at, false),
  );
  const [depth, depthResolve] = [entry.at('depth'), entry.at('depthResolve')].map((at) =>
    at.given ? attachment(at, true) : undefined,
  );
  const input = items('input', MAX_ATTACHMENTS).map((at) => attachment(at));
  const reads = items('reads', MAX_BINDINGS).map((at) => uses.mention(at));
  const writes = items('writes', MAX_BINDINGS).map(level);

  const drawn = depth ? [...color, depth] : color;
  const samples = entry.at('samples').optional((value, what) => oneOf(value, what, SAMPLE_COUNTS.slice(1)));
  const odd = samples && drawn.find(({ part }) => ![1, samples].includes(imageOf(part).samples));
  if (odd) throw odd.at.error(`${nameOf(odd)} must have 1 sample or ${samples}, since the pass draws ${samples}.`);
  if (!samples) for (const item of drawn) checkMatch(item, drawn[0] as Mention, ['samples']);
  for (const [index, target] of resolve.entries()) if (target) checkResolve(target, color[index], `color[${index}]`);
  if (depthResolve) checkResolve(depthResolve, depth, 'depth');
  for (const item of writes) checkUncompressed(item);

  const parts = (mentions: Mention[]): UsedPart[] => mentions.map(({ part }) => part);
  const keeps = readAmong(entry.at('keeps'), parts(writes), uses);
  const scratch = readAmong(entry.at('scratch'), parts(writes), uses);
  const both = scratch.findIndex((part) => keeps.includes(part));
  if (both >= 0) throw entry.at('scratch').at(both).error('What is in "keeps" cannot also be in "scratch".');
  const options = readOptions(entry);
  const used: UsedSubpass = {
    name: entry.at('name').optional(text),
    color: parts(color),
    depth: depth?.part,
    resolve: resolve.map((item) => item?.part),
    depthResolve: depthResolve?.part,
    input: parts(input),
    reads: parts(reads),
    writes: parts(writes),
    keeps,
    scratch,
    shader: entry.at('shader').optional(text),
    vertexShader: entry.at('vertexShader').optional(text),
    ...readDraws(entry, depth?.part, options),
    shaderResolve: entry.at('shaderResolve').optional(flag) ?? false,
    samples,
    options,
  };
  const targets = [...resolve, depthResolve].filter((item) => item !== undefined);
  return { used, drawn, targets, input, reads, writes };
}
