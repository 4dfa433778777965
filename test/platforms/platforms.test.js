// What scripts/platforms.js has built. `npm run test:platforms` runs this file.
import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT } from '../support/environment.js';
import { BIN, spawn, tilekit, useStandins } from '../support/harness.js';

const standins = useStandins();
const SYSTEM = process.env.TILEKIT_ARM64_ROOT;
const prebuild = (arch) =>
  readdirSync(`${ROOT}prebuilds/linux-${arch}`).map((name) => `${ROOT}prebuilds/linux-${arch}/${name}`);

function onArm64(command, options) {
  const drivers = `${SYSTEM}/usr/share/vulkan/icd.d`;
  const env = {
    ...standins.env(options, { validation: false }),
    TILEKIT_ADDON: prebuild('arm64')[0],
    VK_ICD_FILENAMES: `${drivers}/${readdirSync(drivers).find((name) => name.startsWith('lvp_'))}`,
    VK_LAYER_PATH: `${ROOT}out/arm64/standins/layers`,
    ...(options !== 'passive' && { XR_RUNTIME_JSON: `${ROOT}out/arm64/standins/runtime.json` }),
  };
  const { status, stdout, stderr } = spawn(
    'qemu-aarch64',
    ['-cpu', 'cortex-a76', '-L', SYSTEM, `${SYSTEM}/bin/node`, BIN, ...command.split(' '), '--json'],
    { env },
  );
  expect(status, stdout + stderr).toBe(0);
  return JSON.parse(stdout);
}

test.each(['x64', 'arm64'])('the %s prebuild is one file that needs only the C library', (arch) => {
  expect(prebuild(arch)).toHaveLength(1);
  const needed = [...spawn('readelf', ['-d', ...prebuild(arch)]).stdout.matchAll(/NEEDED.*\[(.*)\]/g)].map(
    ([, name]) => name,
  );
  expect(needed).toContain('libc.so.6');
  expect(needed.filter((name) => !/^(libc|libm|libdl|libpthread|ld-linux.*)\.so/.test(name))).toEqual([]);
});

test('the arm64 prebuild loads in Node 18', () => {
  expect(onArm64('doctor', '')).toMatchObject({
    platform: 'linux-arm64',
    node: expect.stringMatching('^v18'),
    support: { tiles: { source: 'driver' } },
  });
});

test.each([
  ['', 'driver', 'sent'],
  ['passive', 'emulated', 'skipped'],
])('on arm64 a frame verifies with %j', (options, source, status) => {
  expect(onArm64('run --fallback adreno830 --timeout 500', options)).toMatchObject({
    verified: true,
    tileMemory: { source },
    hint: { status },
  });
});

test('on arm64 the checks pass against the stand-ins', () => {
  expect(onArm64('check --timeout 500', 'queueSubmitBoundary,tileBufferTransfers')).toMatchObject({
    failed: 0,
    skipped: 1,
  });
});

test('the addon that cmake-js builds runs a frame', () => {
  const path = ['Release/tilekit.node', 'tilekit.node'].map((name) => `${ROOT}out/cmake-js/${name}`).find(existsSync);
  expect(tilekit('run --json', { env: { ...standins.env(), TILEKIT_ADDON: path ?? 'absent' } }).json.verified).toBe(
    true,
  );
});

test('the Windows addon registers itself, and imports only from Node and the system', () => {
  const { stdout } = spawn('x86_64-w64-mingw32-objdump', ['-p', `${ROOT}out/windows/tilekit.node`]);
  expect([...stdout.matchAll(/DLL Name: (.*)/g)].map(([, name]) => name.toLowerCase()).sort()).toEqual([
    'kernel32.dll',
    'msvcrt.dll',
    'node.exe',
  ]);
  expect(stdout).toMatch('napi_register_module_v1');
  expect(stdout).toMatch('LoadLibraryExW');
});
