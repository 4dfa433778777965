// `npm run test:platforms -- workflow`.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT } from '../support/environment.js';
import { spawn } from '../support/harness.js';

const WORKFLOW = readFileSync(`${ROOT}.github/workflows/prebuilds.yml`, 'utf8');
const actionlint = (input) => spawn(`${ROOT}out/actionlint/bin/actionlint`, ['-'], { input });

test('actionlint finds nothing in the workflow, and does find a misspelt input', () => {
  expect(actionlint(WORKFLOW)).toMatchObject({ status: 0, stdout: '' });
  expect(actionlint(WORKFLOW.replace('node-version', 'node-versoin')).status).toBe(1);
});
