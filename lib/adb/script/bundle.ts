// Makes one file that Node 18 runs out of a script and what it imports.
import { createRequire } from 'node:module';
import { basename, dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, TileKitError } from '../../base/tilekit-error.js';
import type { DeviceOptions } from '../options.js';
import { fetchPackage, type Pin } from '../runtime/npm-package.js';
import { findVitest, ownModule, vitestPackages, withoutIcu } from './tests/vitest-packages.js';

/** As much of esbuild as is used. */
interface Bundler {
  build(options: object): Promise<{
    outputFiles: { contents: Uint8Array }[];
    metafile: { inputs: Record<string, { format?: string; imports: { path: string }[] }> };
  }>;
}

type Hook = (options: object, answer: (wanted: { path: string; importer: string }) => object | undefined) => void;

export interface Bundle {
  code: Uint8Array;
  extension: string;
  /** What runs its tests. A file that is named as a test and has no runner has `none`. Undefined for a script. */
  runner?: 'vitest' | 'node:test' | 'none';
}

const TEST_NAME = /\.(test|spec)\.[cm]?[jt]sx?$/;

/** The build in WebAssembly, which is the same for every computer. */
const ESBUILD: Pin = {
  name: 'esbuild-wasm',
  version: '0.28.2',
  integrity: 'sha512-GccVwhv3mmOUVQHCQm2Ox/rby8n/EqUwvZxE6Pjfikrq/lWw9g9WX/u9EykWnpot3Ko6j426DgQdea2xWKIAQA==',
  bytes: 3_863_419,
  wanted: /^(package\.json|LICENSE\.md|lib\/main\.js|bin\/esbuild|wasm_exec\w*\.js|esbuild\.wasm)$/,
};

/** For the CommonJS packages in an ES module. As globals, these cannot clash with the script's own declarations. */
const COMMONJS_NAMES = [
  "globalThis.require = (await import('node:module')).createRequire(import.meta.url);",
  "globalThis.__filename = globalThis.require('node:url').fileURLToPath(import.meta.url);",
  "globalThis.__dirname = globalThis.require('node:path').dirname(globalThis.__filename);",
].join(' ');

/** Node 18 lacks them. */
const NEWER_NAMES = { 'import.meta.dirname': 'globalThis.__dirname', 'import.meta.filename': 'globalThis.__filename' };

/** `vitest` is what the importer of that name gets. */
function plugin(vitest: object, packages: Map<string, string> = new Map()): object {
  const text =
    'This cannot run on a device. Use vitest or node:test here, or call runOnDevice from a test on the computer.';
  const setup = ({ onResolve, onLoad }: Record<'onResolve' | 'onLoad', Hook>): void => {
    onResolve({ filter: /^(vitest\/|@jest\/globals$)/ }, () => ({ errors: [{ text }] }));
    onResolve({ filter: /^vitest$/ }, () => vitest);
    onResolve({ filter: /^[@\w]/ }, ({ path, importer }) =>
      /vitest-(api|file)\.js$/.test(importer) && packages.has(path) ? { path: packages.get(path) } : undefined,
    );
    onLoad({ filter: /[/\\](@vitest|js-tokens)[/\\].*\.js$/ }, ({ path }) => ({ contents: withoutIcu(path) }));
  };
  return { name: 'tilekit', setup };
}

/** The module that has vitest's runner import the file. */
function vitestEntry(script: string): object {
  const [runner, name, file] = [ownModule('vitest-file'), basename(script), script].map((text) => JSON.stringify(text));
  const contents = `import { runFile } from ${runner}; await runFile(${name}, () => import(${file}));`;
  const define = { ...NEWER_NAMES, 'import.meta.env': 'process.env' };
  return { entryPoints: undefined, stdin: { contents, resolveDir: dirname(script) }, define };
}

function runnerOf(script: string, imported: Set<string>): Bundle['runner'] {
  if (imported.has('node:test')) return 'node:test';
  if (imported.has('vitest')) return 'vitest';
  if (!TEST_NAME.test(script)) return undefined;
  // It may rely on vitest's globals.
  return findVitest(script) ? 'vitest' : 'none';
}

async function bundlerFor(script: string, options: DeviceOptions): Promise<Bundler> {
  const require = createRequire(script);
  try {
    return require('esbuild');
  } catch {
    return require(join(await fetchPackage(ESBUILD, options), 'lib/main.js'));
  }
}

/** `script` is an absolute path. tilekit itself stays out, since it is on the device. */
export async function bundle(script: string, options: DeviceOptions): Promise<Bundle> {
  const bundler = await bundlerFor(script, options);
  const build = (format: 'esm' | 'cjs', more?: object): ReturnType<Bundler['build']> =>
    bundler
      .build({
        entryPoints: [script],
        absWorkingDir: process.cwd(),
        outfile: `${script}.bundle.js`,
        write: false,
        bundle: true,
        metafile: true,
        format,
        platform: 'node',
        target: 'node18',
        external: ['tilekit'],
        banner: { js: format === 'esm' ? COMMONJS_NAMES : '' },
        define: NEWER_NAMES,
        plugins: [plugin({ external: true })],
        // So that a stack names the files on the computer.
        sourcemap: 'inline',
        sourceRoot: `${pathToFileURL(dirname(script)).href}/`,
        logLevel: 'silent',
        ...more,
      })
      .catch((cause) => {
        throw new TileKitError('INVALID_FILE', `Cannot bundle ${relative('.', script)}. ${messageOf(cause)}`, {
          cause,
        });
      });
  // This first build tells what kind of file it is. A plain module needs no other.
  let built = await build('esm');
  const { inputs } = built.metafile;
  const imported = new Set(Object.values(inputs).flatMap(({ imports }) => imports.map(({ path }) => path)));
  const runner = runnerOf(script, imported);
  // In a bundled ES module `require.main === module` would be false, and the script would do nothing.
  const isCommonJs = runner !== 'vitest' && inputs[relative('.', script).replaceAll('\\', '/')]?.format === 'cjs';
  const format = isCommonJs ? 'cjs' : 'esm';
  if (runner === 'vitest' || imported.has('vitest')) {
    const plugins = [plugin({ path: ownModule('vitest-api') }, vitestPackages(script))];
    built = await build(format, { plugins, ...(runner === 'vitest' && vitestEntry(script)) });
  } else if (isCommonJs) built = await build(format);
  return { code: built.outputFiles[0]?.contents as Uint8Array, extension: isCommonJs ? 'cjs' : 'mjs', runner };
}
