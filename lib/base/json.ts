// JSON as people save it: with comments, trailing commas, a byte-order mark or in UTF-16.

import { Decoder } from './decoder.js';
import { type ParseError, printParseErrorCode, visit } from './jsonc.js';
import { type ErrorCode, TileKitError } from './tilekit-error.js';
import { show } from './validate.js';

export type Path = (string | number)[];

export interface JsonDocument {
  value: unknown;
  /** False or absent for an object that a program made. */
  isFile?: boolean;
  /** An error that points at the value at `path`, at its key, or at its nearest parent that exists. */
  mistake(code: ErrorCode, path: Path, message: string, atKey?: boolean): TileKitError;
}

const MAX_DEPTH = 32;
const MAX_VALUES = 1_000_000;
const WRONG_ENCODING = 'This text is neither UTF-8 nor UTF-16. Save the file as UTF-8.';

const SYNTAX: Record<string, string> = {
  PropertyNameExpected: 'Expected a key in double quotes',
  ValueExpected: 'Expected a value',
  ColonExpected: 'Expected a colon',
  CommaExpected: 'Expected a comma',
  CloseBraceExpected: 'Expected a closing }',
  CloseBracketExpected: 'Expected a closing ]',
  EndOfFileExpected: 'Expected the end of the file',
  UnexpectedEndOfComment: 'A comment is never closed',
  UnexpectedEndOfString: 'A string is never closed',
  InvalidEscapeCharacter: 'A backslash in a string must be doubled',
};

function mistakeAt(text: string, offset: number, code: ErrorCode, message: string): TileKitError {
  const before = text.slice(0, offset);
  const start = Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1;
  let [line, column] = [1, 1];
  for (const [ends] of before.matchAll(/\r+\n?|\n/g)) line += ends.endsWith('\n') ? 1 : ends.length;
  for (const _ of before.slice(start)) column++;
  return new TileKitError(code, `line ${line}, column ${column}: ${message}`, { line, column });
}

function syntaxError(text: string, { error, offset, length }: ParseError): TileKitError {
  const found = text.slice(offset, offset + Math.min(length, 40));
  // In Shift JIS the second byte of a character can be a backslash.
  if (found.includes('\uFFFD')) return mistakeAt(text, offset, 'INVALID_FILE', WRONG_ENCODING);
  const [first = ''] = found;
  const what = /^[ -~]/.test(first)
    ? show(found)
    : `the character U+${first.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
  const advice = /^['‘’“”„]/.test(first) ? ' Use straight double quotes.' : '';
  const problem = SYNTAX[printParseErrorCode(error)] ?? 'This is not JSON';
  return mistakeAt(text, offset, 'INVALID_FILE', `${problem}: found ${found ? what : 'the end of the file'}.${advice}`);
}

type Container = Record<string, unknown> | unknown[];

interface Reading {
  value: unknown;
  /** Where the value at the wanted path begins, or else its nearest parent that exists; and where its key does. */
  offset: number;
  keyOffset: number;
}

/** It builds no syntax tree, which would take a hundred times the text's memory. */
function read(text: string, wanted: Path = []): Reading {
  const found: Reading = { value: undefined, offset: 0, keyOffset: 0 };
  const open: Container[] = [];
  let [key, keyOffset] = ['', 0];
  /** How many of the open containers are on the wanted path. */
  let onPath = 0;

  const checkEncoding = (value: unknown, offset: number): void => {
    if (typeof value === 'string' && value.includes('\uFFFD'))
      throw mistakeAt(text, offset, 'INVALID_FILE', WRONG_ENCODING);
  };
  /** Whether the value is on the wanted path. */
  const put = (value: unknown, offset: number): boolean => {
    const parent = open.at(-1);
    const step = Array.isArray(parent) ? parent.push(value) - 1 : key;
    if (!parent) found.value = value;
    // Plain assignment would take the key `__proto__` for the prototype.
    else if (step === '__proto__')
      Object.defineProperty(parent, step, { value, enumerable: true, writable: true, configurable: true });
    else if (!Array.isArray(parent)) parent[step] = value;
    if (parent && (onPath < open.length || wanted[onPath - 1] !== step)) return false;
    Object.assign(found, { offset, keyOffset: parent && !Array.isArray(parent) ? keyOffset : offset });
    return true;
  };
  const begin = (container: Container, offset: number): void => {
    // The parser recurses.
    if (open.length === MAX_DEPTH)
      throw mistakeAt(text, offset, 'LIMIT_EXCEEDED', `Nesting is past the limit of ${MAX_DEPTH} levels.`);
    if (put(container, offset)) onPath++;
    open.push(container);
  };
  const end = (): void => {
    open.pop();
    onPath = Math.min(onPath, open.length);
  };
  let values = 0;
  const count = (offset: number): number => {
    if (++values > MAX_VALUES)
      throw mistakeAt(text, offset, 'LIMIT_EXCEEDED', `The number of values is past the limit of ${MAX_VALUES}.`);
    return offset;
  };
  visit(
    text,
    {
      onObjectBegin: (offset) => begin({}, count(offset)),
      onArrayBegin: (offset) => begin([], count(offset)),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(name, offset) {
        checkEncoding(name, offset);
        if (Object.hasOwn(open.at(-1) as Container, name))
          throw mistakeAt(text, offset, 'INVALID_FILE', `The key ${show(name)} is given twice.`);
        [key, keyOffset] = [name, offset];
      },
      onLiteralValue(value, offset) {
        checkEncoding(value, offset);
        put(value, count(offset));
      },
      // The parser would go on through a broken file.
      onError(error, offset, length) {
        throw syntaxError(text, { error, offset, length });
      },
    },
    { allowTrailingComma: true },
  );
  return found;
}

export function parseJson(source: string | Uint8Array): JsonDocument {
  const text = (typeof source === 'string' ? source : new Decoder().decode(source, true)).replace(/^\uFEFF+/, '');
  if (text.trim() === '') throw new TileKitError('INVALID_FILE', 'The file is empty.');
  if (text.slice(0, 4).includes('\0'))
    throw new TileKitError(
      'INVALID_FILE',
      'The file is not UTF-8, nor UTF-16 with a byte-order mark. Save it as UTF-8.',
    );
  return {
    value: read(text).value,
    isFile: true,
    mistake(code, path, message, atKey) {
      const { offset, keyOffset } = read(text, path);
      return mistakeAt(text, atKey ? keyOffset : offset, code, message);
    },
  };
}
