// Tests on the real parts of each platform. `npm run test:platforms -- mobile windows` runs only the parts named.
import { prepareAdb } from './platforms/adb.js';
import { prepareArm64 } from './platforms/arm64.js';
import { prepareCaptureTools } from './platforms/captures.js';
import { prepareDebian13 } from './platforms/debian13.js';
import { prepareGit } from './platforms/git.js';
import { prepareLayer } from './platforms/layer.js';
import { prepareLibcxx } from './platforms/libcxx.js';
import { prepareLibnode } from './platforms/libnode.js';
import { prepareMobile } from './platforms/mobile.js';
import { preparePrebuilds } from './platforms/prebuilds.js';
import { prepareWindows } from './platforms/windows.js';
import { prepareWorkflow } from './platforms/workflow.js';
import { fail, say, show, succeeds } from './support/shell.js';

/**
 * How to test a part once it is built, or why it cannot be had on this machine.
 * @typedef {{ vitest: string[], env?: Record<string, string>, under?: string[] } | { skipped: string }} Part
 */

/** @type {Map<string, () => Part>} */
const PARTS = new Map([
  ['libcxx', prepareLibcxx],
  ['mobile', prepareMobile],
  ['adb', prepareAdb],
  ['libnode', prepareLibnode],
  ['windows', prepareWindows],
  ['debian13', prepareDebian13],
  ['prebuilds', preparePrebuilds],
  ['arm64', prepareArm64],
  ['captures', prepareCaptureTools],
  ['layer', prepareLayer],
  ['git', prepareGit],
  ['workflow', prepareWorkflow],
]);

/**
 * @param {string} name
 * @param {Part} part
 * @returns {string}
 */
function test(name, part) {
  if ('skipped' in part) return `SKIPPED, and so not tested. ${part.skipped}`;
  const command = [...(part.under ?? []), 'node_modules/.bin/vitest', 'run', ...part.vitest];
  return succeeds(command, { env: { TILEKIT_PLATFORM: name, ...part.env } }) ? 'passed' : 'FAILED';
}

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !PARTS.has(name));
if (unknown) fail(`There is no part "${unknown}". There are: ${[...PARTS.keys()].join(', ')}.`);

show([process.execPath, 'scripts/setup.js', 'standins']);
const outcomes = [];
for (const [name, prepare] of PARTS) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  say(`Part ${name}`);
  const start = Date.now();
  const outcome = test(name, prepare());
  outcomes.push({ name, outcome, seconds: Math.round((Date.now() - start) / 1000) });
}
for (const { name, outcome, seconds } of outcomes) say(`${name} (${seconds} s): ${outcome}`);
if (outcomes.some(({ outcome }) => outcome === 'FAILED')) process.exit(1);
