import { expect, test } from 'vitest';
import { spawn, useStandins } from '../support/harness.js';

const standins = useStandins();

test("the example host's framebuffer is queried, its session hinted and its command buffer bound", () => {
  const { status, stdout, stderr } = spawn(process.execPath, ['examples/host/script.js'], { env: standins.env() });
  expect([status, stderr]).toEqual([0, '']);
  const [{ tiles }] = standins.calls('vkGetFramebufferTilePropertiesQCOM');
  expect(JSON.parse(stdout)).toMatchObject({ tiles, hint: { status: 'sent' }, tileMemory: 'driver' });
  expect(standins.calls('xrSetTilePropertiesHintMETA')).toMatchObject([{ tiles }]);
  expect(standins.calls('vkCmdBindTileMemoryQCOM')).toMatchObject([{ bytes: 1 << 20 }]);
});
