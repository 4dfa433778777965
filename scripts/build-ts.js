// Builds dist/esm with tsc, and dist/cjs, which serves `require` and the command line, with esbuild.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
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
  logLevel: 'warning',
});
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
chmodSync('dist/cjs/cli/bin.js', 0o755);
