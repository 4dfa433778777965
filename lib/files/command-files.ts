import { delimiter, isAbsolute, join, sep } from 'node:path';
import type { Protected } from './outputs.js';

/** What parts a path from the rest of a word: in `--scene=a.bin`, in a list, or in a shell's script. */
const SEPARATORS = /[\s=,:;&|<>()'"`]+/;

/** The paths that a word may hold, whole or in part. */
function pathsIn(word: string): string[] {
  const quoted = [...word.matchAll(/(["'])(.*?)\1/g)].map(([, , inside = '']) => inside);
  const escaped = word.split(/(?<!\\)\s/).flatMap((part) => (part.includes('\\ ') ? part.replace(/\\(.)/g, '$1') : []));
  const value = word.replace(/^(-[^-]|@)/, '');
  return [
    word,
    word.slice(word.indexOf('=') + 1),
    value,
    ...[...quoted, ...escaped].flatMap(pathsIn),
    ...word.split(SEPARATORS),
  ];
}

/** Every file that a command line may name: its program, wherever `PATH` finds it, and its arguments. */
export function filesOfCommand(
  [program = '', ...args]: readonly string[],
  { cwd, env = process.env }: { cwd?: string | undefined; env?: NodeJS.ProcessEnv | undefined } = {},
): Protected[] {
  const folders = /[/\\]/.test(program) ? [] : (env.PATH ?? env.Path ?? '').split(delimiter);
  const endings = process.platform === 'win32' ? (env.PATHEXT ?? '.EXE').split(';') : [];
  const programs = [program, ...folders.map((folder) => join(folder, program))].flatMap((path) =>
    ['', ...endings].map((ending) => path + ending),
  );
  const protect = (paths: string[], role: string): Protected[] =>
    [...new Set(paths)]
      .filter(Boolean)
      .map((path) => ({ file: cwd === undefined || isAbsolute(path) ? path : cwd + sep + path, role }));
  return [...protect(programs, 'the program'), ...protect(args.flatMap(pathsIn), "one of the program's arguments")];
}
