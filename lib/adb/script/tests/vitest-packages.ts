// Finds the project's own parts of vitest, for the bundler.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { packageRoot } from '../../../addon/package.js';
import { TileKitError } from '../../../base/tilekit-error.js';

export const ownModule = (name: 'vitest-api' | 'vitest-file'): string =>
  join(packageRoot(), `dist/esm/adb/script/tests/${name}.js`);

function find(name: string, importers: (string | undefined)[]): string | undefined {
  for (const importer of importers) {
    try {
      if (importer) return createRequire(importer).resolve(name);
    } catch {}
  }
  return undefined;
}

/** An example within a package manager's store cannot see the project's packages, so the working folder counts too. */
const projectOf = (script: string): string[] => [script, resolve('package.json')];

export const findVitest = (script: string): string | undefined => find('vitest/package.json', projectOf(script));

/** What `ownModule`'s two import. Each is sought from the package that depends on it, since pnpm shows it to no other. */
export function vitestPackages(script: string): Map<string, string> {
  const vitest = findVitest(script);
  const need = (name: string, importers: (string | undefined)[] = [vitest, ...projectOf(script)]): [string, string] => {
    const path = find(name, importers);
    if (path) return [name, path];
    const remedy =
      vitest && name.startsWith('@vitest/')
        ? 'vitest has brought it only up to version 4. Beside a later one, run `npm install -D @vitest/runner@4 @vitest/expect@4`'
        : 'Run `npm install -D vitest@4`';
    throw new TileKitError(
      'INVALID_FILE',
      `A vitest file needs the project's own ${name}, which was not found. ${remedy}.`,
    );
  };
  const [runner, expect] = [need('@vitest/runner'), need('@vitest/expect')];
  return new Map([runner, expect, need('@vitest/spy', [expect[1]]), need('chai', [expect[1]]), need('expect-type')]);
}

/** vitest 3 reads JavaScript with three classes of Unicode, which a Node with no ICU cannot compile. */
export function withoutIcu(path: string): string {
  const wide = '\\u0080-\\uffff';
  const classes: Record<string, string> = { ID_Start: `a-zA-Z${wide}`, ID_Continue: `\\w${wide}`, Zs: ' ' };
  return readFileSync(path, 'utf8').replace(/\\p\{(\w+)\}/g, (whole, name) => classes[name] ?? whole);
}
