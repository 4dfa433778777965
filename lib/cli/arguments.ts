import { parseArgs } from 'node:util';
import { didYouMean } from '../base/nearest.js';
import { invalid } from '../base/tilekit-error.js';
import { milliseconds } from '../base/time.js';
import { optional, show } from '../base/validate.js';
import type { Size } from '../model/description/tile.js';

/** A flag. One with no `value` is a switch. */
export interface Flag {
  /** The placeholder shown in the help, such as `WxH`. */
  value?: string;
  /** Takes several values: spaced, comma-separated or repeated. */
  many?: boolean;
  /** Names a file that the command reads, which no output may replace. Under `--adb` it is a profile if `value` is D, else a frame. */
  input?: boolean;
  /** Names a file that the command writes. */
  output?: boolean;
  /** Names a folder that the command writes files in. */
  folder?: boolean;
  /** Moves the whole command to an Android device. The paths of the three kinds above stay the computer's. */
  onDevice?: boolean;
  /** A flag without which this one means nothing. */
  needs?: string;
  short?: string;
  /** Other spellings, without their dashes. */
  aliases?: readonly string[];
  help: string;
}

function match(value: unknown, name: string, pattern: RegExp, expected: string): RegExpExecArray {
  const found = pattern.exec(String(value).trim());
  if (!found) throw invalid(`--${name} takes ${expected}, not ${show(value)}.`);
  return found;
}

function readNumber(value: unknown, name: string): number {
  return Number(match(value, name, /^[+-]?(\d+\.?\d*|\.\d+)$/, 'a number, such as 4 or 1.5')[0]);
}

function readSize(value: unknown, name: string): Size {
  const [, width, height] = match(value, name, /^(\d+)\s*[x×]\s*(\d+)$/i, 'a width and a height, such as 1680x1760');
  return { width: Number(width), height: Number(height) };
}

/** A command line, read against the flags that its command takes. Getters give `undefined` for a flag left out. */
export class Arguments {
  readonly operands: string[] = [];
  /** What follows `--`, untouched, where the command takes that. */
  readonly rest: string[] = [];
  readonly flags: Record<string, Flag>;
  readonly #values = new Map<string, string[]>();

  constructor(args: string[], flags: Record<string, Flag>, takesRest: boolean = false) {
    this.flags = flags;
    const spellings = new Map(
      Object.entries(flags).flatMap(([name, flag]) =>
        [name, ...(flag.aliases ?? [])].map((spelling) => [spelling, { name, flag }] as const),
      ),
    );
    const options = Object.fromEntries(
      [...spellings].map(([spelling, { name, flag }]) => [
        spelling,
        {
          type: flag.value ? ('string' as const) : ('boolean' as const),
          ...(flag.short && spelling === name && { short: flag.short }),
        },
      ]),
    );
    let taker = this.operands;
    for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
      if (token.kind === 'positional') taker.push(token.value);
      if (token.kind === 'option-terminator') taker = takesRest ? this.rest : this.operands;
      if (token.kind !== 'option') continue;
      const { rawName, value } = token;
      const known = spellings.get(token.name);
      if (!known) {
        const names = [...spellings.keys()].map((spelling) => `--${spelling}`);
        const remedy = takesRest ? " The program's own arguments go after --." : ' --help lists the options.';
        throw invalid(`There is no option ${rawName}.${didYouMean(rawName, names) || remedy}`);
      }
      const { name, flag } = known;
      if (flag.value && (!value || value.startsWith('--')))
        throw invalid(`${rawName} needs a value: ${rawName} ${flag.value}.`);
      if (!flag.value && value !== undefined) throw invalid(`${rawName} takes no value.`);
      const values = [...this.repeated(name), ...(value === undefined ? [] : [value])];
      this.#values.set(name, values);
      taker = flag.many ? values : this.operands;
    }
  }

  replace(name: string, value: string): void {
    this.#values.set(name, [value]);
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  text(name: string): string | undefined {
    return this.#values.get(name)?.at(-1);
  }

  /** Each value as it was given, commas and all. */
  repeated(name: string): string[] {
    return this.#values.get(name) ?? [];
  }

  all(name: string): string[] {
    return this.repeated(name)
      .flatMap((value) => value.split(','))
      .filter(Boolean);
  }

  /** The flags that were given and are of this kind. */
  naming(kind: 'input' | 'output' | 'folder' | 'onDevice' | 'needs'): string[] {
    return Object.keys(this.flags).filter((name) => this.flags[name]?.[kind] && this.has(name));
  }

  number(name: string): number | undefined {
    return optional(this.text(name), name, readNumber);
  }

  /** A number that may be written as a factor: 4 or 4x. */
  count(name: string): number | undefined {
    return optional(this.text(name)?.replace(/(?<=\d)[x×]$/i, ''), name, readNumber);
  }

  numbers(name: string): number[] {
    return this.all(name).map((value) => readNumber(value, name));
  }

  size(name: string): Size | undefined {
    return optional(this.text(name), name, readSize);
  }

  sizes(name: string): Size[] {
    return this.all(name).map((value) => readSize(value, name));
  }

  /** K and M are powers of 1024, however they are spelled. */
  bytes(name: string): number | undefined {
    return this.#match(
      name,
      /^(\d+(?:\.\d+)?)\s*(?:([km])i?)?b?$/i,
      'bytes, such as 1048576 or 1MiB',
      ([, count, unit]) => Math.round(Number(count) * 1024 ** ' km'.indexOf(unit?.toLowerCase() ?? ' ')),
    );
  }

  /** Seconds unless marked `ms`; the result is in milliseconds. */
  duration(name: string): number | undefined {
    return optional(this.text(name), `--${name}`, milliseconds);
  }

  #match<T>(name: string, pattern: RegExp, expected: string, read: (match: RegExpExecArray) => T): T | undefined {
    const value = this.text(name);
    return value === undefined ? undefined : read(match(value, name, pattern, expected));
  }
}
