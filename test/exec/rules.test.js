// A client breaks each rule in turn. These call `execProgram`, which spares each the start of a Node.
import { beforeAll, expect, test } from 'vitest';
import { execProgram } from '../../lib/index.js';
import { PLAIN } from '../support/environment.js';
import { CLIENT, LOSE, READ, SET_UP, WRITE } from './client.js';
import { useExec } from './use-exec.js';

const { shaders } = useExec();
beforeAll(() => void Object.assign(process.env, PLAIN, shaders));

const run = (script) => execProgram([CLIENT, script]);

const MULTISAMPLED = `${SET_UP}; image samples samples=4; begin; bind heap`;

test.each([
  ['VkTileMemorySizeInfoQCOM-size-10729', `${SET_UP}; tiles out reserve=8355841`],
  ['VkTileMemoryBindInfoQCOM-memory-10726', `${SET_UP}; memory plain ordinary; begin; bind plain; submit`],
  [
    'vkCmdDraw-commandBuffer-10746',
    `${SET_UP}; memory twin; ${WRITE}; bind twin; set scene; pass out; draw; end; submit`,
  ],
  ['vkCmdDispatch-commandBuffer-10746', `${SET_UP}; memory twin; ${WRITE}; bind twin; ${READ}; submit`],
  [
    'vkCmdExecuteCommands-memory-10724',
    `${SET_UP}; begin; bind heap; pass out secondaries; secondary; execute; end; submit`,
  ],
  ['vkCmdBindTileMemoryQCOM-renderpass', `${SET_UP}; begin; pass out; bind heap; end; submit`],
  ['vkBindImageMemory-memory-10736', 'open; memory heap; image scene in=heap at=4096'],
  ['vkBindImageMemory-memory-10738', 'open; memory heap size=262144; image scene in=heap'],
  ['VkBindBufferMemoryInfo-memory-10740', 'open; memory heap; buffer counts in=heap at=4096'],
  ['VkBindBufferMemoryInfo-memory-10742', 'open; memory heap size=4096; buffer counts in=heap'],
  ['VkBufferCreateInfo-usage-10763', 'open; memory heap; buffer counts in=heap flags=0x8'],
  ['VkBufferCreateInfo-usage-10764', 'open; memory heap; buffer counts in=heap usage=0x80'],
  [
    'VkRenderingAttachmentInfo-resolveImageView-10728',
    `${MULTISAMPLED}; pass samples dynamic resolve=scene; end; submit`,
  ],
  ['VkFramebufferCreateInfo-pAttachments-12327', `${MULTISAMPLED}; pass samples resolve=scene; end; submit`],
  ['vkAllocateMemory-pAllocateInfo-01713', 'open; memory heap size=8355841'],
  ['vkMapMemory-memory-00682', 'open; memory heap map'],
  ['vkAllocateMemory-tileMemoryHeap-10976', 'open featureless; memory heap'],
  ['vkAllocateMemory-tileMemoryHeap-10976', 'open plain; memory heap'],
  ['VkBufferCreateInfo-tileMemoryHeap-10762', 'open featureless; memory heap; buffer counts in=heap'],
  ['VkImageCreateInfo-tileMemoryHeap-10766', 'open featureless; memory heap; image scene in=heap'],
])('breaking %s is a problem', async (rule, script) => {
  const { status, problems } = await run(script);
  expect(problems).toContainEqual(expect.objectContaining({ code: 'TILE_RULE', vuid: `VUID-${rule}` }));
  expect(status).toBe(1);
});

const OVERWRITE = `${SET_UP}; ${WRITE}; label Shadows; pass other; end; label; label Bloom`;

test.each([
  ['the end of a submit', `${SET_UP}; ${LOSE}`, /batch/],
  ['the end of a batch', `${SET_UP}; ${WRITE}; begin; bind heap; ${READ}; submit apart`, /batch/],
  [
    'a smaller binding',
    `${SET_UP}; memory small size=12288; ${WRITE}; bind small; pass out; end; bind heap; ${READ}; submit`,
    /bound/,
  ],
  ['an overlap, read by a load', `${OVERWRITE}; pass scene load; end; submit`, /(?=.*Shadows)(?=.*Bloom).*other/],
  ['an overlap, read through a template', `${OVERWRITE}; set scene template; dispatch; submit`, /other/],
  ['an overlap, read through a pushed template', `${OVERWRITE}; set scene push template; dispatch; submit`, /other/],
  [
    'an overlap, read by a secondary',
    `${OVERWRITE}; set scene; pass out secondaries; secondary heap; draw; execute; end; submit`,
    /other/,
  ],
])('contents lost to %s are a problem', async (_, script, cause) => {
  const { problems } = await run(script);
  expect(problems).toEqual([
    {
      code: 'TILE_CONTENTS_LOST',
      vuid: null,
      message: expect.stringMatching(cause),
      count: 1,
      resource: 'scene',
      pass: expect.any(String),
    },
  ]);
  expect(problems[0].message).toContain('scene');
});

test.each([
  ['a lost image that is bound and that no shader reads', `${OVERWRITE}; set other unread=scene; dispatch; submit`],
  [
    'a secondary that inherits the binding',
    `${SET_UP}; ${WRITE}; set scene; pass out secondaries; secondary heap; draw; execute; end; submit`,
  ],
  [
    'pointers that dangle where Vulkan ignores them',
    `${SET_UP}; begin dangling; bind heap; pass scene; end; set scene dangling; pass out; draw dangling; end; submit`,
  ],
])('%s: no problem', async (_, script) => {
  expect(await run(script)).toMatchObject({ status: 0, problems: [], suspicions: [], binds: 1 });
});

test('the report lists what got a place, by a usage of VK_KHR_extended_flags too, and why another got none', async () => {
  const script = `open; memory heap; image scene in=heap at=12288 wide; image msaa samples=4 show; ${WRITE}; submit`;
  expect(await run(script)).toMatchObject({
    status: 0,
    placed: [{ name: 'scene', handle: expect.any(Number), offset: 12_288, size: 294_912 }],
    refused: [{ name: 'msaa', reason: expect.stringMatching('multisampled') }],
  });
});

test('too large an allocation and a mapping fail, as they do on a device', async () => {
  const { stdout } = await execProgram([CLIENT, 'open; memory more size=8355841; memory heap map'], { stdio: 'pipe' });
  expect(stdout).toBe('allocation -2\nmap -5\n');
});
