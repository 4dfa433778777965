// Turns the steps of one frame into a frame file's contents.
import { pastLimit } from '../../follower/steps/errors.js';
import { type Image, type ImageRegion, type Resource, resourceOf } from '../../follower/steps/resources.js';
import { batchBetween, hidesImages, isPass, type PassStep, type Step } from '../../follower/steps/steps.js';
import type { Frame, FramePass } from '../../frame/frame.js';
import { FRAME_VERSION, MAX_PASSES } from '../../frame/parse/parse.js';
import type { FoundFrame } from '../frames/frame-finder.js';
import type { FrameHistory } from '../frames/frame-history.js';
import { cautionKeys } from './cautions.js';
import { type Externals, findExternals } from './externals.js';
import { Formats } from './formats.js';
import { sortOutNoise } from './noise.js';
import { doubtNotes, imageNotes, type Note, noiseNotes, storageNotes } from './notes.js';
import { reshape } from './reshape.js';
import { ResourceTable } from './resource-table.js';
import { computePass, type PassContext, renderPass, writtenBuffersOf } from './shader-pass.js';
import { barrierKeys, effectKeys, type Surroundings, surroundingsOf } from './surroundings.js';
import { listTextures } from './texture-lists.js';
import { transferPass } from './transfer-pass.js';
import { UniqueNames } from './unique-names.js';

function readsAnyOf(step: PassStep, images: Set<Image>): boolean {
  if (images.size === 0) return false;
  if (step.kind === 'transfer') return step.from?.kind === 'part' && images.has(step.from.image);
  const loaded =
    step.kind === 'render' ? step.attachments.filter(({ ops }) => ops.some(({ load }) => load === 'load')) : [];
  const bound = step.work.flatMap(({ sampled, storageImages }) => [...sampled, ...storageImages]);
  return [...loaded, ...bound].some(({ image }) => images.has(image));
}

/** A label that many passes share says less than the name of each one's own object. */
export function passNames(steps: PassStep[]): Map<PassStep, string> {
  const uses = new Map<string | undefined, number>();
  for (const { label } of steps) uses.set(label, (uses.get(label) ?? 0) + 1);
  const unique = new UniqueNames();
  // A render pass has the first claim to a label, before the copies beside it.
  const claimed = new Set(steps.flatMap(({ kind, label }) => (kind === 'transfer' ? [] : [label])));
  const nameOf = ({ kind, label, objectName, title }: PassStep, index: number): string => {
    if (kind === 'transfer' && label && claimed.has(label)) return unique.take(`${label}: ${title}`);
    return unique.take(
      (uses.get(label) === 1 ? (label ?? objectName) : (objectName ?? label)) ?? `${title} ${index + 1}`,
    );
  };
  return new Map(steps.map((step, index) => [step, nameOf(step, index)]));
}

function passOf(step: PassStep, scratch: ImageRegion[], context: PassContext): FramePass {
  if (step.kind === 'transfer') return transferPass(step, context);
  return step.kind === 'render' ? renderPass(step, scratch, context) : computePass(step, scratch, context);
}

/** The steps that are passes of a frame file, and what is known of each. */
interface Selection {
  passes: PassStep[];
  surroundings: Map<PassStep, Surroundings>;
  scratchOf: Map<Step, ImageRegion[]>;
  kept: Set<Resource>;
  noise: Resource[];
}

export interface BuiltFrame {
  frame: Frame;
  notes: Note[];
  /** What its passes and its resources are called. */
  names: Map<PassStep, string>;
  table: ResourceTable;
}

export function selectPasses(steps: Step[], history: FrameHistory): Selection {
  const reshaped = steps.flatMap((step): [Step, ImageRegion[]][] =>
    (step.kind === 'render' ? reshape(step) : [step]).map((each) => [each, history.scratch.get(step) ?? []]),
  );
  const scratchOf = new Map(reshaped);
  const all = reshaped.map(([step]) => step);
  const { kept, noise, aliases } = sortOutNoise(all.filter(isPass));
  const surroundings = surroundingsOf(
    all,
    (step) => step.kind !== 'transfer' || kept.has(resourceOf(step.to)),
    aliases,
  );
  return { passes: [...surroundings.keys()], surroundings, scratchOf, kept, noise };
}

export function describePasses(
  { passes: steps, surroundings, scratchOf, kept }: Selection,
  names: Map<PassStep, string>,
  externals: Externals,
  table: ResourceTable,
): FramePass[] {
  const context: PassContext = { table, kept, writtenBuffers: writtenBuffersOf(steps) };
  const groups = steps.map((step, index): FramePass[] => {
    const name = names.get(step) as string;
    const start = batchBetween(steps[index - 1], step);
    const hidden = hidesImages(step) || readsAnyOf(step, externals.aliased) ? { hiddenReads: true } : {};
    const around = surroundings.get(step) as Surroundings;
    const pass = {
      ...passOf(step, scratchOf.get(step) ?? [], context),
      ...cautionKeys(step, around, table.formats),
      ...(around.writesAfter !== undefined && { writesAfter: names.get(steps[around.writesAfter] as PassStep) }),
    };
    // A copy takes no `hiddenReads`, so an empty pass before it carries them.
    if (step.kind === 'transfer' && hidden.hiddenReads)
      return [
        { name: `${name}: aliased`, ...start, ...hidden },
        { name, ...pass },
      ];
    return [{ name, ...start, ...pass, ...hidden }];
  });
  // A barrier may be on an image that only a later pass names.
  return groups.flatMap((group, index) => {
    const step = steps[index] as PassStep;
    const keys = {
      ...effectKeys(step, table),
      ...(index > 0 && barrierKeys(surroundings.get(step) as Surroundings, table)),
    };
    return group.map((pass, at) => (at === 0 ? { ...pass, ...keys } : pass));
  });
}

export function buildFrame(found: FoundFrame): BuiltFrame {
  const externals = findExternals(found, listTextures(found.steps));
  const selection = selectPasses(found.steps, found.history);
  const { passes: steps, noise } = selection;
  if (steps.length > MAX_PASSES) throw pastLimit(`The frame has ${steps.length} passes, which`, MAX_PASSES);
  const table = new ResourceTable(new Formats(steps), externals.images, found.mayBeReadLater);
  const names = passNames(steps);
  const passes = describePasses(selection, names, externals, table);
  return {
    frame: { version: FRAME_VERSION, capturedFrames: found.count, resources: table.resources(), passes },
    notes: [...doubtNotes(names), ...imageNotes(externals, table), ...storageNotes(steps), ...noiseNotes(noise)],
    names,
    table,
  };
}
