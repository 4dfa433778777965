// A caller's shader, checked against the device; and tilekit's own, ready to be written.
import { createHash } from 'node:crypto';
import { memo } from '../../base/memo.js';
import { invalid, TileKitError } from '../../base/tilekit-error.js';
import { show } from '../../base/validate.js';
import { copyBytes } from '../../model/description/draw-state.js';
import type { Stage } from '../../spirv/enums.js';
import { type Reflection, reflect } from '../../spirv/reflect.js';
import type { Device } from '../device/device.js';
import { apiVersion, STAGE } from '../device/vulkan-values.js';
import { exceeded } from '../memory/create-and-bind.js';
import type { Code } from './recorded-commands.js';

export interface Shader extends Reflection, Code {
  /** How messages name it. */
  label: string;
}

const CACHED_REFLECTIONS = 64;
const reflections = memo<Reflection>(CACHED_REFLECTIONS);

const unsupported = (message: string): TileKitError => new TileKitError('UNSUPPORTED', message);

function checkSupport(device: Device, { label, stage, version, features, extensions, subgroups }: Shader): void {
  const { usableVersion, subgroupSupportedStages, subgroupSupportedOperations } = device.adapter;
  const enabled = (extension: string): boolean => device.enabled.extensions.includes(extension);
  const newest =
    usableVersion >= apiVersion(3) ? 6 : usableVersion >= apiVersion(2) ? 5 : enabled('VK_KHR_spirv_1_4') ? 4 : 3;
  if (version > newest) throw unsupported(`${label} is SPIR-V 1.${version}, and this device takes up to 1.${newest}.`);
  for (const feature of features) device.require(feature, label);
  for (const { name, vulkan } of extensions) {
    if (usableVersion < apiVersion(vulkan) && !enabled(name.replace(/^SPV_([A-Z]+)_/, 'VK_$1_shader_')))
      throw unsupported(`${label} uses ${name}, which needs Vulkan 1.${vulkan} here.`);
  }
  for (const { name, flag } of subgroups) {
    if (!(subgroupSupportedOperations & flag && subgroupSupportedStages & STAGE[stage]))
      throw unsupported(`${label} uses the capability ${name}, which this device lacks in a ${stage} shader.`);
  }
}

function checkLimits(device: Device, { stage, localSize, sharedBytes, inputs, outputs }: Shader): void {
  const { limits } = device.adapter;
  const { maxComputeWorkGroupSize: longest, maxComputeWorkGroupInvocations: most } = limits;
  const [x, y, z] = localSize;
  if (x > longest[0] || y > longest[1] || z > longest[2] || x * y * z > most)
    throw exceeded(device, `A workgroup of ${x}×${y}×${z}`, `${longest.join('×')} and ${most} in all`);
  if (sharedBytes > limits.maxComputeSharedMemorySize)
    throw exceeded(device, `Shared memory of ${sharedBytes} bytes`, limits.maxComputeSharedMemorySize);
  const mostOutputs = stage === 'vertex' ? limits.maxVertexOutputComponents : 4 * limits.maxFragmentOutputAttachments;
  for (const [{ components }, limit] of [
    [inputs, limits.maxFragmentInputComponents],
    [outputs, mostOutputs],
  ] as const) {
    const beyond = [...components.keys()].find((slot) => slot >= limit);
    if (beyond !== undefined)
      throw exceeded(device, `Location ${beyond >>> 2} of a ${stage} shader`, `${limit / 4} locations`);
  }
}

export function parseShader(value: unknown, device: Device, stage: Stage): Shader | undefined {
  if (value === undefined) return undefined;
  const [option, label] = stage === 'vertex' ? ['vertexShader', 'The vertex shader'] : ['shader', 'The shader'];
  if (!ArrayBuffer.isView(value)) throw invalid(`${option} must be the bytes of a SPIR-V file, not ${show(value)}.`);
  const code = copyBytes(value);
  const key = `${stage} ${createHash('sha256').update(code).digest('hex')}`;
  const shader = { ...reflections(key, () => reflect(code, stage, label)), label, key, bytes: () => code };
  checkSupport(device, shader);
  checkLimits(device, shader);
  return shader;
}

/** The shader that `write` gives for `parameters`. It is written only if no pipeline for it is at hand. */
export function generated<T extends unknown[]>(
  stage: Stage,
  write: (...parameters: T) => Uint8Array,
  ...parameters: T
): Code {
  const brief = (key: string, value: { name: string }): unknown =>
    key === 'usage' ? undefined : (value?.name ?? value);
  return {
    stage,
    entry: 'main',
    key: `${stage} ${JSON.stringify(parameters, brief)}`,
    bytes: () => write(...parameters),
  };
}
