// `copy`.

import { roundUp } from '../../base/numbers.js';
import { invalid } from '../../base/tilekit-error.js';
import { integer, oneOf, optional, record, text } from '../../base/validate.js';
import { FILTERS } from '../../model/description/draw-state.js';
import type { Device } from '../device/device.js';
import { GpuResource } from '../memory/gpu-resource.js';
import { packedRegion } from '../memory/host-transfer.js';
import { areaOf, firstAspectOf, type ImagePart, isImage, overlaps, type Part } from '../memory/parts.js';
import { hasUsage } from '../memory/resource-records.js';
import { checkBlocks, copyImage } from './image-copy.js';
import { parseRegion } from './operands.js';
import type { Command, Operation, Region } from './recorded-commands.js';
import { writeWordsByShader } from './shader-transfer.js';

/** What is read and written, and how. */
type Copy = [from: Region, to: Region, operations: Operation[]];

const lengthOf = (buffer: Part): number => areaOf(buffer).width;
const firstBytes = (part: Part, width: number): Region => ({ part, area: { ...areaOf(part), width } });

function copyBuffer(device: Device, from: Part, to: Part, given: unknown): Copy {
  const [held, room] = [lengthOf(from), lengthOf(to)];
  if (given === undefined && held !== room)
    throw invalid(
      `Cannot copy ${from.label} to ${to.label}. They hold ${held} and ${room} bytes, so say how many to copy with bytes.`,
    );
  const bytes = integer(given ?? held, 'bytes', 1, Math.min(held, room));
  // Shaders address whole words, so the padding of the target's last is written with it.
  const padded = bytes === room ? roundUp(bytes, 4) : bytes;
  const canTransfer = hasUsage(from.resource, 'transfer') && hasUsage(to.resource, 'transfer');
  if (!canTransfer && padded % 4 !== 0)
    throw invalid(`bytes must be a multiple of 4 for a buffer in tile memory, not ${bytes}.`);
  const operation: Operation = canTransfer
    ? {
        kind: 'transfer',
        record: (vk, commands) => vk.vkCmdCopyBuffer(commands, from.resource.id, to.resource.id, padded),
      }
    : writeWordsByShader(device, from, to, padded / 4);
  return [firstBytes(from, bytes), firstBytes(to, bytes), [operation]];
}

/** The buffer holds the image's area from its start, laid out as `read()` gives it. */
function copyPacked(image: Region, buffer: Part, toImage: boolean): Copy {
  const part = image.part as ImagePart;
  const tiled = [part, buffer].find(({ resource }) => !hasUsage(resource, 'transfer'));
  if (tiled)
    throw invalid(
      `${tiled.label} is in tile memory, and a copy between a buffer and an image takes transfers. Copy by way of an ordinary ${tiled.spec.kind}.`,
    );
  if (part.spec.mips > 1)
    throw invalid(
      `A buffer is copied to or from one mip, and ${part.label} has ${part.spec.mips}. Choose one with part().`,
    );
  const region = packedRegion(part, image.area);
  checkBlocks({ part, area: region.area });
  if (region.bytes > lengthOf(buffer))
    throw invalid(
      `The copy takes ${region.bytes} bytes of ${part.label}, and ${buffer.label} holds ${lengthOf(buffer)}.`,
    );
  const call = toImage ? 'vkCmdCopyBufferToImage' : 'vkCmdCopyImageToBuffer';
  const operations: Operation[] = [
    { kind: 'transfer', record: (vk, commands) => vk[call](commands, region, buffer.resource.id, 0) },
  ];
  const packed = firstBytes(buffer, region.bytes);
  return toImage ? [packed, { ...image, part: firstAspectOf(part) }, operations] : [image, packed, operations];
}

function planCopy(device: Device, from: Region, to: Region, given: Record<string, unknown>): Copy {
  const [fromImage, toImage] = [isImage(from.part), isImage(to.part)];
  const filter = optional(given.filter, 'filter', (value, what) => oneOf(value, what, FILTERS));
  if (!fromImage && !toImage) return copyBuffer(device, from.part, to.part, given.bytes);
  if (given.bytes !== undefined)
    throw invalid('bytes is for a copy between buffers. Choose part of an image with area or sourceArea.');
  if (fromImage && toImage) return [from, to, copyImage(device, from, to, filter)];
  return toImage ? copyPacked(to, from.part, true) : copyPacked(from, to.part, false);
}

export function parseCopy(source: unknown, target: unknown, options: unknown, device: Device): Command {
  const given = record(options, 'The copy', ['name', 'area', 'sourceArea', 'filter', 'bytes']);
  const from = parseRegion(GpuResource.partOf(source, device, 'The source'), given.sourceArea, 'sourceArea');
  const to = parseRegion(GpuResource.partOf(target, device, 'The target'), given.area, 'area');
  if (overlaps(from.part, to.part)) throw invalid(`${from.part.label} cannot be copied to itself.`);
  const [read, written, operations] = planCopy(device, from, to, given);
  return {
    kind: 'copy',
    name: optional(given.name, 'name', text),
    operations,
    parts: [from.part, to.part],
    // A stencil is carried along, whatever it holds.
    reads: [{ ...read, part: firstAspectOf(read.part) }],
    writes: [{ ...written, certain: true }],
  };
}
