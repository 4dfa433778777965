// Workers and exits, each in a process of its own.
import { expect, test } from 'vitest';
import { spawn, useStandins } from '../support/harness.js';

const standins = useStandins();

const WORK = `const gpu = require('tilekit').open();
  const image = { width: 512, height: 512, format: 'rgba8' };
  const memory = gpu.allocateTileMemory(gpu.tileMemoryRequirements(image).size);
  const [scene, output] = [gpu.createImage({ ...image, tile: { memory } }), gpu.createImage(image)];
  const submit = () => gpu.submit([[gpu.commands().bindTileMemory(memory).render({ color: [scene] }).copy(scene, output)]]);`;

const worker = (body) =>
  `new (require('node:worker_threads').Worker)(${JSON.stringify(`const { parentPort } = require('node:worker_threads'); ${WORK} ${body}`)}, { eval: true })`;

function run(script, options = '') {
  // Debian 12's validation layer is not safe to start in several threads at once.
  const { status, signal, stdout, stderr } = spawn(process.execPath, ['--expose-gc', '-e', script], {
    env: standins.env(options, { validation: false }),
  });
  expect([status, signal, stderr]).toEqual([0, null, '']);
  return stdout.trim();
}

test.each(['', 'passive'])(
  'four workers at once give the same pixels, in results that clone and transfer, with %j',
  (options) => {
    const body = `submit().then(() => output.read()).then((pixels) =>
    parentPort.postMessage({ pixels, support: gpu.support, tiles: gpu.tileProperties({ width: 9, height: 9, color: ['r8'] }) }, [pixels.buffer]));`;
    const script = `Promise.all([1, 2, 3, 4].map(() => require('node:events').once(${worker(body)}, 'message'))).then((results) =>
    console.log(new Set(results[0][0].pixels).size, results.every((result) => require('node:util').isDeepStrictEqual(result, results[0]))));`;
    expect(run(script, options)).toBe('256 true');
  },
);

test('workers that are terminated mid-submit leak nothing, and the main thread goes on', () => {
  const script = `${WORK} (async () => {
    for (let round = 0; round < 8; round++) {
      const busy = ${worker('(async () => { for (;;) { const done = submit(); parentPort.postMessage(0); await done; } })();')};
      await require('node:events').once(busy, 'message');
      await require('node:timers/promises').setTimeout(round);
      await busy.terminate();
    }
    await submit();
    console.log((await output.read()).length);
    gpu.close();
  })();`;
  expect(run(script)).toBe(`${512 * 512 * 4}`);
  expect(standins.calls('vkDestroyDevice')).toHaveLength(9);
});

test.each(['', 'process.exit(0);', 'gpu.close();'])('exiting with work in flight is clean: %j', (ending) => {
  run(`${WORK} for (let count = 0; count < 20; count++) submit(); ${ending}`);
  expect(standins.calls('vkQueueSubmit')).toHaveLength(20);
});

test('a GPU that is dropped unclosed is destroyed by the collector', () => {
  run(`(async () => { ${WORK} await submit(); })().then(async () => {
    for (let round = 0; round < 5; round++) gc(await require('node:timers/promises').setTimeout(5));
    process.exit(0);
  });`);
  expect(standins.calls('vkDestroyDevice')).toMatchObject([{ leaked: 0 }]);
});
