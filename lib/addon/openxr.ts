// The functions of native/openxr/.
import type { DeviceInfo, Native, NativeDevice, NativeInstance } from './vulkan.js';

export type NativeXrInstance = Native<'XrInstance'>;
export type NativeXrSession = Native<'XrSession'>;

/** What Android's OpenXR loader needs of the app that embeds Node. */
export interface AndroidHost {
  /** The `JavaVM*`. */
  vm: bigint;
  /** A global reference to the Activity. */
  activity: bigint;
}

export interface GraphicsBinding {
  instance: NativeInstance;
  physicalDevice: bigint;
  device: NativeDevice;
  queueFamily: number;
}

interface HintedTile {
  tileSize: { width: number; height: number; depth: number };
  apronSize: { width: number; height: number };
  origin: { x: number; y: number };
}

export interface LayerQuestion {
  width: number;
  height: number;
  views: number;
  displayTime: bigint;
  layer: bigint | undefined;
}

export interface XrFunctions {
  xrInitializeLoaderKHR(getProcAddr: bigint, android: AndroidHost): void;
  xrEnumerateInstanceExtensionProperties(getProcAddr: bigint): string[];
  xrCreateInstance(getProcAddr: bigint, extensions: string[], android: AndroidHost | undefined): NativeXrInstance;
  adoptXrInstance(getProcAddr: bigint, instance: bigint): NativeXrInstance;
  xrInstanceHandle(instance: NativeXrInstance): bigint;
  hasXrFunction(instance: NativeXrInstance, name: string): boolean;
  xrGetInstanceProperties(instance: NativeXrInstance): string;
  xrGetSystem(instance: NativeXrInstance): bigint;
  xrGetVulkanGraphicsRequirements2KHR(instance: NativeXrInstance, system: bigint): { min: number; max: number };
  xrCreateVulkanInstanceKHR(
    instance: NativeXrInstance,
    system: bigint,
    getProcAddr: bigint,
    apiVersion: number,
  ): NativeInstance;
  xrGetVulkanGraphicsDevice2KHR(instance: NativeXrInstance, system: bigint, vulkan: NativeInstance): bigint;
  xrCreateVulkanDeviceKHR(
    instance: NativeXrInstance,
    system: bigint,
    vulkan: NativeInstance,
    info: DeviceInfo,
  ): NativeDevice;
  xrCreateSession(instance: NativeXrInstance, system: bigint, binding: GraphicsBinding): NativeXrSession;
  adoptXrSession(instance: NativeXrInstance, session: bigint): NativeXrSession;
  xrSessionHandle(session: NativeXrSession): bigint;
  xrSetTilePropertiesHintMETA(session: NativeXrSession, tiles: HintedTile[]): number;
  xrGetRecommendedLayerResolutionMETA(
    session: NativeXrSession,
    question: LayerQuestion,
  ): { width: number; height: number; isValid: boolean };
}
