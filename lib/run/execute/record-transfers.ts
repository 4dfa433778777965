// Records a frame's copies and clears.
import { TileKitError } from '../../base/tilekit-error.js';
import type { Area, UsedPart, UsedPass } from '../../frame/graph.js';
import { firstMip, imageOf, isBuffer, overlap } from '../../frame/parts.js';
import { GpuBuffer } from '../../gpu/memory/gpu-buffer.js';
import { sameSize } from '../../model/description/tile.js';
import { hostBytes } from './externals.js';
import { slicesOf } from './frame-resources.js';
import type { Recording } from './recording.js';

const DIGEST_BYTES = 256 * 1024;

/** Where the frame does not know which part of an image is written, the left half is. */
function written({ area }: UsedPass, target: UsedPart, keeps: boolean): { part: UsedPart; area: Area | undefined } {
  if (!keeps || area || isBuffer(target) || imageOf(target).format.block) return { part: target, area };
  const { width, height } = imageOf(target);
  return { part: firstMip(target), area: { x: 0, y: 0, width: Math.ceil(width / 2), height } };
}

/** Hashes the source into a buffer and the buffer into the target, which can be done between any two resources. */
function substituteForCopy(
  recording: Recording,
  from: UsedPart,
  to: UsedPart,
  area: Area | undefined,
  keeps: boolean,
): void {
  const { resources, add, pass } = recording;
  const [name, seed] = [pass.name, recording.seedOf(0)];
  const target = resources.get(to);
  // What is compressed cannot be drawn to, so it takes the buffer's bytes as they are.
  const isCompressed = !isBuffer(to) && imageOf(to).format.block !== undefined;
  const digest = resources.spare(isCompressed ? hostBytes(resources.get(slicesOf(to)[0] as UsedPart)) : DIGEST_BYTES);
  add((commands) => commands.dispatch({ name, seed, reads: [resources.get(from)], writes: [digest] }));
  if (isBuffer(to)) {
    add((commands) => commands.dispatch({ name, reads: [digest], writes: [target], keeps: keeps ? [target] : [] }));
    return;
  }
  slicesOf(to).forEach((slice, index) => {
    const image = resources.image(slice);
    const attachment = imageOf(to).format.depth ? { depth: image } : { color: [image] };
    if (isCompressed) add((commands) => commands.copy(digest, image, { name }));
    else add((commands) => commands.render({ name, area, seed: index, reads: [digest], ...attachment }));
  });
}

function copyDirectly(
  { resources, add, pass }: Recording,
  from: UsedPart,
  to: UsedPart,
  area: Area | undefined,
  keeps: boolean,
): boolean {
  // A buffer's bytes need not be depths from 0 to 1 (VUID-vkCmdCopyBufferToImage-pRegions-07931).
  if (overlap(from, to) || (isBuffer(from) && !isBuffer(to) && imageOf(to).format.depth)) return false;
  const [source, target] = [resources.get(from), resources.get(to)];
  const bytes =
    source instanceof GpuBuffer && target instanceof GpuBuffer
      ? Math.min(source.bytes, keeps ? Math.ceil(target.bytes / 8) * 4 : Infinity, target.bytes)
      : undefined;
  // A copy or a resolve of a part takes the same part of a source of the same size.
  const alike = !isBuffer(from) && !isBuffer(to) && pass.copy?.kind !== 'blit' && sameSize(imageOf(from), imageOf(to));
  try {
    add((commands) =>
      commands.copy(source, target, { name: pass.name, area, bytes, sourceArea: alike ? area : undefined }),
    );
    return true;
  } catch (error) {
    if (error instanceof TileKitError && ['INVALID_ARGUMENT', 'UNSUPPORTED'].includes(error.code)) return false;
    throw error;
  }
}

export function recordCopy(recording: Recording, { from, to, keeps }: NonNullable<UsedPass['copy']>): void {
  const { part, area } = written(recording.pass, to, keeps);
  const source = area ? firstMip(from) : from;
  if (copyDirectly(recording, source, part, area, keeps)) return;
  substituteForCopy(recording, source, part, area, keeps);
  recording.note(
    `The copy ${JSON.stringify(recording.pass.name)} cannot be made here as the frame has it, so a built-in shader reads its source and writes its target instead.`,
  );
}

export function recordClear(recording: Recording, { target, value, keeps }: NonNullable<UsedPass['clear']>): void {
  const { resources, add, pass } = recording;
  const { part, area } = written(pass, target, keeps);
  const isStencil = !isBuffer(part) && imageOf(part).format.aspects[0] === 'stencil';
  const [name, resource] = [
    pass.name,
    isStencil ? resources.image(part).part({ aspect: 'stencil' }) : resources.get(part),
  ];
  if (keeps && isBuffer(part)) add((commands) => commands.dispatch({ name, writes: [resource], keeps: [resource] }));
  else add((commands) => commands.clear(resource, { name, value, area }));
}
