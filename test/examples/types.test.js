// Every sample in the manual passes `tsc --strict`, against the package's own declarations.
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/environment.js';
import { spawn } from '../support/harness.js';
import { blocksOf, PAGES, useProject } from '../support/manual.js';

const { file } = useProject();

/** The blocks of these pages are one program. */
const JOINED = ['docs/api.md', 'docs/shaders.md'];

function samplesOf(page) {
  const samples = blocksOf(page).flatMap(({ kind, code }) => (['js', 'ts'].includes(kind) ? code : []));
  return JOINED.includes(page) ? [samples.join('')] : samples;
}

test('every sample is strict TypeScript as it stands', () => {
  const files = PAGES.flatMap((page) =>
    samplesOf(page).map((code, index) => {
      const extension = /\brequire\(/.test(code) && !/^import /m.test(code) ? 'cts' : 'mts';
      return file(`${basename(page, '.md')}-${index + 1}.${extension}`, code);
    }),
  );
  expect(files.length).toBeGreaterThan(7);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    target: 'es2022',
    lib: ['es2022', 'esnext.disposable'],
    moduleDetection: 'force',
    types: ['node'],
    typeRoots: [`${ROOT}node_modules/@types`],
    paths: { vitest: [`${ROOT}node_modules/vitest/dist/index.d.ts`] },
  };
  const project = file('tsconfig.json', JSON.stringify({ compilerOptions, files }));
  const tsc = `${ROOT}node_modules/typescript/bin/tsc`;
  const { status, stdout } = spawn(process.execPath, [tsc, '-p', project], { cwd: file() });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});
