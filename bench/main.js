// `npm run bench [NAME…]` prints the table of docs/benchmarks.md. Each part runs in a process of its own.
// A figure that misses its target is named on stderr.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PARTS = [
  'binding',
  'repeats',
  'planner',
  'hard',
  'model',
  'commands',
  'import',
  'follower',
  'queries',
  'memory',
  'exec',
  'adb',
];
const [first, ...rest] = process.argv.slice(2);

/**
 * @param {string} name
 * @returns {Promise<void>}
 */
async function runPart(name) {
  const folder = mkdtempSync(join(tmpdir(), 'tilekit-bench-'));
  try {
    /** @type {import('./measure.js').Row[]} */
    const rows = await (await import(`./${name}.js`)).run(folder);
    for (const { what, figures, result, target, met } of rows) {
      console.log(`| ${what} | ${figures} | ${result} |`);
      if (met === false) console.error(`That misses its target, which is ${target}.`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const wanted = first ? [first, ...rest] : PARTS;
if (first === '--part') {
  await runPart(`${rest[0]}`);
} else if (wanted.some((name) => !PARTS.includes(name))) {
  console.error(`The benchmarks are ${PARTS.join(', ')}.`);
  process.exitCode = 2;
} else {
  console.log(
    `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}\n\n| What | Figures | Result |\n|---|---|---|`,
  );
  for (const name of wanted)
    execFileSync(process.execPath, ['--expose-gc', fileURLToPath(import.meta.url), '--part', name], {
      stdio: 'inherit',
    });
}
