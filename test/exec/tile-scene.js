// Calls of a program that uses tile memory, for the follower alone: no layer and no driver.
import { Follower } from '../../lib/follower/follower.js';
import { TileReport } from '../../lib/tile-memory/tile-report.js';
import { link, Scene } from '../import/scene.js';

export const HEAP_BYTES = 1 << 20;
export const TILE_USAGE = 0x800_0000;
export const IMAGE_BYTES = 1 << 14;

export class TileScene extends Scene {
  constructor({ feature = 1 } = {}) {
    super();
    this.call('vkGetPhysicalDeviceMemoryProperties', {
      physicalDevice: 1,
      pMemoryProperties: {
        memoryTypes: [{ heapIndex: 0 }, { heapIndex: 1 }],
        memoryHeaps: [
          { size: 1 << 30, flags: 1 },
          { size: HEAP_BYTES, flags: 9 },
        ],
      },
    });
    const pNext = link('PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM', { tileMemoryHeap: feature });
    this.call('vkCreateDevice', { physicalDevice: 1, pCreateInfo: { pNext }, pDevice: 2 });
    this.heap = this.allocation('heap');
  }

  allocation(name, allocationSize = HEAP_BYTES, memoryTypeIndex = 1) {
    const memory = this.memory(null, { allocationSize, memoryTypeIndex });
    this.name('DEVICE_MEMORY', memory, name);
    return memory;
  }

  #sized(kind, pInfo, size) {
    const pNext = link('TILE_MEMORY_REQUIREMENTS_QCOM', { size, alignment: 4096 });
    this.call(`vkGet${kind}MemoryRequirements2`, { pInfo, pMemoryRequirements: { pNext } });
  }

  /** The `slot`s lie side by side. */
  tileImage(name, slot, { memory = this.heap, bytes = IMAGE_BYTES, byInfo, ...options } = {}) {
    const made = this.image(name, { usage: 0x14 | TILE_USAGE, ...options });
    this.#sized('Image', { image: made.image }, bytes);
    const bind = { image: made.image, memory, memoryOffset: slot * IMAGE_BYTES };
    this.call(`vkBindImageMemory${byInfo ? 2 : ''}`, byInfo ? { pBindInfos: [bind] } : bind);
    return made;
  }

  tileBuffer(name, slot, { usage = 0x20 | TILE_USAGE, byInfo } = {}) {
    const buffer = this.buffer(name, usage);
    this.#sized('Buffer', { buffer }, IMAGE_BYTES);
    const bind = { buffer, memory: this.heap, memoryOffset: slot * IMAGE_BYTES };
    this.call(`vkBindBufferMemory${byInfo ? 2 : ''}`, byInfo ? { pBindInfos: [bind] } : bind);
    return buffer;
  }

  bindHeap(memory = this.heap) {
    return this.cmd('BindTileMemoryQCOM', { pTileMemoryBindInfo: { memory } });
  }

  /** The stage of a shader that reads the first binding. */
  stage({ binding, addresses = false } = {}) {
    const bindings = binding === null ? [] : [{ set: 0, binding: 0, reads: true, writes: false, ...binding }];
    const bindingUses = [{ entry: 'main', bindings, addresses }];
    return { module: this.create('vkCreateShaderModule', 'pShaderModule', { bindingUses }), pName: 'main' };
  }

  /** A labelled dispatch that reads an image, or one of several. */
  read(label, images, shader) {
    const pipeline = this.handle();
    this.call('vkCreateComputePipelines', { pCreateInfos: [{ stage: this.stage(shader) }], pPipelines: [pipeline] });
    this.cmd('BindPipeline', { pipelineBindPoint: 'VK_PIPELINE_BIND_POINT_COMPUTE', pipeline });
    this.cmd('BeginDebugUtilsLabelEXT', { pLabelInfo: { pLabelName: label } });
    return this.dispatch({ SAMPLED_IMAGE: [images].flat() }).cmd('EndDebugUtilsLabelEXT');
  }

  /** Submits what is recorded, and follows all the calls. */
  report(onNew) {
    const follower = Follower.checking(new TileReport(onNew));
    for (const { name, args } of this.submit().calls)
      follower.handlerFor(name)?.(JSON.parse(JSON.stringify(args, (_, value) => value?.bits ?? value)));
    return follower.report;
  }
}
