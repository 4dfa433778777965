// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
// The variables that put the stand-ins behind the real loaders.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const STANDINS = join(ROOT, 'out/dev/standins');

/** The Debian 13 root under scripts/debian13.js, and otherwise empty. */
export const SYSTEM = process.env.TILEKIT_SYSTEM ?? '';

const DRIVERS = `${SYSTEM}/usr/share/vulkan/icd.d`;
const LAYERS = `${SYSTEM}/usr/share/vulkan/explicit_layer.d`;
const lavapipe = (existsSync(DRIVERS) ? readdirSync(DRIVERS) : [])
  .filter((name) => name.startsWith('lvp_'))
  .map((name) => join(DRIVERS, name));

/** What is missing, if anything is. */
export const MISSING_STANDIN = [
  [existsSync(join(STANDINS, 'libstandin_layer.so')), 'the stand-ins are not built'],
  [lavapipe.length > 0, 'lavapipe is not installed'],
  [existsSync(join(LAYERS, 'VkLayer_khronos_validation.json')), 'the validation layer is not installed'],
].find(([present]) => !present)?.[1];

/** Turns on the validation layer's checks of synchronization. */
export const SYNCHRONIZATION = { VK_LAYER_ENABLES: 'VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT' };

/** Lavapipe alone, and no OpenXR runtime. */
export const PLAIN = {
  VK_ICD_FILENAMES: lavapipe.join(':'),
  XR_RUNTIME_JSON: '/nonexistent.json',
  VK_INSTANCE_LAYERS: '',
};

/** The stand-in layer sits above the validation layer, and logs its messages. With `passive` it offers nothing. */
export function standinEnvironment(options = '', { validation = true } = {}) {
  return {
    ...PLAIN,
    TILEKIT_STANDIN: options,
    VK_LAYER_PATH: `${STANDINS}/layers:${LAYERS}`,
    VK_INSTANCE_LAYERS: `VK_LAYER_TILEKIT_standin${validation ? ':VK_LAYER_KHRONOS_validation' : ''}`,
    ...(!options.split(',').includes('passive') && { XR_RUNTIME_JSON: `${STANDINS}/runtime.json` }),
  };
}
