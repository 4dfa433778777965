// JSON as people save it: with comments, trailing commas, a byte-order mark or in UTF-16.

import { Decoder } from './decoder.js';
import {
  createScanner,
  findNodeAtLocation,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from './jsonc.js';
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
  const lines = text.slice(0, offset).split(/\r*\n|\r/);
  const [line, column] = [lines.length, [...(lines.at(-1) ?? '')].length + 1];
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

/** The parser recurses, so depth is checked before it runs. */
function checkDepth(text: string): void {
  const scanner = createScanner(text, true);
  let depth = 0;
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const character = text[scanner.getTokenOffset()];
    if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth = Math.max(0, depth - 1);
    if (depth > MAX_DEPTH)
      throw mistakeAt(
        text,
        scanner.getTokenOffset(),
        'LIMIT_EXCEEDED',
        `Nesting is past the limit of ${MAX_DEPTH} levels.`,
      );
  }
}

function toValue(text: string, { type, value, offset, children = [] }: Node): unknown {
  if (type === 'string' && value.includes('\uFFFD')) {
    throw mistakeAt(text, offset, 'INVALID_FILE', WRONG_ENCODING);
  }
  if (type === 'array') return children.map((child) => toValue(text, child));
  if (type !== 'object') return value;
  const entries = new Map<unknown, unknown>();
  for (const property of children) {
    const [key, item] = property.children as [Node, Node];
    if (entries.has(key.value))
      throw mistakeAt(text, key.offset, 'INVALID_FILE', `The key ${show(key.value)} is given twice.`);
    entries.set(toValue(text, key), toValue(text, item));
  }
  return Object.fromEntries(entries);
}

function parseStrictly(text: string): Node {
  if (text.trim() === '') throw new TileKitError('INVALID_FILE', 'The file is empty.');
  if (text.slice(0, 4).includes('\0'))
    throw new TileKitError(
      'INVALID_FILE',
      'The file is not UTF-8, nor UTF-16 with a byte-order mark. Save it as UTF-8.',
    );
  checkDepth(text);
  // The parser reports by pushing, and would go on through a broken file; the first mistake ends it.
  const errors = Object.assign([], {
    push(error: ParseError): never {
      throw syntaxError(text, error);
    },
  });
  return parseTree(text, errors, { allowTrailingComma: true }) as Node;
}

export function parseJson(source: string | Uint8Array): JsonDocument {
  const text = (typeof source === 'string' ? source : new Decoder().decode(source, true)).replace(/^\uFEFF+/, '');
  const root = parseStrictly(text);
  return {
    value: toValue(text, root),
    isFile: true,
    mistake(code, path, message, atKey) {
      let node: Node | undefined;
      for (let length = path.length; !node; length--) node = findNodeAtLocation(root, path.slice(0, length));
      return mistakeAt(text, ((atKey && node.parent) || node).offset, code, message);
    },
  };
}
