// Finds the processes that a program has started, on Linux, even after their parents have gone.
import { readdirSync, readFileSync } from 'node:fs';

export interface Descendant {
  pid: number;
  name: string;
  /** It has left tilekit's session, as a server does that means to stay. */
  daemon: boolean;
  /** A terminal's Ctrl+C reaches it. */
  foreground: boolean;
}

interface Status {
  pid: number;
  name: string;
  zombie: boolean;
  parent: number;
  session: number;
  /** When it started, which tells it from a later process with its number. */
  start: string;
  foreground: boolean;
}

/** Empty for a process that has gone, or is another user's. */
function read(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch {
    return '';
  }
}

/** proc_pid_stat(5) lists the fields. */
function statusOf(pid: number): Status | undefined {
  const [, name = '', rest] = /\((.*)\) (.*)/s.exec(read(pid, 'stat')) ?? [];
  if (!rest) return undefined;
  const fields = rest.split(' ');
  const [state, parent, group, session, , terminalGroup] = fields;
  return {
    pid,
    name,
    zombie: state === 'Z',
    parent: Number(parent),
    session: Number(session),
    start: `${fields[19]}`,
    foreground: group === terminalGroup,
  };
}

function allProcesses(): Status[] {
  try {
    return readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) && statusOf(Number(name))) || []);
  } catch {
    return [];
  }
}

export class Descendants {
  readonly #mark: string;
  /** Each process's start, by its number. */
  readonly #known = new Map<number, string>();

  /** `mark` is an entry of the program's environment that no other process has. */
  constructor(mark: string) {
    this.#mark = mark;
  }

  /** Those that have the mark, or had it, and their children. */
  list(): Descendant[] {
    const own = statusOf(process.pid);
    const younger = allProcesses().filter(({ start, zombie }) => !zombie && Number(start) >= Number(own?.start));
    const found = new Set(
      younger.filter(({ pid, start }) => this.#known.get(pid) === start || read(pid, 'environ').includes(this.#mark)),
    );
    for (const { pid } of found) for (const other of younger) if (other.parent === pid) found.add(other);
    return [...found].map(({ pid, name, session, start, foreground }) => {
      this.#known.set(pid, start);
      return { pid, name, daemon: session !== own?.session, foreground };
    });
  }
}
