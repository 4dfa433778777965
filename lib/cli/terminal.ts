// Prose, made safe for a terminal and wrapped to its width.
import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import { outputTerminal } from './standard-output.js';

const NARROWEST_TERMINAL = 20;

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to be kept from the terminal
const CONTROL = /[\x00-\x09\x0b-\x1f\x7f-\x9f]/g;
/** A word, with any `command` in it and any unit after it. */
const PHRASE = /(?:`[^`]*`|[^ ])+(?: (?:ms|[KMGT]iB|B)\b[^ ]*)?/g;
/** Stands for a space at which no line may break. Unicode keeps it for such uses, so it is in no one's text. */
const GLUE = '\uFDD0';

/** `COLUMNS` where it is set, else the terminal's own. A file or a pipe has no width, so its lines stay whole. */
export function terminalWidth(stream: NodeJS.WriteStream | undefined = outputTerminal()): number {
  const width = Number.parseInt(process.env.COLUMNS ?? '', 10) || (stream?.isTTY && stream.columns) || Infinity;
  return Math.max(NARROWEST_TERMINAL, width);
}

/** Names come from users' files; a control character in one must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(CONTROL, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Breaks only at spaces, so that a path or a number can still be copied. */
export function breakLine(line: string, width: number): string[] {
  if (width === Infinity || stringWidth(line) <= width) return [line];
  const glued = line.replace(PHRASE, (phrase) => (stringWidth(phrase) > width ? phrase : phrase.replaceAll(' ', GLUE)));
  return wrapAnsi(glued, width).replaceAll(GLUE, ' ').split('\n');
}

/** Breaks each line that is too long, and keeps its indentation. */
export function wrap(text: string, width: number = terminalWidth()): string {
  return printable(text)
    .split('\n')
    .flatMap((line) => {
      const indent = ' '.repeat(line.search(/[^ ]|$/));
      return breakLine(line.slice(indent.length), width - indent.length).map((part) => indent + part);
    })
    .join('\n');
}

/** A message on standard error. Another program's may be mixed with it, so it says whose it is. */
export function say(text: string): void {
  process.stderr.write(`${wrap(`tilekit: ${text}`, terminalWidth(process.stderr))}\n`);
}
