// Rows, laid out in columns for a terminal.
import stringWidth from 'string-width';
import { sum } from '../base/numbers.js';
import { numericColumns } from '../report/text/blocks.js';
import { breakLine, printable, terminalWidth, wrap } from './terminal.js';

const INDENT = '  ';
const GAP = '  ';
/** Prose in a column narrower than this is harder to read than a table that has been taken apart. */
const NARROWEST_PROSE = 16;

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
