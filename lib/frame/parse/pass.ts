import { flag, text } from '../../base/validate.js';
import { isPreserved } from '../../model/description/op-effects.js';
import {
  type Attachment,
  describePass,
  MAX_SUBPASSES,
  type Pass,
  type PassDescription,
} from '../../model/description/pass.js';
import { MAX_EDGE } from '../../model/description/tile.js';
import type { UsedAttachment, UsedPart, UsedPass, UsedResource } from '../graph.js';
import { imageOf, isBuffer, overlap, samePart } from '../parts.js';
import { readArea, readAttachments } from './attachments.js';
import { CONTEXT_KEYS, readContext, WORK_CONTEXT_KEYS } from './context.js';
import type { Cursor } from './cursor.js';
import { type ReadSubpass, readSubpass, SUBPASS_KEYS } from './subpass.js';
import { readClear, readCopy } from './transfer.js';
import { nameOf, type Uses } from './uses.js';

const WHOLE_PASS_KEYS = [
  ...['name', 'subpasses', 'ops', 'area', 'foveated', 'hiddenReads', 'newBatch', 'sameSubmit', 'main'],
  ...CONTEXT_KEYS,
  ...WORK_CONTEXT_KEYS,
];
export const PASS_KEYS = [...SUBPASS_KEYS, ...WHOLE_PASS_KEYS, 'groups', 'copy', 'clear', 'value'];

function readSubpasses(entry: Cursor, uses: Uses): ReadSubpass[] {
  const list = entry.at('subpasses');
  if (!list.given) return [readSubpass(entry, uses)];
  entry.only(WHOLE_PASS_KEYS, 'has subpasses, so it names what it uses in each of them,');
  const items = list.items(MAX_SUBPASSES);
  if (items.length === 0) throw list.error(`${list.name} must hold at least one subpass.`);
  return items.map((item) => {
    item.keys(SUBPASS_KEYS);
    return readSubpass(item, uses);
  });
}

function checkWrittenOnce({ drawn, targets, writes }: ReadSubpass, attachments: UsedAttachment[]): void {
  const seen = new Map<UsedResource, UsedPart[]>();
  for (const item of [...drawn, ...targets, ...writes]) {
    const others = seen.get(item.part.resource) ?? [];
    const attached = writes.includes(item) && attachments.some(({ part }) => overlap(part, item.part));
    if (attached || others.some((part) => samePart(part, item.part)))
      throw item.at.error(`${nameOf(item)} is written twice by one pass.`);
    seen.set(item.part.resource, [...others, item.part]);
  }
}

function noteUses({ used, drawn, targets, input, reads, writes }: ReadSubpass, uses: Uses): void {
  for (const item of reads) uses.checkWritten(item);
  // A frame's own shader may take a buffer as a uniform block.
  if (used.shader ?? used.vertexShader) for (const part of used.reads.filter(isBuffer)) uses.touch(part, 'uniform');
  for (const { part } of [...drawn, ...targets]) uses.touch(part, imageOf(part).format.depth ? 'depth' : 'color');
  for (const { part } of targets) part.resource.resolveTarget = true;
  for (const { part } of input) uses.touch(part, 'input');
  for (const part of used.reads) uses.touch(part, isBuffer(part) ? 'storage' : 'sampled');
  for (const { part } of writes) {
    uses.touch(part, 'storage');
    uses.write(part);
  }
}

function readGroups(entry: Cursor, computes: boolean): number[] | undefined {
  const groups = entry.at('groups');
  const counts = groups.items(3).map((count) => count.integer(1));
  if (!groups.given || !entry.at('shader').given) return undefined;
  if (!computes) throw groups.error('"groups" is for a compute pass that has its own shader.');
  return counts;
}

function readWork(entry: Cursor, uses: Uses): Partial<UsedPass> & Pick<UsedPass, 'kind' | 'area'> {
  const value = entry.at('value');
  if (value.given) throw value.error('"value" is for a "clear" pass. An attachment has its clear value in "ops".');
  const subpasses = readSubpasses(entry, uses);
  const { attachments, render } = readAttachments(entry, subpasses, entry.at('foveated').optional(flag) ?? false, uses);
  for (const subpass of subpasses) {
    checkWrittenOnce(subpass, attachments);
    noteUses(subpass, uses);
  }
  for (const [position, { part, stated }] of attachments.entries()) {
    if (stated.feedback) uses.touch(part, 'sampled');
    if (!isPreserved(render?.attachments[position] as Attachment)) uses.write(part);
  }
  return {
    kind: render ? 'render' : 'compute',
    subpasses: subpasses.map(({ used }) => used),
    attachments,
    render,
    area: readArea(entry.at('area'), render ?? { width: MAX_EDGE, height: MAX_EDGE }),
    groups: readGroups(entry, !render),
  };
}

/** Checks the pass that follows `earlier`. Its accesses are filled in once the whole frame has been read. */
export function readPass(entry: Cursor, uses: Uses, earlier: UsedPass[]): UsedPass {
  entry.keys(PASS_KEYS);
  const index = earlier.length;
  const name = entry.at('name').optional(text) ?? `pass ${index + 1}`;
  uses.pass = { index, name };
  const read = entry.at('copy').given ? readCopy : entry.at('clear').given ? readClear : readWork;
  const newBatch = entry.at('newBatch').optional(flag) === true && index > 0;
  const sameSubmit = entry.at('sameSubmit').optional(flag) ?? false;
  return {
    name,
    batch: (earlier.at(-1)?.batch ?? 0) + Number(newBatch),
    submit: (earlier.at(-1)?.submit ?? 0) + Number(newBatch && !sameSubmit),
    hiddenReads: entry.at('hiddenReads').optional(flag) ?? false,
    subpasses: [],
    attachments: [],
    accesses: [],
    ...readContext(entry, uses, earlier),
    ...read(entry, uses),
  };
}

/**
 * The question for a device. A pass that states no ops and that the short form can say is asked in that form, which is
 * the one that recorded profiles hold answers to.
 */
export function descriptionOf({ attachments, subpasses, area }: UsedPass, render: Pass): PassDescription {
  const [only, ...others] = subpasses;
  const statesOps = attachments.some(({ stated }) => Object.keys(stated).length > 0);
  if (!only || others.length > 0 || statesOps || area || render.foveated) return describePass(render);
  if (only.input.length > 0 || only.depthResolve || only.samples || only.resolve.includes(undefined))
    return describePass(render);
  const formatOf = (part: UsedPart | undefined): string => imageOf(part as UsedPart).format.name;
  return {
    width: render.width,
    height: render.height,
    samples: render.attachments[0]?.samples,
    views: render.views,
    color: only.color.map(formatOf),
    depth: only.depth && formatOf(only.depth),
    resolve: only.resolve.map(formatOf),
  };
}
