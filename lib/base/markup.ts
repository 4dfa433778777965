import { invalid } from './tilekit-error.js';

/** HTML, SVG or XML that is safe to put in a document as it is. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** XML 1.0 cannot hold these, even as references: most control characters, lone surrogates, U+FFFE and U+FFFF. */
const FORBIDDEN = /[^\t\n\r -~\u00A0-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

function render(value: unknown): string {
  if (value instanceof Markup) return value.text;
  if (Array.isArray(value)) return value.map(render).join('');
  if (value === undefined || value === null || value === false) return '';
  const text = typeof value === 'number' ? String(Math.round(value * 1000) / 1000) : String(value);
  return text.replace(FORBIDDEN, '\uFFFD').replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template in which every value stays text, unless it is itself markup. Absent values and `false` leave nothing. */
export function markup(parts: TemplateStringsArray, ...values: unknown[]): Markup {
  return new Markup(parts.reduce((text, part, index) => text + render(values[index - 1]) + part));
}

const MAX_DEPTH = 12;

/** A cycle, or an array of four billion holes, would keep a writer busy without ever making it throw. */
function checkWalkable(value: unknown, depth: number): void {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
  const parts = Object.values(value);
  if (depth === 0 || (Array.isArray(value) && parts.length < value.length)) throw new RangeError('It has no end.');
  for (const part of parts) checkWalkable(part, depth - 1);
}

/** Runs a function that reads a result of `source`, and refuses a value that proves not to be one. */
export function fromResult<T>(source: string, result: unknown, read: () => T): T {
  try {
    checkWalkable(result, MAX_DEPTH);
    return read();
  } catch (cause) {
    if (cause instanceof TypeError || cause instanceof RangeError)
      throw invalid(`This needs the result of ${source}.`, { cause });
    throw cause;
  }
}

export function writeUp(source: string, result: unknown, write: () => Markup): string {
  return fromResult(source, result, () => write().text);
}
