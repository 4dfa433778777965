import { readdirSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

/**
 * The files and folders at or below `path`, through any links, as paths from `root` with forward slashes. A pipe, a
 * broken link and a link to a folder that holds it are left out, since they have no end to read.
 */
export function treeAt(root: string, path: string, above: Stats[] = []): [path: string, stats: Stats][] {
  const stats = statOf(join(root, path));
  if (!stats?.isDirectory()) return stats?.isFile() ? [[path, stats]] : [];
  if (above.some(({ dev, ino }) => dev === stats.dev && ino === stats.ino)) return [];
  const names = readdirSync(join(root, path)).sort();
  return [[path, stats], ...names.flatMap((name) => treeAt(root, path ? `${path}/${name}` : name, [...above, stats]))];
}
