// What a render does to the contents of its attachments, with depth and stencil apart.
import { invalid } from '../../base/tilekit-error.js';
import type { Aspect } from '../../model/description/formats.js';
import { opEffects } from '../../model/description/op-effects.js';
import {
  type AspectOps,
  type Attachment,
  aspectOps,
  type Pass,
  resolveTargetsIn,
  type StoreOp,
  type Subpass,
  settleOps,
  usedIn,
} from '../../model/description/pass.js';
import { aspectOf, coincide, firstAspectOf, type ImagePart, isImage, overlaps } from '../memory/parts.js';
import type { Framed } from './attachments.js';
import type { Draw, Effects } from './recorded-commands.js';
import type { Resources } from './shader-bindings.js';
import { writesStencil } from './stencil.js';

type Draws = (Draw | undefined)[];

/** The attachments whose contents the subpass changes. Of its depth attachment, only `aspect` counts. */
export function writtenIn(subpass: Subpass, draw: Draw | undefined, aspect: Aspect): number[] {
  const color = subpass.color.filter((_, location) => draw?.channels[location]);
  const writes = aspect === 'stencil' ? writesStencil(draw?.stencilTest) : draw?.depthTest?.write;
  return [...color, ...(writes ? [subpass.depth as number] : []), ...resolveTargetsIn(subpass)];
}

/** Those whose contents show in what it writes. */
function readIn({ attachments }: Pass, subpass: Subpass, draw: Draw | undefined, aspect: Aspect): number[] {
  if (!draw) return [];
  const { compare = 'always' } = (aspect === 'stencil' ? draw.stencilTest : draw.depthTest) ?? {};
  const counts = aspect === 'stencil' && !['keep', 'zero', 'replace'].includes(draw.stencilTest?.passOp ?? 'keep');
  return [
    ...subpass.input.filter((position) => attachments[position]?.format.aspects[0] === aspect),
    ...(draw.blend ? subpass.color : []),
    ...(compare !== 'always' || counts ? [subpass.depth as number] : []),
  ];
}

/** The first subpass that gives the attachment a role. */
function firstIn(roles: number[][], position: number): number {
  const index = roles.findIndex((positions) => positions.includes(position));
  return index < 0 ? Infinity : index;
}

function firstWriteOf({ subpasses }: Pass, draws: Draws, position: number, aspect: Aspect): number {
  return firstIn(
    subpasses.map((subpass, index) => writtenIn(subpass, draws[index], aspect)),
    position,
  );
}

/** A shader may sample an attachment only if the pass leaves it alone, which `store: 'none'` tells Vulkan. */
export function keepSampled({ pass, attachments }: Framed, resources: Resources[], draws: Draws): void {
  pass.subpasses.forEach((subpass, index) => {
    const { reads, writes } = resources[index] as Resources;
    attachments.forEach((image, position) => {
      const attachment = pass.attachments[position] as Attachment;
      if (writes.some((part) => overlaps(part, image)))
        throw invalid(`${image.label} is both in writes and an attachment.`);
      const sampled = reads.filter((part) => overlaps(part, image)).map(firstAspectOf);
      if (sampled.length === 0) return;
      const both = `${image.label} is both read and an attachment.`;
      const isColor = pass.subpasses.some(({ color }) => color.includes(position));
      const [store, stencilStore] = aspectOps(attachment).map(({ aspect, load, store }): StoreOp => {
        if (!isColor && load === 'load' && firstWriteOf(pass, draws, position, aspect) === Infinity) return 'none';
        if (!sampled.some((part) => overlaps(part, aspectOf(image, aspect)))) return store;
        throw invalid(
          `${both} To draw over what it holds, name it in load. To read what a subpass drew, name it in a later one's input. To test and sample a depth, give it the store op none.`,
        );
      });
      if (!sampled.every((part) => coincide(part, image) && isImage(part) && part.spec.mips === 1))
        throw invalid(`${both} Read only the mip and layers that are attached, or only others, with part().`);
      if (!usedIn(subpass).includes(position))
        throw invalid(`${both} Name it as the depth or an input of subpasses[${index}] too.`);
      const { format, samples } = attachment;
      const ops = settleOps(format, { ...attachment, store: store as StoreOp, stencilStore });
      pass.attachments[position] = { format, samples, ...ops };
    });
  });
}

function effectsOn(pass: Pass, draws: Draws, position: number, ops: AspectOps): Record<keyof Effects, boolean> {
  const { aspect } = ops;
  const firstWrite = firstWriteOf(pass, draws, position, aspect);
  const firstRead = firstIn(
    pass.subpasses.map((subpass, index) => readIn(pass, subpass, draws[index], aspect)),
    position,
  );
  const isReadFirst = firstRead <= firstWrite && firstRead < Infinity;
  const isResolvedFirst =
    !isReadFirst && firstWrite < Infinity && firstIn(pass.subpasses.map(resolveTargetsIn), position) === firstWrite;
  const { loads, discardsBefore, writes, discardsAfter } = opEffects(ops, firstWrite < Infinity);
  return {
    drops: discardsBefore && !isResolvedFirst,
    reads: loads || (discardsBefore && isReadFirst),
    writes,
    discards: discardsAfter,
  };
}

export function effectsOnAttachments({ pass, attachments }: Framed, draws: Draws): Effects {
  const effects: Effects = { drops: [], reads: [], writes: [], discards: [] };
  pass.attachments.forEach((attachment, position) => {
    const image = attachments[position] as ImagePart;
    // A stencil that the render says nothing of goes with its depth.
    const isApart =
      attachment.stencilLoad ||
      attachment.stencilStore ||
      pass.subpasses.some(({ depth }, index) => depth === position && draws[index]?.stencilTest);
    for (const ops of aspectOps(attachment).slice(0, isApart ? 2 : 1)) {
      const region = { part: isApart ? aspectOf(image, ops.aspect) : image, area: pass.area };
      const { drops, reads, writes, discards } = effectsOn(pass, draws, position, ops);
      if (drops) effects.drops.push(region);
      if (reads) effects.reads.push(region);
      if (writes) effects.writes.push({ ...region, certain: ops.load !== 'load' });
      if (discards) effects.discards.push(region);
    }
  });
  return effects;
}
