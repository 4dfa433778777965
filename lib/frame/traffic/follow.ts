// Works out what each pass reads from memory and writes there. docs/formats.md gives the rules.

import { opEffects } from '../../model/description/op-effects.js';
import { type Attachment, aspectOps, type Ops, settleOps } from '../../model/description/pass.js';
import { type Region, subtract } from '../../model/description/region.js';
import type { Access, Area, Flow, Read, UsedAttachment, UsedPart, UsedPass, UsedResource, Write } from '../graph.js';
import { aspectsOf, bytesIn, regionsOf } from '../parts.js';
import { Contents } from './contents.js';

function accessTo(pass: number, part: UsedPart, by: Access['by'], area?: Area): Access {
  const access: Access = { pass, part, by, area, flows: [] };
  access.flows = aspectsOf(part).map((aspect) => ({ access, aspect, sources: [], readers: [] }));
  return access;
}

/** Calls `act` for each aspect, with its texels and the bytes of all the aspects. */
function eachFlow({ part, area, flows }: Access, act: (flow: Flow, regions: Region[], bytes: number) => void): void {
  flows.forEach((flow, aspect) => {
    const regions = regionsOf(part, area, aspect);
    act(flow, regions, bytesIn(part.resource, regions));
  });
}

function keep(contents: Contents, access: Access): Access {
  eachFlow(access, (flow, regions) => contents.read(flow, regions, 'keep', 0));
  return access;
}

function overwrite(contents: Contents, access: Access): Access {
  eachFlow(access, (flow, regions, bytes) => contents.write(flow, regions, 'write', bytes));
  return access;
}

function followShaders(contents: Contents, { subpasses, attachments, render }: UsedPass, pass: number): Access[] {
  const accesses = attachments
    .filter(({ stated }) => stated.feedback)
    .map(({ part }) => keep(contents, accessTo(pass, part, 'shader')));
  const counted = new Map<UsedResource, Region[]>();
  // A view of a whole image may take in the very mip that is being drawn, which the shader cannot be sampling.
  const drawnIn = (aspect: number): UsedAttachment[] =>
    attachments.filter((_, position) => {
      const ops = aspectOps(render?.attachments[position] as Attachment)[aspect];
      return ops && !opEffects(ops).preserves;
    });
  const drawn = [drawnIn(0), drawnIn(1)];
  const read = (access: Access): Access => {
    const { resource, mips, layers } = access.part;
    const seen = (aspect: number): Region[] =>
      (drawn[aspect] ?? [])
        .filter(({ part }) => part.resource === resource && part.mips * part.layers < mips * layers)
        .flatMap(({ part }) => regionsOf(part, undefined, aspect))
        .reduce(subtract, regionsOf(access.part, undefined, aspect));
    const earlier = counted.get(resource) ?? [];
    const fresh = earlier.reduce(subtract, seen(0));
    counted.set(resource, [...earlier, ...fresh]);
    for (const [aspect, flow] of access.flows.entries())
      contents.read(flow, seen(aspect), 'read', bytesIn(resource, fresh));
    return access;
  };
  for (const { reads, writes, keeps, scratch } of subpasses) {
    for (const part of new Set(reads)) accesses.push(read(accessTo(pass, part, 'shader')));
    for (const part of writes) {
      const access = accessTo(pass, part, 'shader');
      if (keeps.includes(part)) keep(contents, access);
      else if (!scratch.includes(part) && contents.holdsResult(part.resource, regionsOf(part))) read(access);
      accesses.push(overwrite(contents, access));
    }
  }
  return accesses;
}

function followRender(contents: Contents, used: UsedPass, pass: number): Access[] {
  const accesses = used.attachments.map(({ part }, attachment) => {
    const access = Object.assign(accessTo(pass, part, 'attachment', used.area), { attachment });
    const ops = aspectOps(used.render?.attachments[attachment] as Attachment);
    for (const [aspect, flow] of access.flows.entries()) flow.ops = ops[aspect];
    eachFlow(access, (flow, regions, bytes) => {
      if (opEffects(flow.ops as Ops).loads) contents.read(flow, regions, 'load', bytes);
    });
    return access;
  });
  const byShaders = followShaders(contents, used, pass);
  for (const access of accesses) {
    eachFlow(access, (flow, regions, bytes) => {
      const { stores, preserves } = opEffects(flow.ops as Ops);
      if (stores) contents.write(flow, regions, 'store', bytes);
      else if (!preserves) contents.discard(flow, regions);
    });
  }
  return [...accesses, ...byShaders];
}

function followTransfer(contents: Contents, { copy, clear, area }: UsedPass, pass: number): Access[] {
  const sources = copy ? [accessTo(pass, copy.from, 'copy')] : [];
  for (const source of sources) eachFlow(source, (flow, regions, bytes) => contents.read(flow, regions, 'read', bytes));
  const target = accessTo(pass, (copy?.to ?? clear?.target) as UsedPart, copy ? 'copy' : 'clear', area);
  if ((copy ?? clear)?.keeps) keep(contents, target);
  return [...sources, overwrite(contents, target)];
}

/** Turns the stores that the frame does not state to `dontCare`, unless something may need one of them. */
function dropUnstatedStores({ attachments, accesses, render }: UsedPass): void {
  attachments.forEach(({ stated, part }, position) => {
    const unstated = (accesses[position] as Access).flows.filter(
      ({ aspect }) => !stated.store && !(aspect === 'stencil' && stated.stencilStore),
    );
    const isWanted = ({ write }: Flow): unknown =>
      write?.needed || write?.hiddenReader !== undefined || (write?.outlastsFrame && part.resource.mayBeReadLater);
    if (!render || unstated.length === 0 || unstated.some(isWanted)) return;
    for (const flow of unstated) Object.assign(flow, { ops: { ...flow.ops, store: 'dontCare' }, write: undefined });
    const { format, samples, load, stencilLoad } = render.attachments[position] as Attachment;
    const ops = settleOps(format, { load, stencilLoad, store: 'dontCare', stencilStore: stated.stencilStore });
    render.attachments[position] = { format, samples, ...ops };
  });
}

const union = (lists: number[][]): number[] => [...new Set(lists.flat())].sort((a, b) => a - b);

/** Depth and stencil are one attachment, which moves if either does. A shader needs only one of the two. */
function mergeReads([first, second]: Read[]): Read | undefined {
  if (!first || !second) return first;
  const whole = [first.whollyDefined, second.whollyDefined];
  return {
    ...first,
    defined: first.defined || second.defined,
    whollyDefined: first.kind === 'read' ? whole.includes(true) : !whole.includes(false),
    writers: union([first.writers, second.writers]),
    fromBefore: first.fromBefore || second.fromBefore,
  };
}

function mergeWrites([first, second]: Write[]): Write | undefined {
  if (!first || !second) return first;
  return {
    ...first,
    needed: first.needed || second.needed,
    readers: union([first.readers, second.readers]),
    until: Math.max(first.until, second.until),
    outlastsFrame: first.outlastsFrame || second.outlastsFrame,
    readNextFrame: first.readNextFrame || second.readNextFrame,
    hiddenReader: first.hiddenReader ?? second.hiddenReader,
  };
}

/** Fills in each pass's `accesses`, and settles the store ops that the frame leaves out. */
export function followContents(passes: UsedPass[]): void {
  const contents = new Contents();
  passes.forEach((pass, index) => {
    pass.accesses = (pass.copy || pass.clear ? followTransfer : followRender)(contents, pass, index);
  });
  contents.finish(
    passes.length - 1,
    passes.flatMap(({ hiddenReads }, index) => (hiddenReads ? [index] : [])),
  );
  for (const pass of passes) {
    dropUnstatedStores(pass);
    for (const access of pass.accesses) {
      const read = mergeReads(access.flows.flatMap((flow) => flow.read ?? []));
      const write = mergeWrites(access.flows.flatMap((flow) => flow.write ?? []));
      Object.assign(access, read && { read }, write && { write });
    }
  }
}
