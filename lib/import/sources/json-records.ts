// Splits a stream of JSON objects into single ones: a line each, indented, or the items of one array.
import { messageOf } from '../../base/tilekit-error.js';
import { show } from '../../base/validate.js';
import { badCapture, cutOff } from '../../follower/steps/errors.js';
import { checkCallSize } from './call-size.js';

const code = (character: string): number => character.charCodeAt(0);
const [OPEN, CLOSE, QUOTE, BACKSLASH, NEWLINE, BRACKET, COMMA, COLON] = [...'{}"\\\n[,:'].map(code);

/** GFXReconstruct 0.9 prints floats with C's `%f`, which has words that JSON lacks. */
const STRING_OR_NOT_A_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:nan(?:\(\w*\))?|inf)/g;

function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(text.replace(STRING_OR_NOT_A_NUMBER, (found) => (found[0] === '"' ? found : 'null')));
  }
}

function countLines(text: string, from: number, to: number): number {
  let count = 0;
  for (let at = text.indexOf('\n', from); at >= 0 && at < to; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** It is nearly always the last character, where a call of `lastIndexOf` would cost more than the search. */
function lastBrace(text: string, start: number, end: number): number {
  let at = end;
  while (at > start && text.charCodeAt(at) !== CLOSE) at--;
  return at;
}

/** `last` is the position of the record's closing brace. */
type Shortcut = (text: string, start: number, last: number) => boolean;

export class JsonRecords {
  readonly #take: (record: unknown) => void;
  readonly #shortcut: Shortcut;
  /** The line on which the next piece begins. */
  #line = 1;
  #inArray = false;
  /** A record that is not yet whole, and how far its braces and strings are open, and what it holds so far. */
  #held:
    | { text: string; line: number; depth: number; inString: boolean; escaped: boolean; values: number; keys: number }
    | undefined;

  /** `shortcut` is offered each record that lies on lines of its own, and says whether it dealt with it. */
  constructor(take: (record: unknown) => void, shortcut: Shortcut) {
    this.#take = take;
    this.#shortcut = shortcut;
  }

  push(text: string): void {
    let at = this.#held ? this.#scan(text, 0) : 0;
    let [counted, line] = [0, this.#line];
    let quick = true;
    while (at < text.length) {
      const next = text.charCodeAt(at);
      if (next === NEWLINE) {
        at++;
        continue;
      }
      if (next !== OPEN) {
        const character = text[at] as string;
        if (character === '[' || character === ']') this.#inArray = character === '[';
        else if (!' \r\t,\uFEFF'.includes(character)) {
          const found = text.slice(at, at + 40).split(/[\r\n]/)[0];
          throw badCapture(
            `Expected a call in JSON, and found ${show(found)}. Convert the capture again, to a file.`,
            line + countLines(text, counted, at),
          );
        }
        at++;
        continue;
      }
      const end: number = quick ? this.#takeQuickly(text, at) : -1;
      quick = end > 0;
      if (quick) at = end;
      else {
        [counted, line] = [at, line + countLines(text, counted, at)];
        this.#held = { text: '', line, depth: 0, inString: false, escaped: false, values: 0, keys: 0 };
        at = this.#scan(text, at);
      }
    }
    this.#line = line + countLines(text, counted, text.length);
  }

  /** The text so far ends inside a record. */
  get cut(): boolean {
    return this.#held !== undefined;
  }

  finish(): void {
    if (this.#held) throw cutOff(`inside the call that begins on line ${this.#held.line}`);
    if (this.#inArray) throw cutOff('before the closing ]');
  }

  /** As the tool writes it, a record ends with its line, or with the first brace that begins a line. */
  #takeQuickly(text: string, start: number): number {
    const lineEnd = text.indexOf('\n', start);
    const indented = lineEnd - start <= 2;
    const last = lineEnd < 0 ? -1 : indented ? text.indexOf('\n}', start) + 1 : lastBrace(text, start, lineEnd);
    if (last <= start) return -1;
    if (text.charCodeAt(start - 1) === NEWLINE && this.#shortcut(text, start, last)) return last + 1;
    let record: unknown;
    try {
      record = parseLeniently(text.slice(start, last + 1));
    } catch {
      return -1;
    }
    this.#take(record);
    return last + 1;
  }

  /** Counts braces to the end of the held record, or of the text, and gives where it stopped. */
  #scan(text: string, start: number): number {
    const held = this.#held;
    if (!held) return start;
    let { depth, inString, escaped, values, keys } = held;
    let at = start;
    for (let open = true; open && at < text.length; at++) {
      const next = text.charCodeAt(at);
      if (escaped) escaped = false;
      else if (next === QUOTE) inString = !inString;
      else if (inString && next === NEWLINE) throw this.#broken(held.line, 'a string is never closed');
      else if (inString) escaped = next === BACKSLASH;
      else if (next === COMMA || next === BRACKET) values++;
      else if (next === COLON) keys++;
      else if (next === OPEN) [depth, values] = [depth + 1, values + 1];
      else if (next === CLOSE) open = --depth > 0;
    }
    Object.assign(held, { text: held.text + text.slice(start, at), depth, inString, escaped, values, keys });
    checkCallSize({ length: held.text.length, values, entries: values - keys }, 'json', held.line);
    if (depth > 0) return at;
    this.#held = undefined;
    let record: unknown;
    try {
      record = parseLeniently(held.text);
    } catch (error) {
      throw this.#broken(held.line, messageOf(error).slice(0, 100));
    }
    this.#take(record);
    return at;
  }

  #broken(line: number, problem: string): Error {
    return badCapture(`This call is cut off or damaged (${problem}). Convert the capture again.`, line);
  }
}
