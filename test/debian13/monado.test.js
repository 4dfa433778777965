// A real OpenXR runtime, with a simulated headset, under Khronos's core validation. It has neither META extension.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { auditFrame, importCapture } from '../../lib/pure.js';
import { PLAIN, SYSTEM } from '../support/environment.js';
import { needs, scratch, tilekit } from '../support/harness.js';

const RUNTIME = `${SYSTEM}/usr/share/openxr/1/openxr_monado.json`;
const missing = !existsSync(RUNTIME) && 'Monado is missing: run this with scripts/debian13.js';
needs(missing);

// The service and its clients meet at a socket in this folder, so no other Monado on the machine is reached.
const folder = scratch()();
const env = {
  XDG_RUNTIME_DIR: folder,
  XDG_CONFIG_HOME: folder,
  XR_RUNTIME_JSON: RUNTIME,
  XR_ENABLE_API_LAYERS: 'XR_APILAYER_LUNARG_core_validation',
  XR_CORE_VALIDATION_EXPORT_TYPE: 'text',
  VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation',
};

/** Both layers print to stdout. Core validation also says there that it has started, which shows that it is on. */
function validated(command, statuses = [0]) {
  const { status, stdout, stderr } = tilekit(`${command} --json`, { env });
  expect(statuses, stdout + stderr).toContain(status);
  expect(stdout).toMatch('Core Validation Layer is initialized');
  const output = stdout.replace(/^.*\[VALID_DEBUG\|.*\n/gm, '');
  expect(output + stderr).not.toMatch(/VUID-|VALID_(ERROR|WARNING)/);
  return JSON.parse(output);
}

test('where the service is not running, there is no session, and the GPU still works', () => {
  expect(validated('doctor')).toMatchObject({
    support: { execution: { available: true }, hint: { available: false } },
  });
});

describe('with the service running', () => {
  let service;
  beforeAll(async () => {
    if (missing) return;
    const simulated = { XRT_COMPOSITOR_NULL: '1', XRT_NO_STDIN: '1', SIMULATED_ENABLE: '1' };
    service = spawn(`${SYSTEM}/bin/monado-service`, {
      env: { ...process.env, ...PLAIN, ...simulated, XDG_RUNTIME_DIR: folder, XDG_CONFIG_HOME: folder },
      stdio: 'ignore',
    });
    await vi.waitUntil(() => existsSync(`${folder}/monado_comp_ipc`), { timeout: 60_000 });
  });
  afterAll(async () => {
    if (service?.kill('SIGKILL')) await once(service, 'exit');
  });

  test('a session opens, and the hint is skipped for want of its extension', () => {
    expect(validated('doctor')).toMatchObject({
      runtime: expect.stringMatching('Monado'),
      support: { hint: { available: false, reason: expect.stringMatching('XR_META_tile_properties_hint') } },
    });
  });

  test('a frame verifies on the device that the runtime made', () => {
    expect(validated('run --fallback adreno830')).toMatchObject({ verified: true, hint: { status: 'skipped' } });
  });

  test("hello_xr's frames are found under exec, also as they would be with its eye images made unseen", () => {
    // It runs until its input ends. Each eye has a swapchain and a submit of its own.
    const script = `until [ "$(grep -sc vkCmdDrawIndexed "$XDG_RUNTIME_DIR/hello.jsonl")" -gt 150 ] 2>/dev/null; do sleep 0.1; done | hello_xr -g Vulkan2`;
    const saved = `${folder}/hello.jsonl`;
    const run = tilekit(['exec', '--save', saved, '--', 'timeout', '300', 'sh', '-c', script], {
      env: { ...env, XR_ENABLE_API_LAYERS: '', VK_INSTANCE_LAYERS: '' },
    });
    expect(run.status, run.stdout + run.stderr).toBe(0);
    const lines = readFileSync(saved, 'utf8').split('\n');
    const passes = lines.filter((line) => line.includes('"vkCmdBeginRenderPass"')).length;
    const unseen = lines.filter((line) => !/"vkCreateImage".*EXTERNAL_MEMORY_IMAGE/.test(line));
    expect(unseen.length).toBeLessThan(lines.length);
    for (const calls of [lines, unseen]) {
      const { frame } = importCapture(calls.join('\n'));
      expect([frame.capturedFrames, frame.passes.filter((pass) => pass.depth).length]).toEqual([passes / 2, 2]);
      const { findings } = auditFrame(frame, { device: 'quest3' });
      const stores = findings.filter(({ kind }) => kind === 'needless-store').map(({ resource }) => resource);
      expect(stores).toEqual([expect.stringMatching(/depth/i), expect.stringMatching(/depth/i)]);
    }
  });

  test('no check fails', () => {
    // With none of the extensions, all of them may be skipped.
    expect(validated('check', [0, 1]).failed).toBe(0);
  });
});
