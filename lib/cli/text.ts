// A report's blocks, as text for a terminal.

import { type Block, linesOf, shown, type Table } from '../report/text/blocks.js';
import { table } from './table.js';
import { printable, terminalWidth, wrap } from './terminal.js';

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

/** For when standard output is a file alone, so that it can be redirected. */
export function printAside(blocks: Block[]): void {
  const text = render(blocks);
  if (text) process.stderr.write(`${printable(text)}\n`);
}
