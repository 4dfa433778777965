// Holds each VUID that tilekit prints or cites to the registry's validusage.json: `npm run test:platforms -- layer`.
import { readdirSync, readFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { TileScene } from '../exec/tile-scene.js';
import { ROOT } from '../support/environment.js';

let registry;
beforeEach((context) => {
  context.skip(Boolean(process.env.TILEKIT_NO_VUIDS), process.env.TILEKIT_NO_VUIDS);
  const text = () => readFileSync(`${ROOT}out/vuids/share/vulkan/registry/validusage.json`, 'utf8');
  registry ??= new Set(text().match(/(?<="vuid": ")[^"]+/g));
});

test('each that the sources or the manual spell out exists', () => {
  const files = ['lib', 'native', 'docs', 'examples'].flatMap((folder) =>
    readdirSync(ROOT + folder, { recursive: true })
      .filter((name) => /\.(ts|cc|h|md)$/.test(name))
      .map((name) => `${ROOT}${folder}/${name}`),
  );
  const spelled = files.flatMap((path) => readFileSync(path, 'utf8').match(/VUID-\w+(-\w+)+/g) ?? []);
  expect(spelled).toContain('VUID-VkBindImageMemoryInfo-pNext-12329');
  expect(spelled.filter((vuid) => !registry.has(vuid))).toEqual([]);
});

test("each that is made from a command's name exists, whichever of its names the program calls", () => {
  const commands = [...registry].flatMap((vuid) => /(?<=^VUID-vkCmd)\w+(?=-commandBuffer-10746)/.exec(vuid) ?? []);
  const aliases = ['DrawIndirectCountKHR', 'DrawIndexedIndirectCountAMD', 'DispatchBaseKHR'];
  const printed = [...commands, ...aliases].flatMap((command) => {
    const scene = new TileScene();
    const set = scene.set({ SAMPLED_IMAGE: [scene.tileImage('scene', 0)] });
    for (const point of ['GRAPHICS', 'COMPUTE', 'RAY_TRACING_KHR']) scene.bind([set], point);
    const { problems, suspicions } = scene.cmd(command).report();
    return [...problems, ...suspicions].flatMap(({ vuid }) => vuid ?? []);
  });
  expect(new Set(printed).size).toBeGreaterThan(20);
  expect(printed.filter((vuid) => !registry.has(vuid))).toEqual([]);
});
