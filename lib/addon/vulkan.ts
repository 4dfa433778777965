// The functions of native/vulkan/. They check types and nothing else: every rule is the caller's to keep.

/** A native object. It lives until it is released or collected, and its children with it. */
export interface Native<Kind extends string> {
  readonly kind?: Kind;
}
export type NativeInstance = Native<'VkInstance'>;
export type NativeDevice = Native<'VkDevice'>;

/** An object that a device owns. A later object has a greater number. */
export type Id = number;

export type FeatureName =
  | 'tileProperties'
  | 'tileMemoryHeap'
  | 'multiview'
  | 'dynamicRendering'
  | 'maintenance4'
  | 'maintenance5'
  | 'shaderStorageImageReadWithoutFormat'
  | 'shaderImageGatherExtended'
  | 'shaderFloat64'
  | 'shaderInt64'
  | 'shaderInt16'
  | 'fragmentStoresAndAtomics'
  | 'sampleRateShading'
  | 'shaderStorageImageWriteWithoutFormat';

export interface Limits {
  bufferImageGranularity: number;
  maxColorAttachments: number;
  maxComputeWorkGroupCount: [number, number, number];
  maxComputeWorkGroupInvocations: number;
  maxComputeWorkGroupSize: [number, number, number];
  maxFragmentCombinedOutputResources: number;
  maxFramebufferHeight: number;
  maxFramebufferWidth: number;
  maxMemoryAllocationCount: number;
  maxPerStageDescriptorInputAttachments: number;
  maxPerStageDescriptorSampledImages: number;
  maxPerStageDescriptorSamplers: number;
  maxPerStageDescriptorStorageBuffers: number;
  maxPerStageDescriptorStorageImages: number;
  maxPerStageDescriptorUniformBuffers: number;
  maxPerStageResources: number;
  maxStorageBufferRange: number;
  maxUniformBufferRange: number;
  timestampPeriod: number;
}

export interface Properties {
  apiVersion: number;
  driverVersion: number;
  vendorID: number;
  deviceID: number;
  deviceType: number;
  deviceName: string;
  limits: Limits;
}

export interface Properties2 {
  maxMultiviewViewCount: number;
  maxMemoryAllocationSize: number;
  driverID: number;
  driverName: string;
  driverInfo: string;
  queueSubmitBoundary: boolean;
  tileBufferTransfers: boolean;
}

export interface QueueFamily {
  queueFlags: number;
  queueCount: number;
  timestampValidBits: number;
}

export interface MemoryProperties {
  types: { propertyFlags: number; heapIndex: number }[];
  heaps: { size: number; flags: number }[];
}

export interface ImageLimits {
  width: number;
  height: number;
  maxArrayLayers: number;
  sampleCounts: number;
  maxResourceSize: number;
}

export interface Requirements {
  size: number;
  alignment: number;
  memoryTypeBits: number;
  tileSize: number;
  tileAlignment: number;
}

export interface DeviceInfo {
  physicalDevice: bigint;
  queueFamily: number;
  extensions: string[];
  features: FeatureName[];
  closeTimeoutNs: number;
}

export interface Reference {
  attachment: number;
  layout: number;
}

export interface RenderPassInfo {
  attachments: { format: number; samples: number; loadOp: number; storeOp: number }[];
  subpasses: { input: Reference[]; color: Reference[]; resolve: Reference[]; depth: Reference[]; preserve: number[] }[];
  dependencies: { from: number; to: number; stages: number; access: number; flags: number }[];
  viewMask: number;
  reserve: number | undefined;
}

export interface RenderingAttachment {
  view: Id | undefined;
  layout: number;
  resolveMode: number;
  resolveView: Id | undefined;
  loadOp: number;
  storeOp: number;
}

export interface RenderingInfo {
  width: number;
  height: number;
  viewMask: number;
  color: RenderingAttachment[];
  depth: RenderingAttachment | undefined;
  stencil: RenderingAttachment | undefined;
  reserve: number | undefined;
}

export interface Descriptor {
  type: number;
  view?: Id;
  sampler?: Id;
  buffer?: Id;
}

export interface ImageRegion {
  width: number;
  height: number;
  layers: number;
  aspect: number;
}

export interface Inheritance {
  renderPass?: Id;
  framebuffer?: Id;
  tileMemory?: Id;
}

interface PipelineInfo {
  layout: Id;
  shader: Id;
  entry: string;
}

export interface InstanceFunctions {
  vkEnumerateInstanceVersion(getProcAddr: bigint): number;
  vkCreateInstance(getProcAddr: bigint, apiVersion: number): NativeInstance;
  adoptVulkanInstance(getProcAddr: bigint, instance: bigint): NativeInstance;
  vulkanInstanceHandle(instance: NativeInstance): bigint;
  vkEnumeratePhysicalDevices(instance: NativeInstance): bigint[];
  vkGetPhysicalDeviceProperties(instance: NativeInstance, gpu: bigint): Properties;
  vkGetPhysicalDeviceProperties2(
    instance: NativeInstance,
    gpu: bigint,
    chain: { driver: boolean; tileMemoryHeap: boolean },
  ): Properties2;
  vkGetPhysicalDeviceFeatures2(instance: NativeInstance, gpu: bigint, names: FeatureName[]): boolean[];
  vkEnumerateDeviceExtensionProperties(instance: NativeInstance, gpu: bigint): string[];
  vkGetPhysicalDeviceQueueFamilyProperties(instance: NativeInstance, gpu: bigint): QueueFamily[];
  vkGetPhysicalDeviceMemoryProperties(instance: NativeInstance, gpu: bigint): MemoryProperties;
  vkGetPhysicalDeviceFormatProperties(instance: NativeInstance, gpu: bigint, format: number): number;
  vkGetPhysicalDeviceImageFormatProperties(
    instance: NativeInstance,
    gpu: bigint,
    image: { format: number; usage: number },
  ): ImageLimits | undefined;
  vkCreateDevice(instance: NativeInstance, info: DeviceInfo): NativeDevice;
  adoptVulkanDevice(instance: NativeInstance, device: bigint, closeTimeoutNs: number): NativeDevice;
}

/** Each also takes the device, before the arguments shown. */
export interface DeviceFunctions {
  hasFunction(name: string): boolean;
  handleOf(id?: Id): bigint;
  destroy(ids: Id[]): void;
  drain(): boolean;
  /** Without this, what was made on an adopted device is never destroyed. */
  beginClosing(): void;

  allocationCount(): number;
  vkAllocateMemory(size: number, type: number): Id;
  copyMapped(memory: Id, bytes: Uint8Array, toDevice: boolean): void;
  vkCreateImage(info: {
    width: number;
    height: number;
    layers: number;
    samples: number;
    format: number;
    usage: number;
  }): Id;
  vkCreateImageView(info: { image: Id; array: boolean; format: number; aspect: number }): Id;
  vkCreateBuffer(info: { size: number; usage: number; usageFlags2: boolean }): Id;
  vkGetImageMemoryRequirements2(image: Id, tile: boolean): Requirements;
  vkGetBufferMemoryRequirements2(buffer: Id, tile: boolean): Requirements;
  vkBindImageMemory(image: Id, memory: Id, offset: number): void;
  vkBindBufferMemory(buffer: Id, memory: Id, offset: number): void;

  vkCreateRenderPass(info: RenderPassInfo): Id;
  vkCreateRenderPass2(info: RenderPassInfo): Id;
  vkCreateFramebuffer(info: { renderPass: Id; views: Id[]; width: number; height: number }): Id;

  vkCreateShaderModule(code: Uint8Array): Id;
  vkCreateSampler(linear: boolean): Id;
  vkCreateDescriptorSetLayout(types: number[], stage: number): Id;
  vkCreatePipelineLayout(setLayout: Id, stage: number): Id;
  vkCreateDescriptorPool(types: number[]): Id;
  vkAllocateDescriptorSets(pool: Id, setLayout: Id): Id;
  vkUpdateDescriptorSets(set: Id, descriptors: Descriptor[]): void;
  vkCreateComputePipelines(info: PipelineInfo): Id;
  vkCreateGraphicsPipelines(
    info: PipelineInfo & { vertex: Id; renderPass: Id; samples: number; colors: number; depth: boolean },
  ): Id;

  vkCreateCommandPool(queueFamily: number): Id;
  vkAllocateCommandBuffers(pool: Id, secondary: boolean): Id;
  vkBeginCommandBuffer(commands: Id, inheritance?: Inheritance): void;
  vkEndCommandBuffer(commands: Id): void;
  vkCmdPipelineBarrier(commands: Id, fresh: { image: Id; aspect: number }[]): void;
  vkCmdBeginRenderPass(
    commands: Id,
    info: { renderPass: Id; framebuffer: Id; width: number; height: number; isDepth: boolean[]; secondary: boolean },
  ): void;
  vkCmdEndRenderPass(commands: Id): void;
  vkCmdBindPipeline(
    commands: Id,
    state: { pipeline: Id; layout: Id; set: Id | undefined; stage: number; constant: number },
  ): void;
  vkCmdDraw(commands: Id, width: number, height: number): void;
  vkCmdDispatch(commands: Id, x: number, y: number, z: number): void;
  vkCmdExecuteCommands(commands: Id, secondary: Id): void;
  vkCmdCopyBuffer(commands: Id, from: Id, to: Id, bytes: number): void;
  vkCmdCopyImageToBuffer(commands: Id, image: Id, buffer: Id, region: ImageRegion): void;
  vkCmdCopyBufferToImage(commands: Id, buffer: Id, image: Id, region: ImageRegion): void;
  vkCmdWriteTimestamp(commands: Id, pool: Id, query: number): void;

  vkGetDeviceQueue(family: number, index: number): Id;
  vkCreateFence(): Id;
  vkQueueSubmit(queue: Id, batches: Id[][], fence: Id): void;
  vkWaitForFences(fence: Id): boolean;
  vkCreateQueryPool(): Id;
  vkGetQueryPoolResults(pool: Id): [bigint, bigint];

  /** These two give a function that makes the call, with its arguments and results in `shared`. */
  vkCmdBindTileMemoryQCOM(shared: Uint8Array): () => void;
  vkGetFramebufferTilePropertiesQCOM(shared: Uint8Array): () => void;
  vkGetDynamicRenderingTilePropertiesQCOM(shared: Uint8Array, info: RenderingInfo): void;
}
