// Tells the kinds of capture apart by their first bytes.
import { Decoder } from '../base/decoder.js';
import { isGzip } from '../base/text-stream.js';
import { invalid } from '../base/tilekit-error.js';
import { show } from '../base/validate.js';
import { badCapture, notACapture } from '../follower/steps/errors.js';

/** A tool whose own files its converter must first turn into text. */
export interface Converter {
  tool: string;
  magic: string;
  extension: string;
  program: string;
  /** The extension of what it writes. */
  output: string;
  args(input: string, output: string): string[];
}

/** Enough of a file to tell a capture from a frame. */
export const HEAD_BYTES = 1024;

const CONVERTERS: Converter[] = [
  {
    tool: 'RenderDoc',
    magic: 'RDOC',
    extension: '.rdc',
    program: 'renderdoccmd',
    output: '.xml',
    args: (input, output) => [
      'convert',
      '-f',
      input,
      '-o',
      output,
      '-c',
      'xml',
      ...(input.endsWith('.rdc') ? [] : ['-i', 'rdc']),
    ],
  },
  {
    tool: 'GFXReconstruct',
    magic: 'GFXR',
    extension: '.gfxr',
    program: 'gfxrecon-convert',
    output: '.json',
    args: (input, output) => ['--output', output, input],
  },
];

function startsWith(head: Uint8Array, magic: string): boolean {
  return [...magic].every((character, index) => head[index] === character.charCodeAt(0));
}

export function isZip(head: Uint8Array): boolean {
  return startsWith(head, 'PK\x03\x04');
}

/** The file's name counts only where its first bytes say nothing. */
export function converterFor(head: Uint8Array, path: string = ''): Converter | undefined {
  const named = ({ extension }: Converter): boolean => path.toLowerCase().endsWith(extension) && !isCapture(head);
  return CONVERTERS.find(({ magic }) => startsWith(head, magic)) ?? CONVERTERS.find(named);
}

/** The command to type. A word with anything unusual in it is quoted for a POSIX shell. */
export function convertCommand({ program, args, output }: Converter, path: string): string {
  const quoted = (word: string): string =>
    /^[\w./\\:@+=,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return [program, ...args(path, path.replace(/\.\w+$/, '') + output).map(quoted)].join(' ');
}

/** Whether a file that begins with `head` is a capture, and not a frame file. */
export function isCapture(head: Uint8Array): boolean {
  if (!(head instanceof Uint8Array)) throw invalid(`isCapture takes the first bytes of a file, not ${show(head)}.`);
  if (head.length === 0) return false;
  if (isGzip(head) || isZip(head) || CONVERTERS.some(({ magic }) => startsWith(head, magic))) return true;
  const text = new Decoder().decode(head.subarray(0, HEAD_BYTES), false);
  return /^\s*(<|(\[\s*)?\{\s*"(header|index|annotation|function|vkFunc)")/.test(text);
}

export function refuseBinary(head: Uint8Array): void {
  const converter = converterFor(head);
  if (converter)
    throw badCapture(
      `This is ${converter.tool}'s own file. Convert it first: ${convertCommand(converter, `app${converter.extension}`)}`,
    );
  if (isZip(head)) throw notACapture('it is a zip archive, so unpack it, or give the XML beside it');
}
