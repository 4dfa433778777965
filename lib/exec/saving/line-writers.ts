// Writes each call's line of the saved calls, just as JSON.stringify would, and several times as fast.
import type { Fields } from '../../follower/state/fields.js';
import { compile } from '../wire/compile.js';
import { keyOf, type Member, type Type } from '../wire/types.js';
import { type JsonBytes, WORD, wordsOf } from './json-bytes.js';

export type LineWriter = (out: JsonBytes, index: number, args: Fields) => void;

/** Statements that write a constant. */
function constant(text: string): string {
  const stores = wordsOf(text).map((word, index) => `view.setFloat64(at + ${index * WORD}, ${word}, true);`);
  return `{ const { view, length: at } = out; ${stores.join('')} out.length = at + ${text.length}; }`;
}

const anything = (value: string): string => `out.text(JSON.stringify(${value}));`;
const orNull = (value: string, statements: string): string =>
  `if (${value} === null) { ${constant('null')} } else { ${statements} }`;

/** Each of these gives statements that write the expression `value`. `depth` keeps the names of variables apart. */
function writeValue({ kind, name, members, sType }: Type, value: string, depth: number): string {
  if (kind === 'handle' || /^u\d+$/.test(name)) return `out.integer(${value});`;
  if (kind === 'enum') return `if (typeof ${value} === 'number') out.integer(${value}); else out.enumerant(${value});`;
  if (kind === 'number')
    return `if (${value} >= 0 && Number.isInteger(${value})) out.integer(${value}); else ${anything(value)}`;
  if (kind !== 'struct' && kind !== 'call') return orNull(value, anything(value));
  const own = `value${depth}`;
  const head = sType ? `{"sType":${JSON.stringify(sType.name)}` : '{';
  const written = members.map((member, at) => {
    const key = `${at === 0 ? head : ''}${at > 0 || sType ? ',' : ''}"${keyOf(member)}":`;
    return constant(key) + writeMember(member, `${own}.${keyOf(member)}`, depth + 1);
  });
  return `{ const ${own} = ${value}; out.room(); ${written.join('') || constant(head)} ${constant('}')} out.room(); }`;
}

function writeMember({ type, count, pointer }: Member, value: string, depth: number): string {
  if (type.kind === 'code' || type.kind === 'template') return anything(value);
  if (count === undefined && !pointer?.length.length)
    return pointer ? orNull(value, writeValue(type, value, depth)) : writeValue(type, value, depth);
  const at = `at${depth}`;
  const each = `out.room(); if (${at} > 0) { ${constant(',')} } ${writeValue(type, `${value}[${at}]`, depth + 1)}`;
  return orNull(
    value,
    `${constant('[')} for (let ${at} = 0; ${at} < ${value}.length; ${at}++) { ${each} } ${constant(']')}`,
  );
}

/** `name` is whatever the program looked up, and so is written as text. */
export function lineWriter(name: string, call: Type): LineWriter {
  const start = `,"function":{"name":"${name.replace(/\W/g, '').slice(0, 200)}","args":`;
  const parts = [constant('{"index":'), 'out.integer(index);', constant(start), writeValue(call, 'args', 0)];
  return compile(`(out, index, args) => { out.room(); ${parts.join('')} ${constant('}}\n')} }`, {});
}
