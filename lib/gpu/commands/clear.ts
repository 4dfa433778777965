// `clear`.
import { invalid } from '../../base/tilekit-error.js';
import { integer, optional, record, text } from '../../base/validate.js';
import { copyBytes, parseClearValue } from '../../model/description/draw-state.js';
import type { Format } from '../../model/description/formats.js';
import { sameSize } from '../../model/description/tile.js';
import { elementCount } from '../../spirv/operand.js';
import type { Device } from '../device/device.js';
import { GpuResource } from '../memory/gpu-resource.js';
import { areaOf, eachLayer, eachMip, type ImagePart, isImage, type Part, rangeOf } from '../memory/parts.js';
import { hasUsage } from '../memory/resource-records.js';
import { parseRegion } from './operands.js';
import type { Command, Operation, Region, Transfer } from './recorded-commands.js';
import {
  asksForTransfers,
  attachmentUsage,
  clearWithoutTransfer,
  isWritableByShader,
  takesManyPasses,
  writeWordsByShader,
} from './shader-transfer.js';

/** A `VkClearValue`. Of a depth or stencil format, the first channel is the depth and the second the stencil. */
export function clearBytes({ numeric, depth }: Format, channels: number[]): Uint8Array {
  if (!depth) return copyBytes({ float: Float32Array, sint: Int32Array, uint: Uint32Array }[numeric].from(channels));
  const words = Uint32Array.of(0, channels[1] as number, 0, 0);
  new Float32Array(words.buffer)[0] = channels[0] as number;
  return copyBytes(words);
}

/** A buffer takes the first word of `value`. */
export function clearByTransfer(part: Part, value: Uint8Array): Transfer {
  const record: Transfer['record'] = isImage(part)
    ? (vk, commands) =>
        vk[part.spec.format.depth ? 'vkCmdClearDepthStencilImage' : 'vkCmdClearColorImage'](
          commands,
          rangeOf(part),
          value,
        )
    : (vk, commands) => vk.vkCmdFillBuffer(commands, part.resource.id, new Uint32Array(value.buffer)[0] as number);
  return { kind: 'transfer', record };
}

/** Undefined where its usage gives no way. */
export function clearImage(
  device: Device,
  part: ImagePart,
  area: Region['area'],
  value: Uint8Array,
): Operation[] | undefined {
  const { spec, resource } = part;
  const canTransfer = hasUsage(resource, 'transfer') && sameSize(area ?? spec, spec);
  const byShader = isWritableByShader(part);
  if (canTransfer && (asksForTransfers(part) || !byShader || takesManyPasses(part)))
    return [clearByTransfer(part, value)];
  if (!byShader) return undefined;
  return eachMip(part)
    .flatMap(eachLayer)
    .map((layer) => clearWithoutTransfer(device, { part: layer, area: area ?? areaOf(layer) }, value));
}

function operationsFor(device: Device, { part, area }: Region, value: unknown): Operation[] {
  if (!isImage(part)) {
    const word = copyBytes(Uint32Array.of(integer(value ?? 0, 'value', 0, 2 ** 32 - 1)));
    const canTransfer = hasUsage(part.resource, 'transfer');
    return [
      canTransfer ? clearByTransfer(part, word) : writeWordsByShader(device, word, part, elementCount(part.spec)),
    ];
  }
  const { format } = part.spec;
  if (format.block)
    throw invalid(`${part.label} is compressed, so it cannot be cleared. Write or copy blocks into it.`);
  const operations = clearImage(device, part, area, clearBytes(format, parseClearValue(value, format, 'value')));
  if (operations) return operations;
  throw invalid(
    `${part.label} needs the usage "${attachmentUsage(part)}" or "storage" to be cleared ${area ? 'in part' : 'in tile memory'}.`,
  );
}

export function parseClear(target: unknown, options: unknown, device: Device): Command {
  const given = record(options, 'The clear', ['name', 'value', 'area']);
  const region = parseRegion(GpuResource.partOf(target, device, 'The target'), given.area, 'area');
  return {
    kind: 'clear',
    name: optional(given.name, 'name', text),
    operations: operationsFor(device, region, given.value),
    parts: [region.part],
    writes: [{ ...region, certain: true }],
  };
}
