import { type Block, shown } from '../report/blocks.js';

/** Names come from users' files; a control character in one must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Rows as indented, aligned columns. */
export function table(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map((cell) => printable(cell).replaceAll('\n', '\\n')));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  return cells
    .map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')}`.trimEnd())
    .join('\n');
}

/** Joins the blocks that are not empty, with a blank line between them. */
export function paragraphs(...blocks: (string | false | undefined)[]): string {
  return blocks.filter(Boolean).join('\n\n');
}

export function render(blocks: Block[]): string {
  return paragraphs(
    ...shown(blocks).map((block) =>
      typeof block === 'string'
        ? block
        : `${block.title}\n${table([...(block.header ? [block.header] : []), ...block.rows])}`,
    ),
  );
}
