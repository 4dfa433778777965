import { addon } from '../addon/load.js';
import { openLoader, quieten } from '../addon/loaders.js';
import type { AndroidHost, GraphicsBinding, NativeXrInstance, NativeXrSession } from '../addon/openxr.js';
import { TileKitError } from '../base/tilekit-error.js';
import { ownApp } from './own-app.js';

export const TILE_HINT = 'XR_META_tile_properties_hint';
export const RECOMMENDED_RESOLUTION = 'XR_META_recommended_layer_resolution';
const VULKAN_ENABLE_2 = 'XR_KHR_vulkan_enable2';
const ANDROID_INSTANCE = 'XR_KHR_android_create_instance';

/** An OpenXR session, owned or adopted. */
export interface Session {
  instance: NativeXrInstance;
  native: NativeXrSession;
  /** The extensions that its instance has enabled. */
  extensions: string[];
  adopted: boolean;
}

/** An OpenXR instance of our own, with a headset, that has no session yet. */
export interface Runtime {
  instance: NativeXrInstance;
  system: bigint;
  extensions: string[];
}

const PLAIN_CAUSES: Record<string, string> = {
  XR_ERROR_RUNTIME_UNAVAILABLE: 'No OpenXR runtime is installed or active.',
  XR_ERROR_FORM_FACTOR_UNAVAILABLE: 'The OpenXR runtime has no headset connected.',
  XR_ERROR_EXTENSION_NOT_PRESENT: `The OpenXR runtime does not offer ${VULKAN_ENABLE_2}, or on Android ${ANDROID_INSTANCE}.`,
  XR_ERROR_LIMIT_REACHED: 'OpenXR allows one instance in a process, and one is open already.',
};

/** Why a session could not be had. */
export function explainXrFailure({ result, message }: TileKitError): string {
  const remedy =
    result === 'XR_ERROR_RUNTIME_FAILURE'
      ? ' If the runtime has a service, as Monado has, check that it is running.'
      : '';
  return PLAIN_CAUSES[result ?? ''] ?? `No OpenXR session could be opened. ${message}${remedy}`;
}

let initializedWith = '';

/** Khronos's loader refuses a second call while an instance lives, and its error would hide the true cause. */
function initializeLoader(loader: bigint, android: AndroidHost): void {
  const key = `${loader} ${android.vm} ${android.activity}`;
  if (key !== initializedWith) addon().xrInitializeLoaderKHR(loader, android);
  initializedWith = key;
}

export function openRuntime(given: AndroidHost | undefined): Runtime {
  const android = ownApp()?.host ?? given;
  if (!android && (process.env.TILEKIT_UNDER_ADB || process.platform === 'android')) {
    throw new TileKitError(
      'OPENXR_ERROR',
      "On Android OpenXR needs an app's Java VM and Activity, which a process under adb or Termux does not have. With --xr, tilekit runs inside a small app of its own.",
    );
  }
  const native = addon();
  quieten('OpenXR');
  const loader = openLoader('OpenXR');
  if (android) initializeLoader(loader, android);
  const listed = native.xrEnumerateInstanceExtensionProperties(loader);
  const needed = [VULKAN_ENABLE_2, ...(android ? [ANDROID_INSTANCE] : [])];
  // One that is lacking is left to fail in xrCreateInstance, since only that makes the loader unload the runtime.
  const extensions = [...needed, ...[TILE_HINT, RECOMMENDED_RESOLUTION].filter((name) => listed.includes(name))];
  const instance = native.xrCreateInstance(loader, extensions, android);
  try {
    return { instance, system: native.xrGetSystem(instance), extensions };
  } catch (error) {
    native.release(instance);
    throw error;
  }
}

export function createSession({ instance, system, extensions }: Runtime, binding: GraphicsBinding): Session {
  return { instance, native: addon().xrCreateSession(instance, system, binding), extensions, adopted: false };
}
