// Misuse of tile memory. It breaks the picture, so it leads any report that has it.
import { plural } from '../../base/words.js';
import type { CaptureProblem } from '../../frame/frame.js';
import type { Block, Headline, Table } from './blocks.js';

export function problemHeadline({ length }: readonly CaptureProblem[]): Headline | false {
  const words = `with tile memory ${length > 1 ? 'were' : 'was'} found in the calls.`;
  return length > 0 && { figure: plural(length, 'problem'), words, tone: 'bad', rows: [] };
}

export function suspicionHeadline(count: number): Omit<Headline, 'rows'> | false {
  return count > 0 && { figure: plural(count, 'suspicion'), words: 'and no proved problem with tile memory.' };
}

export function problemTables(problems: readonly CaptureProblem[] = [], what: string = 'Tile memory misused'): Table[] {
  return problems.map(({ code, vuid, message, count }) => ({
    title: `${what}: ${code}${count > 1 ? `, ${count} times` : ''}`,
    lead: message,
    rows: [],
    foot: vuid ?? false,
  }));
}

export function misuseBlocks({ problems = [] }: { problems?: readonly CaptureProblem[] }): Block[] {
  return [problemHeadline(problems), ...problemTables(problems)];
}
