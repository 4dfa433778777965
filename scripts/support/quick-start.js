// Node spends longer finding fifty small modules than `tilekit tiles` does in them, so the command's file holds them.
import { readdirSync, readFileSync } from 'node:fs';
import { posix, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FOLDER = resolve(ROOT, 'dist/esm/cli');

/** `tiles` imports these and seldom calls them, so they load at the first call. They export only functions. */
const SELDOM_CALLED = ['./../base/json.js', 'fastest-levenshtein', 'wrap-ansi'];

/**
 * @param {string} path
 * @returns {string} As the command's file would import it.
 */
const fromBin = (path) => `./${relative(FOLDER, path).replaceAll('\\', '/')}`;

/**
 * @param {string} name A package, or a path from the command's file.
 * @returns {Promise<string[]>}
 */
const exportsOf = async (name) =>
  Object.keys(await import(name.startsWith('.') ? pathToFileURL(resolve(FOLDER, name)).href : name));

/** @type {import('esbuild').Plugin} */
const ON_DEMAND = {
  name: 'on-demand',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /./ }, ({ kind, path, resolveDir, namespace }) => {
      const name = path.startsWith('.') ? fromBin(resolve(resolveDir, path)) : path;
      if (kind === 'dynamic-import' || namespace === 'on-demand') return { path: name, external: true };
      return SELDOM_CALLED.includes(name) ? { path: name, namespace: 'on-demand' } : undefined;
    });
    onLoad({ filter: /./, namespace: 'on-demand' }, async ({ path }) => {
      const functions = (await exportsOf(path)).map((name, index) => {
        const callee = `require('${path}')${name === 'default' ? '' : `['${name}']`}`;
        return `const f${index} = (...args) => ${callee}(...args); export { f${index} as '${name}' };`;
      });
      return { contents: functions.join('\n'), resolveDir: FOLDER };
    });
  },
};

/** @type {import('esbuild').BuildOptions} */
const OPTIONS = {
  absWorkingDir: ROOT,
  outfile: 'dist/cjs/cli/bin.js',
  bundle: true,
  preserveSymlinks: true,
  format: 'cjs',
  platform: 'node',
  target: 'node18',
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': '__filename' },
  minifyWhitespace: true,
  lineLimit: 120,
  logLevel: 'warning',
  plugins: [ON_DEMAND],
};

/**
 * Enters a bundled module in `require.cache`, so that those which load later share it, and no module has two states.
 * @param {string} path
 * @param {number} index
 * @returns {Promise<string>}
 */
async function share(path, index) {
  const names = await exportsOf(path);
  return `import { ${names.map((name) => `${name} as ${name}$${index}`)} } from '${path}';
    require.cache[root + '${posix.join('/cli', path)}'.replaceAll('/', sep)] = {
      loaded: true,
      exports: { __esModule: true, ${names.map((name) => `${name}: ${name}$${index}`)} },
    };`;
}

/**
 * @param {string} folder A bundled package's, from the root.
 * @returns {string}
 */
function licence(folder) {
  const file = readdirSync(resolve(ROOT, folder)).find((name) => /^licen[cs]e/i.test(name));
  return `/*! ${posix.basename(folder)}\n\n${readFileSync(resolve(ROOT, folder, `${file}`), 'utf8')}*/`;
}

/**
 * Bundles what `tiles` always loads into dist/cjs/cli/bin.js.
 * @returns {Promise<void>}
 */
export async function bundleCommand() {
  const roots = { contents: "import './main.js'; import './tiles.js';", resolveDir: FOLDER };
  const { metafile } = await build({ ...OPTIONS, stdin: roots, write: false, metafile: true });
  const inputs = Object.keys(metafile.inputs);
  const paths = inputs.filter((path) => path.startsWith('dist/'));
  const shared = await Promise.all(paths.map((path) => fromBin(resolve(ROOT, path))).map(share));
  const contents = `import { dirname, sep } from 'node:path'; import './bin.js';
    const root = dirname(__dirname); ${shared.join('\n')}`;
  const packages = new Set(inputs.flatMap((path) => /.*node_modules\/[^/]+/.exec(path) ?? []));
  const [banner, footer] = [{ js: '#!/usr/bin/env node' }, { js: [...packages].map(licence).join('\n') }];
  await build({ ...OPTIONS, stdin: { contents, resolveDir: FOLDER }, banner, footer });
}
