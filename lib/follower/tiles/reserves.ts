// The tiles that a query gives hold only if its reserve is the size of the allocation that is bound when the pass runs.
import type { Subject } from '../../tile-memory/subjects.js';
import { tileReserveOf } from '../calls/render-passes.js';
import { type Fields, struct, structs, whole } from '../state/fields.js';
import type { Handlers, Objects } from '../state/objects.js';

/** What a query and the pass that it was about have in common: an object, and for a view, the views beside it. */
export type Target = [owner: object | undefined, others: string];

/** A program that sweeps sizes asks without end. */
const MAX_REMEMBERED = 64;

export function checkReserveSize(info: Fields, device: unknown, { devices, tiles }: Objects): void {
  const reserve = tileReserveOf(info);
  const { heapBytes } = reserve ? devices.get(device).physical : {};
  if (reserve && heapBytes && reserve > heapBytes)
    tiles.report.add({ kind: 'reserve-too-large', reserve, heap: heapBytes });
}

/** From a `VkRenderingInfo`. */
export function renderingTarget(info: Fields, { views }: Objects): Target {
  const attachments = [
    ...structs(info.pColorAttachments),
    struct(info.pDepthAttachment),
    struct(info.pStencilAttachment),
  ];
  const handles = attachments.map(({ imageView }) => whole(imageView));
  return [views.get(handles.find((handle) => handle > 0)), handles.join()];
}

function noteQuery([owner, others]: Target, reserve: number | undefined, { tiles }: Objects): void {
  tiles.report.queries++;
  if (!owner) return;
  const known = (tiles.queried.get(owner) ?? []).filter(
    (query) => query.others !== others || query.reserve !== reserve,
  );
  tiles.queried.set(owner, [...known.slice(1 - MAX_REMEMBERED), { others, reserve }]);
}

/** A program that gave no reserve may only have wanted a rough size, as Qualcomm's own sample does. */
export function checkQueries([owner, others]: Target, bound: number, pass: () => Subject, { tiles }: Objects): void {
  const queries = (owner && tiles.queried.get(owner))?.filter((query) => query.others === others) ?? [];
  if (queries.length === 0 || queries.some(({ reserve = 0 }) => reserve === bound)) return;
  const stated = queries.filter(({ reserve }) => reserve !== undefined).at(-1)?.reserve;
  const doubt = stated === undefined ? 'no-reserve' : undefined;
  tiles.report.add({ kind: 'reserve-mismatch', command: pass(), reserve: stated ?? 0, bound, doubt });
}

export const QUERY_CALLS: Handlers = {
  vkGetFramebufferTileProperties({ framebuffer: handle }, objects) {
    const framebuffer = objects.framebuffers.get(handle);
    noteQuery([framebuffer, ''], framebuffer && objects.tiles.framebufferReserves.get(framebuffer), objects);
  },
  vkGetDynamicRenderingTileProperties({ device, pRenderingInfo }, objects) {
    const info = struct(pRenderingInfo);
    checkReserveSize(info, device, objects);
    noteQuery(renderingTarget(info, objects), tileReserveOf(info), objects);
  },
};
