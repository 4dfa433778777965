// How many pixels Turnip's GMEM holds for one pass. test/turnip/ holds the rule to the real driver.
import { roundDown, sum } from '../../../base/numbers.js';
import { type Attachment, drawnIn, type Pass, usedIn } from '../../description/pass.js';
import type { Size } from '../../description/tile.js';

/** A share of GMEM, with the subpasses during which it is taken. */
interface Slot {
  /** Bytes a pixel, over all samples. */
  bytes: number;
  first: number;
  last: number;
}

/** GMEM is handed out in blocks of this many bytes for each pixel of the smallest tile. */
const BLOCK_DEPTH = 8;
/** The rows of an attachment that a shader may read are a multiple of this many bytes long. */
const ROW_ALIGNMENT = 64;
/** Each view of an attachment starts at a multiple of this many bytes. */
const VIEW_ALIGNMENT = 4096;
/** The budget of a pass that draws to no attachment. */
const PIXELS_WITHOUT_SLOTS = 1024 * 1024;

/** One slot for each plane of each attachment that is drawn to. Inputs and resolve targets stay in main memory. */
function planesOf({ attachments, subpasses, dynamic }: Pass): Slot[] {
  const uses = subpasses.map(usedIn);
  const drawn = [...new Set(subpasses.flatMap(drawnIn))];
  // Dynamic rendering has no list of attachments, so they come in the order of their use.
  if (!dynamic) drawn.sort((a, b) => a - b);
  return drawn.flatMap((position) => {
    const { format, samples } = attachments[position] as Attachment;
    const used = uses.map((positions) => positions.includes(position));
    return format.planes.map((plane) => ({
      bytes: plane * samples,
      first: used.indexOf(true),
      last: used.lastIndexOf(true),
    }));
  });
}

/** The bytes a pixel of each slot, once every plane has moved into the smallest earlier one that is idle and holds it. */
export function slotBytes(pass: Pass): number[] {
  const slots: Slot[] = [];
  for (const plane of planesOf(pass)) {
    const [host] = slots
      .filter(({ bytes, first, last }) => bytes >= plane.bytes && (last < plane.first || first > plane.last))
      .sort((a, b) => a.bytes - b.bytes);
    if (!host) slots.push(plane);
    else [host.first, host.last] = [Math.min(host.first, plane.first), Math.max(host.last, plane.last)];
  }
  return slots.map(({ bytes }) => bytes);
}

/** The smallest tile of this pass, of which every other is a multiple. */
export function tileStep(pass: Pass, slots: number[], alignment: Size): Size {
  const hasBytePlane = planesOf(pass).some(({ bytes }) => bytes === 1);
  const width = hasBytePlane && alignment.width % ROW_ALIGNMENT !== 0 ? 2 * alignment.width : alignment.width;
  const leanest = slots.length > 0 ? Math.min(...slots) : 1;
  let { height } = alignment;
  while (pass.views > 1 && (width * height * leanest) % VIEW_ALIGNMENT !== 0) height *= 2;
  return { width, height };
}

/**
 * The pixels, over all views, that fit in `gmem` bytes; 0 where the slots do not fit at all. Each slot in turn takes
 * its share of the blocks that are left, rounded down to a number that holds whole steps, so their order matters.
 */
export function pixelBudget(slots: number[], gmem: number, alignment: Size, stepWidth: number): number {
  if (slots.length === 0) return PIXELS_WITHOUT_SLOTS;
  const block = BLOCK_DEPTH * alignment.width * alignment.height;
  let [blocksLeft, bytesLeft, pixels] = [Math.floor(gmem / block), sum(slots), Infinity];
  for (const bytes of slots) {
    const least = Math.ceil((bytes * stepWidth) / (BLOCK_DEPTH * alignment.width));
    const blocks = Math.max(least, roundDown((blocksLeft * bytes) / bytesLeft, least));
    if (blocks > blocksLeft) return 0;
    pixels = Math.min(pixels, Math.floor((blocks * block) / bytes));
    blocksLeft -= blocks;
    bytesLeft -= bytes;
  }
  return pixels;
}
