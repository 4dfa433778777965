import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The package's folder. The sources lie two levels below it and each build three. */
export function packageRoot(): string {
  // The CommonJS build puts the file's path in place of its URL.
  const here = import.meta.url;
  const up = join(dirname(here.startsWith('file:') ? fileURLToPath(here) : here), '..', '..');
  return existsSync(join(up, 'package.json')) ? up : dirname(up);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8')).version;
}
