// A finding is made of statements. Each is a kind with its subjects, and a table gives each kind its sentence.
import { abridged } from '../../base/words.js';

/** Writes the name of a pass or a resource. */
export type Quote = (name: string) => string;

export type Sentences = Record<string, (subjects: never, quote: Quote) => string>;

/** The kinds of a table, each with the subjects that its sentence takes. */
export type StatementOf<T extends Sentences> = {
  [K in keyof T]: { kind: K } & (Parameters<T[K]> extends [infer Subjects, ...unknown[]] ? Subjects : unknown);
}[keyof T];

/** A longer list is cut short. */
export const MAX_NAMED = 3;

export const some = (names: readonly string[], quote: Quote): string => abridged(names.map(quote), MAX_NAMED);

export function write<T extends Sentences>(table: T, statements: readonly StatementOf<T>[], quote: Quote): string[] {
  return statements.map((statement) => (table[statement.kind] as Sentences[string])(statement as never, quote));
}
