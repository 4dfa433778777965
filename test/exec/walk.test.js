// docs/walk-engine.md, with the scripted client for the reader's engine.
import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { blocksOf, shownAs, useProject } from '../support/manual.js';
import { CLIENT } from './client.js';
import { useExec } from './use-exec.js';

const { shaders } = useExec();
const { file, follow } = useProject();

const pass = (label, target, source) =>
  `label ${label}; ${source ? `set ${source}; pass ${target}; draw` : `pass ${target}`}; end; label`;
const images = Object.entries({ albedo: 960, lit: 960, bloom: 480, screen: 960 }).map(
  ([name, edge]) => `image ${name} usage=0x3 edge=${edge}`,
);
const UNCHANGED = `open plain; ${images.join('; ')}; repeat count=3; begin; ${pass('G-buffer', 'albedo')};
  ${pass('Lighting', 'lit', 'albedo')}; ${pass('Bloom', 'bloom', 'lit')}; ${pass('Tonemap', 'screen', 'bloom')};
  copy screen; submit`;
const MISTAKEN = `open; memory heap; image albedo in=heap; image shadow in=heap; image lit; begin; bind heap;
  ${pass('G-buffer', 'albedo')}; ${pass('Shadows', 'shadow')}; ${pass('Lighting', 'lit', 'albedo')}; submit`;

test('each step that needs no phone works, and prints what it shows', () => {
  const steps = blocksOf('docs/walk-engine.md').filter(({ code }) => !code.includes('--app'));
  expect(steps.filter(({ prints }) => prints)).toHaveLength(3);
  for (const step of steps) {
    const isLast = step === steps.at(-1);
    chmodSync(file('my-engine', `#!/bin/sh\nexec "${CLIENT}" '${isLast ? MISTAKEN : UNCHANGED}'\n`), 0o755);
    const { status, stdout, stderr } = follow(step, shaders);
    expect(status, `${step.code}${stderr}`).toBe(Number(isLast));
    if (step.prints) expect(stdout || stderr).toMatch(shownAs(step.prints));
  }
});
