import { type JsonDocument, parseJson } from '../../base/json.js';
import { invalid, TileKitError } from '../../base/tilekit-error.js';
import { flag, integer, show } from '../../base/validate.js';
import { formatBytes } from '../../base/words.js';
import type { Frame, NotedFrame } from '../frame.js';
import type { FrameGraph, UsedPass, UsedResource } from '../graph.js';
import { followContents } from '../traffic/follow.js';
import { Cursor } from './cursor.js';
import { readOtherFrames } from './other-frames.js';
import { descriptionOf, readPass } from './pass.js';
import { readResources } from './resources.js';
import { Uses } from './uses.js';

export const FRAME_VERSION = 1;
export const MAX_FRAME_BYTES = 4 * 1024 * 1024;
export const MAX_PASSES = 4096;

/** A frame as an object, as the text or bytes of its file, or as `readCapture` gives it. */
export type FrameSource = Frame | NotedFrame | string | Uint8Array;

export function isNoted(source: unknown): source is NotedFrame {
  return typeof source === 'object' && source !== null && 'frame' in source && !('version' in source);
}

/** The eye pass, as far as attachments tell: colour counts most, then several views, then exactly two. */
function rankAsMain({ render }: UsedPass): number {
  if (!render) return 0;
  const hasColor = render.subpasses.some(({ color }) => color.length > 0);
  return 1 + 4 * Number(hasColor) + 2 * Number(render.views > 1) + Number(render.views === 2);
}

function findMain(entries: Cursor[], passes: UsedPass[]): number | undefined {
  let main: number | undefined;
  entries.forEach((entry, index) => {
    const mark = entry.at('main');
    if (!mark.optional(flag)) return;
    if (main !== undefined) throw mark.error(`Only one pass can be main, and ${show(passes[main]?.name)} already is.`);
    if (!passes[index]?.render)
      throw mark.error(`The main pass must render, and ${show(passes[index]?.name)} has no attachments.`);
    main = index;
  });
  const ranks = passes.map(rankAsMain);
  const best = Math.max(...ranks);
  return main ?? (best > 0 ? ranks.indexOf(best) : undefined);
}

/** With `chosen`, the resources of the chosen frame, it is one of that frame's `otherFrames`. */
function readBody(body: Cursor, chosen?: Map<string, UsedResource>): FrameGraph {
  const { resources, parts } = readResources(body.at('resources'));
  for (const resource of resources) {
    const own = chosen?.get(resource.name);
    if (own?.external) Object.assign(resource, { external: true, externalBecause: own.externalBecause });
  }
  const entries = body.at('passes').items(MAX_PASSES);
  if (entries.length === 0) throw body.at('passes').error('A frame needs at least one pass in "passes".');
  const passes: UsedPass[] = [];
  const uses = new Uses(parts, chosen !== undefined);
  for (const entry of entries) passes.push(readPass(entry, uses, passes));
  return {
    resources,
    passes,
    main: findMain(entries, passes),
    capturedFrames: undefined,
    others: [],
    unjudgedFrames: 0,
  };
}

function readGraph(root: Cursor): FrameGraph {
  root.keys();
  const version = root.at('version');
  if (version.value !== FRAME_VERSION) {
    throw version.error(
      version.given
        ? `This tilekit reads frames of version ${FRAME_VERSION}, not ${show(version.value)}.`
        : `A frame needs "version": ${FRAME_VERSION}.`,
    );
  }
  root.keys(['$schema', 'version', 'resources', 'passes', 'capturedFrames', 'otherFrames', 'unjudgedFrames']);
  const graph = readBody(root);
  return {
    ...graph,
    capturedFrames: root.at('capturedFrames').optional((value, what) => integer(value, what, 1)),
    others: readOtherFrames(root.at('otherFrames'), graph, readBody),
    unjudgedFrames: root.at('unjudgedFrames').integer(0, undefined, 0),
  };
}

/** One line with no brace, that has a folder or an ending, or is an example's name. */
const PATH = /^(?!\s*\/[/*])(?=[^{\n]{1,4096}$)(example:|.*[/\\]|.*\.\w+$)/;

function documentOf(given: unknown): JsonDocument {
  const source = isNoted(given) ? given.frame : given;
  if (source instanceof URL)
    throw invalid(`${show(source.href)} is a URL, and this takes a frame. Read its path with readFrame().`);
  if (typeof source !== 'string' && !(source instanceof Uint8Array)) {
    if (typeof source !== 'object' || source === null)
      throw invalid(`The frame must be an object, or the text or bytes of a frame file, not ${show(source)}.`);
    return { value: source, mistake: (code, _path, message) => new TileKitError(code, message) };
  }
  if (source.length > MAX_FRAME_BYTES)
    throw new TileKitError('LIMIT_EXCEEDED', `The frame is larger than the limit of ${formatBytes(MAX_FRAME_BYTES)}.`);
  if (typeof source === 'string' && PATH.test(source))
    throw invalid(`${show(source)} is a path, and this takes a frame. Read it with readFrame().`);
  return parseJson(source);
}

/** The graphs of imported frames that nobody has looked at since, and so nobody has changed. */
const unchanged = new WeakMap<object, FrameGraph>();

/** Checks a frame, and gives it with what is `said` of it. The first `frameGraph` of the result reads nothing again. */
export function notedFrame<T extends object>(frame: Frame, said: T): { frame: Frame } & T {
  let held = frame;
  const noted = {
    get frame(): Frame {
      unchanged.delete(noted);
      return held;
    },
    set frame(other: Frame) {
      unchanged.delete(noted);
      held = other;
    },
    ...said,
  };
  unchanged.set(noted, readGraph(new Cursor(documentOf(frame))));
  return noted;
}

/** The caller may change the graph. */
export function frameGraph(source: unknown): FrameGraph {
  const graph = unchanged.get(source as object) ?? readGraph(new Cursor(documentOf(source)));
  unchanged.delete(source as object);
  for (const { passes } of [graph, ...graph.others.map((other) => other.graph)]) {
    followContents(passes);
    for (const pass of passes) if (pass.render) pass.description = descriptionOf(pass, pass.render);
  }
  return graph;
}

/** Checks a frame, and gives it as an object. A mistake in text is reported with its line and column. */
export function parseFrame(source: FrameSource): Frame {
  const document = documentOf(source);
  readGraph(new Cursor(document));
  return document.value as Frame;
}
