// Builds dist/esm with tsc, and dist/cjs, which serves `require` and the command line, with esbuild.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { bundleCommand } from './support/quick-start.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const { resolve } = createRequire(import.meta.url);
const tsc = resolve('typescript/bin/tsc');
if (spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: ['ignore', 2, 2] }).status !== 0)
  process.exit(1);

cpSync('dist/esm', 'dist/cjs', { recursive: true, filter: (path) => !path.endsWith('.js') });
buildSync({
  entryPoints: ['lib/**/*.ts'],
  outdir: 'dist/cjs',
  format: 'cjs',
  platform: 'node',
  target: 'node18',
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': '__filename' },
  // esbuild exports getters, which V8 calls at each use. No export changes, and no import is circular.
  footer: { js: "module.exports = Object.defineProperty({ ...module.exports }, '__esModule', { value: true });" },
  logLevel: 'warning',
});
for (const format of /** @type {const} */ (['esm', 'cjs'])) {
  buildSync({
    entryPoints: ['lib/base/jsonc.ts'],
    outfile: `dist/${format}/base/jsonc.js`,
    format,
    bundle: true,
    platform: 'neutral',
    mainFields: ['module'],
    preserveSymlinks: true,
    target: 'node18',
    banner: { js: `/*! jsonc-parser\n\n${readFileSync(resolve('jsonc-parser/LICENSE.md'), 'utf8')}*/` },
  });
}
await bundleCommand();
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
chmodSync('dist/cjs/cli/bin.js', 0o755);
