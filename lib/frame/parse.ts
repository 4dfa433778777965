import { invalid, TileKitError } from '../base/errors.js';
import { type JsonDocument, parseJson } from '../base/json.js';
import { flag, integer, oneOf, show } from '../base/validate.js';
import { formatBytes } from '../base/words.js';
import { parseFormat } from '../model/formats.js';
import { SAMPLE_COUNTS } from '../model/pass.js';
import { MAX_BUFFER_BYTES, MAX_LAYERS, type ResourceDescription } from '../model/resource.js';
import { MAX_EDGE } from '../model/tile.js';
import { Cursor } from './cursor.js';
import { drawnBy, type Frame, type FrameGraph, type UsedPass, type UsedResource } from './frame.js';
import { readPass } from './parse-pass.js';

export const FRAME_VERSION = 1;
export const MAX_FRAME_BYTES = 4 * 1024 * 1024;
export const MAX_RESOURCES = 4096;
export const MAX_PASSES = 4096;

/** A frame as an object, or as the text or bytes of its file. */
export type FrameSource = Frame | string | Uint8Array;

const IMAGE_KEYS = ['size', 'format', 'samples', 'layers'];

function readDescription(entry: Cursor): ResourceDescription {
  const keys = entry.keys([...IMAGE_KEYS, 'bytes', 'external']);
  if (entry.at('bytes').given) {
    const stray = keys.find((key) => IMAGE_KEYS.includes(key));
    if (stray)
      throw entry
        .at(stray)
        .error(`${entry.name} has bytes, so it is a buffer and takes no ${stray}.`, 'INVALID_FILE', true);
    return { bytes: entry.at('bytes').read((value, what) => integer(value, what, 1, MAX_BUFFER_BYTES)), usage: [] };
  }
  const size = entry.at('size');
  if (!size.given) throw entry.error(`${entry.name} needs size and format to be an image, or bytes to be a buffer.`);
  if (!Array.isArray(size.value) || size.value.length !== 2)
    throw size.error(`${size.name} must be [width, height], not ${show(size.value)}.`);
  const edge = (axis: number): number => size.at(axis).read((value, what) => integer(value, what, 1, MAX_EDGE));
  return {
    width: edge(0),
    height: edge(1),
    format: entry.at('format').read(parseFormat).name,
    samples: entry.at('samples').optional((value, what) => oneOf(value, what, SAMPLE_COUNTS)) ?? 1,
    layers: entry.at('layers').optional((value, what) => integer(value, what, 1, MAX_LAYERS)) ?? 1,
    usage: [],
  };
}

function readResources(table: Cursor): Map<string, UsedResource> {
  const names = table.keys();
  table.limit(names.length, MAX_RESOURCES);
  return new Map(
    names.map((name) => {
      const description = readDescription(table.at(name));
      const external = table.at(name).at('external').optional(flag) ?? false;
      return [name, { name, description, external, resolveTarget: false, touches: [], writers: [] }];
    }),
  );
}

function findMain(entries: Cursor[], passes: UsedPass[]): number | undefined {
  const rendering = passes.flatMap((pass, index) => (drawnBy(pass).length > 0 ? [index] : []));
  let main: number | undefined;
  entries.forEach((entry, index) => {
    const mark = entry.at('main');
    if (!mark.optional(flag)) return;
    if (main !== undefined) throw mark.error(`Only one pass can be main, and ${show(passes[main]?.name)} already is.`);
    if (!rendering.includes(index))
      throw mark.error(`The main pass must render, and ${show(passes[index]?.name)} has no attachments.`);
    main = index;
  });
  return main ?? rendering[0];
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
  root.keys(['$schema', 'version', 'resources', 'passes']);
  const resources = readResources(root.at('resources'));
  const entries = root.at('passes').items(MAX_PASSES);
  if (entries.length === 0) throw root.at('passes').error('A frame needs at least one pass in "passes".');
  const passes: UsedPass[] = [];
  for (const entry of entries) passes.push(readPass(entry, resources, passes));
  return { resources: [...resources.values()], passes, main: findMain(entries, passes) };
}

function documentOf(source: unknown): JsonDocument {
  if (typeof source !== 'string' && !(source instanceof Uint8Array)) {
    if (typeof source !== 'object' || source === null)
      throw invalid(`The frame must be an object, or the text or bytes of a frame file, not ${show(source)}.`);
    return { value: source, mistake: (code, _path, message) => new TileKitError(code, message) };
  }
  if (source.length > MAX_FRAME_BYTES)
    throw new TileKitError('LIMIT_EXCEEDED', `The frame is larger than the limit of ${formatBytes(MAX_FRAME_BYTES)}.`);
  if (typeof source === 'string' && /^[^{\n]*\.jsonc?$/.test(source))
    throw invalid(`${show(source)} is a path, and this takes a frame. Read it with readFrame().`);
  return parseJson(source);
}

export function frameGraph(source: unknown): FrameGraph {
  return readGraph(new Cursor(documentOf(source)));
}

/** Checks a frame, and gives it as an object. A mistake in text is reported with its line and column. */
export function parseFrame(source: FrameSource): Frame {
  const document = documentOf(source);
  readGraph(new Cursor(document));
  return document.value as Frame;
}
