// GitHub's runners cannot be had here, so the workflow is only read, by actionlint.
import { fillOnce, unpackConda } from '../support/unpack.js';

const ROOT = 'out/actionlint';
const ACTIONLINT = { name: 'actionlint=1.7', platform: 'linux-64', paths: ['bin/actionlint'] };

/** @returns {import('../platforms.js').Part} */
export function prepareWorkflow() {
  if (process.arch !== 'x64') return { skipped: 'It runs only on x64.' };
  const skipped = fillOnce(ROOT, ACTIONLINT, () => unpackConda(ROOT, ACTIONLINT));
  return skipped ? { skipped } : { vitest: ['test/platforms/workflow'] };
}
