// Prose and tables, laid out for a terminal.

import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import { sum } from '../base/numbers.js';
import { numberIn, optional } from '../base/validate.js';
import { type Block, linesOf, numericColumns, shown, type Table } from '../report/text/blocks.js';
import { MAX_HZ, type ReportOptions } from '../report/text/saving.js';
import type { Arguments } from './arguments.js';

const INDENT = '  ';
const GAP = '  ';
/** Prose in a column narrower than this is harder to read than a table that has been taken apart. */
const NARROWEST_PROSE = 16;
const NARROWEST_TERMINAL = 20;

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to be kept from the terminal
const CONTROL = /[\x00-\x09\x0b-\x1f\x7f-\x9f]/g;
/** A word, with any `command` in it and any unit after it. */
const PHRASE = /(?:`[^`]*`|[^ ])+(?: (?:ms|[KMGT]iB|B)\b[^ ]*)?/g;
/** Stands for a space at which no line may break. Unicode keeps it for such uses, so it is in no one's text. */
const GLUE = '\uFDD0';

/** `COLUMNS` where it is set, else the terminal's own. A file or a pipe has no width, so its lines stay whole. */
export function terminalWidth(stream: NodeJS.WriteStream = process.stdout): number {
  const width = Number.parseInt(process.env.COLUMNS ?? '', 10) || (stream.isTTY && stream.columns) || Infinity;
  return Math.max(NARROWEST_TERMINAL, width);
}

/** Names come from users' files; a control character in one must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(CONTROL, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Breaks only at spaces, so that a path or a number can still be copied. */
function breakLine(line: string, width: number): string[] {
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

/** Narrows the widest columns until the table fits. Undefined where it cannot. */
function fitColumns(rows: string[][], width: number): number[] | undefined {
  const widest = (linesOf: (cell: string) => string[]): number[] => {
    const most: number[] = [];
    for (const row of rows)
      for (const [column, cell] of row.entries())
        most[column] = Math.max(most[column] ?? 0, ...linesOf(cell).map((line) => stringWidth(line)));
    return most;
  };
  const widths = widest((cell) => [cell]);
  const room = width - INDENT.length - GAP.length * (widths.length - 1);
  if (sum(widths) <= room) return widths;
  const least = widest((cell) => breakLine(cell, NARROWEST_PROSE));
  for (let cap = room; cap >= NARROWEST_PROSE; cap--) {
    const capped = widths.map((natural, column) => Math.min(natural, Math.max(cap, least[column] ?? 0)));
    if (sum(capped) <= room) return capped;
  }
  return undefined;
}

function alignedRow(row: string[], widths: number[], right: boolean[]): string[] {
  const pad = (text: string, column: number): string => {
    const space = ' '.repeat(Math.max(0, (widths[column] ?? 0) - stringWidth(text)));
    return right[column] ? space + text : text + space;
  };
  const cells = widths.map((width, column) => breakLine(row[column] ?? '', width));
  return Array.from({ length: Math.max(...cells.map((lines) => lines.length)) }, (_, line) =>
    (INDENT + cells.map((lines, column) => pad(lines[line] ?? '', column)).join(GAP)).trimEnd(),
  );
}

/** A row as its first cell, with the others beneath it. */
function stackedRow(row: string[], header: string[] | undefined, width: number): string[] {
  return row.flatMap((cell, column) => {
    const label = header?.[column] ? `${header[column]}: ` : '';
    return cell ? [wrap(`${INDENT.repeat(column === 0 ? 1 : 2)}${label}${cell}`, width)] : [];
  });
}

/** Rows as indented, aligned columns, in which long cells wrap and numbers stand to the right. */
export function table(
  rows: readonly (readonly string[])[],
  header?: readonly string[],
  width: number = terminalWidth(),
): string {
  const clean = (row: readonly string[]): string[] => row.map((cell) => printable(cell).replaceAll('\n', '\\n'));
  const [body, head] = [rows.map(clean), header && clean(header)];
  const all = head ? [head, ...body] : body;
  const widths = fitColumns(all, width);
  const right = numericColumns(body, head);
  return (
    widths ? all.flatMap((row) => alignedRow(row, widths, right)) : body.flatMap((row) => stackedRow(row, head, width))
  ).join('\n');
}

/** Joins the blocks that are not empty, with a blank line between them. */
export function paragraphs(...blocks: (string | false | undefined)[]): string {
  return blocks.filter(Boolean).join('\n\n');
}

/** Text of several lines, such as C++, is already laid out, and is left as it is. */
export function render(blocks: Block[], width: number = terminalWidth()): string {
  return paragraphs(
    ...shown(blocks).map((block) => {
      if (typeof block === 'string') return block.includes('\n') ? block : wrap(block, width);
      const { title, lead, header, rows, foot }: Table =
        'figure' in block ? { title: `${block.figure} ${block.words}`, rows: block.rows } : block;
      const prose = (lines: Table['foot']): string[] => linesOf(lines).map((line) => table([[line]], undefined, width));
      return [wrap(title, width), ...prose(lead), rows.length > 0 && table(rows, header, width), ...prose(foot)]
        .filter(Boolean)
        .join('\n');
    }),
  );
}

export const HZ_FLAG = {
  hz: { value: 'RATE', help: "The refresh rate at which to give a saving in GB/s (default: the device's, or 60)" },
};

export function reportOptions(args: Arguments): ReportOptions {
  return { refreshHz: optional(args.number('hz'), '--hz', (value, what) => numberIn(value, what, 1, MAX_HZ)) };
}
