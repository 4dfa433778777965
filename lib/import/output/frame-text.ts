// A frame as a file that is pleasant to edit: plain JSON, with whatever fits on one line kept on it.
import type { Frame, OtherFrame } from '../../frame/frame.js';
import { withoutOtherFrames } from '../../frame/parse/other-frames.js';
import { MAX_FRAME_BYTES } from '../../frame/parse/parse.js';

const WIDTH = 120;
const INDENT = '  ';

function entriesOf(value: object): [prefix: string, item: unknown][] {
  return Object.entries(value).map(([key, item]) => [Array.isArray(value) ? '' : `${JSON.stringify(key)}: `, item]);
}

function onOneLine(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inside = entriesOf(value)
    .map(([prefix, item]) => prefix + onOneLine(item))
    .join(', ');
  return Array.isArray(value) ? `[${inside}]` : inside ? `{ ${inside} }` : '{}';
}

/** The frame, its resources and its passes always have a line for each entry, and a resource never has. */
function layOut(value: unknown, indent: string, prefix: string, isResource: boolean): string {
  const line = indent + prefix + onOneLine(value);
  const fits = indent.length > INDENT.length && line.length < WIDTH;
  if (typeof value !== 'object' || value === null || fits || isResource) return line;
  const resources = indent === INDENT && !Array.isArray(value);
  const lines = entriesOf(value).map(([key, item]) => layOut(item, indent + INDENT, key, resources));
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return lines.length === 0 ? line : `${indent}${prefix}${open}\n${lines.join(',\n')}\n${indent}${close}`;
}

/** They are there to be judged, and not edited, so each of their resources and passes has just one line. */
function layOutOther({ resources, passes, ...keys }: OtherFrame): string {
  const block = (value: object): string =>
    entriesOf(value)
      .map(([key, item]) => `\n${INDENT.repeat(3)}${key}${JSON.stringify(item)}`)
      .join(',');
  const [start, indent] = [onOneLine(keys).slice(0, -2), INDENT.repeat(2)];
  return `${indent}${start}, "resources": {${block(resources)}\n${indent}}, "passes": [${block(passes)}\n${indent}] }`;
}

export function frameText(whole: Frame): string {
  const { otherFrames, ...frame } = whole;
  const own = layOut(frame, '', '', false);
  const all = otherFrames
    ? `${own.slice(0, -2)},\n${INDENT}"otherFrames": [\n${otherFrames.map(layOutOther).join(',\n')}\n${INDENT}]\n}`
    : own;
  // JSON allows these control characters in a string, but a terminal may act on them.
  const text = all.replace(/[\x7f-\x9f]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`);
  const fits = !otherFrames || new TextEncoder().encode(text).length < MAX_FRAME_BYTES;
  return fits ? text : frameText(withoutOtherFrames(whole));
}
