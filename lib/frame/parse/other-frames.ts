// A frame's `otherFrames`: the other shapes that the frames of its capture have.
import { didYouMean } from '../../base/nearest.js';
import { flag, show, text } from '../../base/validate.js';
import type { Frame } from '../frame.js';
import type { FrameGraph, OtherShape, UsedResource } from '../graph.js';
import { MAX_SHAPES } from '../which-frames.js';
import type { Cursor } from './cursor.js';
import { MAX_RESOURCES } from './resources.js';

/** So many frames of a shape are given by their numbers, and the rest only counted. */
export const MAX_NUMBERED = 4;
/** The passes and resources of all the other frames together. */
export const MAX_OTHER_ENTRIES = 32768;

export const OTHER_FRAME_KEYS = ['frames', 'count', 'unfinished', 'swaps', 'resources', 'passes'];

/** Reads the `resources` and `passes` of an entry. */
type BodyReader = (entry: Cursor, chosen: Map<string, UsedResource>) => FrameGraph;

function readSwaps(table: Cursor, graph: FrameGraph, chosen: Map<string, UsedResource>): OtherShape['standIns'] {
  const standIns: OtherShape['standIns'] = new Map();
  const byName = new Map(graph.resources.map((resource) => [resource.name, resource]));
  const add = (name: string, standIn: UsedResource): void => {
    const own = chosen.get(name);
    if (own && !standIns.get(own)?.push(standIn)) standIns.set(own, [standIn]);
  };
  for (const resource of graph.resources) add(resource.name, resource);
  for (const name of table.given ? table.keys() : []) {
    const standIn = byName.get(name);
    if (!standIn) throw table.at(name).error(`There is no resource ${show(name)}.${didYouMean(name, byName.keys())}`);
    for (const item of table.at(name).items(MAX_RESOURCES)) add(item.read(text), standIn);
  }
  return standIns;
}

export function readOtherFrames(list: Cursor, { resources }: FrameGraph, readBody: BodyReader): OtherShape[] {
  const chosen = new Map(resources.map((resource) => [resource.name, resource]));
  let entries = 0;
  return list.items(MAX_SHAPES).map((entry) => {
    entry.keys(OTHER_FRAME_KEYS);
    const graph = readBody(entry, chosen);
    entries += graph.passes.length + graph.resources.length;
    list.limit(entries, MAX_OTHER_ENTRIES);
    const frames = entry
      .at('frames')
      .items(MAX_NUMBERED)
      .map((number) => number.integer(1));
    if (frames.length === 0) throw entry.error(`${entry.name} needs "frames", with the number of a frame.`);
    return {
      which: { frames, count: entry.at('count').integer(frames.length, undefined, frames.length) },
      unfinished: entry.at('unfinished').optional(flag) ?? false,
      graph,
      standIns: readSwaps(entry.at('swaps'), graph, chosen),
    };
  });
}

/** The frame where its `otherFrames` cannot be kept. They then count as not judged, so that nothing is certain. */
export function withoutOtherFrames({ otherFrames = [], unjudgedFrames = 0, ...frame }: Frame): Frame {
  const lost = otherFrames.reduce((total, { frames, count = frames.length }) => total + count, unjudgedFrames);
  return { ...frame, ...(lost > 0 && { unjudgedFrames: lost }) };
}
