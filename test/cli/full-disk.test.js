// A real file system with no room left, in a mount namespace of the command's own.
import { chmodSync, mkdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BIN, needs, scratch, spawn } from '../support/harness.js';

const file = scratch();
mkdirSync(file('full'));
const TILEKIT = `'${process.execPath}' '${BIN}'`;
const refused = (words) => ({
  status: 2,
  stderr: expect.stringMatching(`^tilekit: Cannot write ${words}.*: the disk is full.\n$`),
});

test.each(['devices', 'devices --json'])('%s says so where standard output has no room', (line) => {
  expect(spawn('sh', ['-c', `${TILEKIT} ${line} > /dev/full`])).toMatchObject(refused('standard output'));
});

describe('on a full disk', () => {
  const MOUNT = 'mount -t tmpfs -o size=8k none full';
  const inNamespace = (script, env) => spawn('unshare', ['-rm', 'sh', '-c', script], { cwd: file(), env });
  needs(inNamespace(MOUNT).status !== 0 && 'no mount namespace can be made here');
  const onFullDisk = (line, env) =>
    inNamespace(
      `${MOUNT}; echo kept > full/old; cat /dev/zero > full/rest 2> /dev/null; ${TILEKIT} ${line}; status=$?; cat full/old; exit $status`,
      env,
    );

  test('an output is refused, and the old file stays', () => {
    expect(onFullDisk('tiles --device quest3 --html full/old')).toMatchObject({
      ...refused('full/old'),
      stdout: 'kept\n',
    });
  });

  test('a converter that says nothing of it is not believed', () => {
    chmodSync(file('gfxrecon-convert', '#!/bin/sh\n'), 0o755);
    file('a.gfxr', 'GFXR');
    const env = { TMPDIR: file('full'), PATH: `${file()}:${process.env.PATH}` };
    expect(onFullDisk('audit a.gfxr --device quest3', env)).toMatchObject(refused('in the temporary folder'));
  });

  test('exec names the temporary folder', () => {
    expect(onFullDisk('exec -- true', { TMPDIR: file('full') })).toMatchObject(refused('in the temporary folder'));
  });
});
