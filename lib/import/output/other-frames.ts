// The other shapes of a capture's frames, each as a frame whose passes and images have the chosen frame's names.
import type { Image, Resource } from '../../follower/steps/resources.js';
import type { PassStep, Step } from '../../follower/steps/steps.js';
import type { Frame, OtherFrame } from '../../frame/frame.js';
import type { FoundFrame } from '../frames/frame-finder.js';
import { FrameHistory } from '../frames/frame-history.js';
import { outlastsFrames, type Shape } from '../frames/shapes.js';
import { type BuiltFrame, describePasses, passNames, selectPasses } from './build-frame.js';
import { Counterparts } from './counterparts.js';
import { findExternals, knownCause } from './externals.js';
import { Formats } from './formats.js';
import { ResourceTable } from './resource-table.js';
import { listTextures } from './texture-lists.js';
import { UniqueNames } from './unique-names.js';

function namesBeside(taken: Iterable<string>): UniqueNames {
  const names = new UniqueNames();
  for (const name of taken) names.take(name);
  return names;
}

/** A start-up frame may begin by filling thousands of textures, which no advice on the chosen frame reaches. */
function withoutSetUp(steps: Step[], { table }: BuiltFrame): Step[] {
  const firstWork = steps.findIndex((step) => 'work' in step);
  const drawn = new Set(
    steps.flatMap((step) => (step.kind === 'render' ? step.attachments : [])).map(({ image }) => image),
  );
  const matters = (place: Extract<Step, { kind: 'transfer' }>['from']): boolean =>
    place?.kind === 'part' && (drawn.has(place.image) || table.nameIfUsed(place.image) !== undefined);
  return steps.filter(
    (step, index) => index >= firstWork || step.kind !== 'transfer' || matters(step.from) || matters(step.to),
  );
}

/** Where the chosen frame has a resource as external, that counts for all, so that one edit can undo it. */
function inheriting(resources: Frame['resources'], chosen: Frame['resources']): Frame['resources'] {
  const without = ({ external: _, externalBecause: __, ...rest }: Record<string, unknown>): unknown => rest;
  return Object.fromEntries(
    Object.entries(resources).map(([name, entry]) => [
      name,
      Object.hasOwn(chosen, name) && chosen[name]?.external ? (without({ ...entry }) as typeof entry) : entry,
    ]),
  );
}

/** Absent where it has no pass and no image in common with the chosen frame. */
function describeShape(shape: Shape, chosen: BuiltFrame, counterparts: Counterparts): OtherFrame | undefined {
  const steps = withoutSetUp(shape.steps, chosen);
  const history = new FrameHistory(steps);
  // The guesses about what other frames may do are the chosen frame's alone.
  const known = { steps, history, fresh: new Set<Image>(), writtenBefore: history.written, hiddenNearby: false };
  const externals = findExternals(known, listTextures(steps));
  for (const [image, players] of shape.roles) {
    const witness = [...players].find(outlastsFrames);
    if (witness && !externals.images.has(image)) externals.images.set(image, knownCause(witness) ?? 'aliased');
  }

  const selection = selectPasses(steps, history);
  const passes = counterparts.passes(selection.passes);
  const images: Map<Resource, Resource> = counterparts.images(passes);
  const lent = new Set(images.values());
  const [newResources, newPasses] = [
    namesBeside(Object.keys(chosen.frame.resources)),
    namesBeside(chosen.names.values()),
  ];
  const nameOf = (resource: Resource, title: string): string =>
    chosen.table.nameIfUsed(images.get(resource) ?? (lent.has(resource) ? undefined : resource)) ??
    newResources.take(title);
  const table = new ResourceTable(new Formats(selection.passes), externals.images, new Set(), nameOf);
  const names = new Map(
    [...passNames(selection.passes)].map(([step, name]) => [
      step,
      chosen.names.get(passes.get(step) as PassStep) ?? newPasses.take(name),
    ]),
  );
  const described = describePasses(selection, names, externals, table);
  const resources = inheriting(table.resources(), chosen.frame.resources);

  const isTransient = (name: string | undefined): name is string =>
    name !== undefined && Object.hasOwn(chosen.frame.resources, name) && !chosen.frame.resources[name]?.external;
  const swaps = [...shape.roles].flatMap(([image, players]): [string, string[]][] => {
    const name = table.nameIfUsed(image);
    const others = [...players].map((player) => chosen.table.nameIfUsed(player)).filter(isTransient);
    return name && others.some((other) => other !== name) ? [[name, others.filter((other) => other !== name)]] : [];
  });
  if (passes.size + swaps.length === 0 && !Object.keys(resources).some(isTransient)) return undefined;
  return {
    frames: shape.frames,
    ...(shape.count > shape.frames.length && { count: shape.count }),
    ...(shape.unfinished && { unfinished: true }),
    ...(swaps.length > 0 && { swaps: Object.fromEntries(swaps) }),
    resources,
    passes: described,
  };
}

/** Whether frames of the chosen one's own shape can differ from it in the images that play its roles. */
function isRecast({ roles }: Shape, { frame, table }: BuiltFrame): boolean {
  return [...roles.values()].some((players) => {
    const names = [...players].flatMap((player) => table.nameIfUsed(player) ?? []);
    const isTransient = names.some((name) => !frame.resources[name]?.external);
    return isTransient && (names.length > 1 || [...players].some(outlastsFrames));
  });
}

export function otherFramesOf({ shapes, shape: own, number }: FoundFrame, chosen: BuiltFrame): OtherFrame[] {
  const others = shapes.flatMap((shape): Shape[] => {
    if (shape !== own) return [shape];
    const frames = shape.frames.filter((other) => other !== number);
    return frames.length > 0 && isRecast(shape, chosen) ? [{ ...shape, frames, count: shape.count - 1 }] : [];
  });
  if (others.length === 0) return [];
  const counterparts = new Counterparts([...chosen.names.keys()], shapes);
  return others.flatMap((shape) => describeShape(shape, chosen, counterparts) ?? []);
}
