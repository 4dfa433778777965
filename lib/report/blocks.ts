// A result in words, as both the command line and the pages show it.
import { formatPercent, formatSize, plural } from '../base/words.js';
import type { Grid } from '../model/grid.js';
import type { PassDescription } from '../model/pass.js';
import type { Suggestion } from '../model/resolutions.js';
import { area } from '../model/size-search.js';
import type { Size } from '../model/tile.js';

export interface Table {
  title: string;
  header?: string[];
  rows: string[][];
}

/** A paragraph or a table. Whatever is absent or has no rows is left out. */
export type Block = string | Table | false | undefined;

export function shown(blocks: Block[]): (string | Table)[] {
  return blocks.filter((block): block is string | Table =>
    Boolean(typeof block === 'object' ? block.rows.length : block),
  );
}

export function describeAttachments({
  color = [],
  depth,
  samples = 1,
  views = 1,
  reserve = 0,
}: PassDescription): string {
  const formats = [...color, ...(depth ? [depth] : [])].join(' + ');
  return [
    formats,
    plural(samples, 'sample'),
    plural(views, 'view'),
    ...(reserve > 0 ? [`${reserve} bytes reserved`] : []),
  ].join(', ');
}

export function describeGrid(tileSize: Size, { count, columns, rows, partial, waste }: Grid): string {
  return `${plural(count, 'tile')} of ${formatSize(tileSize)} in a ${columns}×${rows} grid; ${partial} partial, ${formatPercent(waste)} waste`;
}

export function describeSuggestion(from: Size, suggestion: Suggestion): string {
  const change = area(suggestion) / area(from) - 1;
  const pixels = `${formatPercent(Math.abs(change))} ${change > 0 ? 'more' : 'fewer'} pixels`;
  return `${formatSize(suggestion)}: ${plural(suggestion.count, 'tile')} of ${formatSize(suggestion.tileSize)}, ${pixels}`;
}

export const SUGGESTION_KINDS = { larger: 'Largest with no more tiles', fewer: 'Closest with fewer tiles' };

export function describeSource(source: string, profile: string): string {
  if (source === 'driver') return 'from the driver';
  return source === 'profile' ? `captured from ${profile}` : `modelled as ${profile}, not a driver's answer`;
}
