import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lacksProgram, needs, scratch, spawn } from '../support/harness.js';

const file = scratch();
needs(lacksProgram('apt-get'));

test('where it may not install, set-up prints the one command to run', () => {
  chmodSync(file('dpkg-query', '#!/bin/sh\n[ "$2" = libvulkan1 ] || echo "Status: install ok installed"\n'), 0o755);
  const { status, stderr } = spawn(process.execPath, ['scripts/setup.js', 'run'], {
    env: { TILEKIT_NO_INSTALL: '1', PATH: `${file()}:${process.env.PATH}` },
  });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/sudo .*apt-get install -y --no-install-recommends libvulkan1'/),
  ]);
});
