// One description of a render pass, for the driver's query, the model, `render` and frames.
import type { Aspect, Format, FormatName } from './formats.js';
import type { AreaDescription, Point, Size, Sized } from './tile.js';

export const LOAD_OPS = ['load', 'clear', 'dontCare'] as const;
export const FRAME_LOAD_OPS = [...LOAD_OPS, 'none'] as const;
export const STORE_OPS = ['store', 'dontCare', 'none'] as const;

export type LoadOp = (typeof LOAD_OPS)[number];
/** A frame, like the calls that it is made from, may also have `LOAD_OP_NONE`. */
export type FrameLoadOp = (typeof FRAME_LOAD_OPS)[number];
/** `none` is for an attachment that is only tested or read, and so is left as it was. */
export type StoreOp = (typeof STORE_OPS)[number];

export interface AttachmentDescription {
  format: FormatName;
  /** Default 1. */
  samples?: number;
  /** Default: `clear`; `load` for one that is read before it is drawn to; `dontCare` for a resolve target. */
  load?: LoadOp;
  /** Default `store`. */
  store?: StoreOp;
  /** For a format with stencil. Default: as `load`. */
  stencilLoad?: LoadOp;
  /** For a format with stencil. Default: as `store`. */
  stencilStore?: StoreOp;
}

/** One subpass. Numbers are positions in the pass's `attachments`, or in its `color` where it has that instead. */
export interface SubpassDescription {
  color?: readonly number[];
  /** Attachments read as input attachments. */
  input?: readonly number[];
  /** With `attachments`, a position. Otherwise whether it uses the pass's `depth`, as by default it does. */
  depth?: boolean | number;
  /** With `attachments`: a target for each of the first so many of `color`, or null for one that is not resolved. */
  resolve?: readonly (number | null)[];
  /** With `attachments`: the target of a depth resolve. */
  depthResolve?: number;
}

/** Give `color` and `depth` for a pass whose attachments are alike, or `attachments` and `subpasses` for any other. */
export interface PassDescription extends Size {
  color?: readonly FormatName[];
  depth?: FormatName;
  samples?: number;
  /** `true` resolves every colour attachment; a list of their formats resolves the first so many. */
  resolve?: boolean | readonly FormatName[];
  /**
   * The depth, and every colour attachment that is resolved, are not stored. Default: only in a foveated pass that
   * resolves, since storing its samples can cost a pass its density map.
   */
  discard?: boolean;
  /** In place of the five keys above: each attachment with its own samples and ops. */
  attachments?: readonly AttachmentDescription[];
  /** What each subpass uses. Without `attachments` it may be a count of subpasses that each use everything. */
  subpasses?: number | readonly SubpassDescription[];
  /** Multiview views. */
  views?: number;
  /** The render area. Default: all of the attachments. */
  area?: Point & Size;
  /** Bytes of tile memory bound while the pass runs, chained as `VkTileMemorySizeInfoQCOM`. */
  reserve?: number;
  /** Ask through `vkGetDynamicRenderingTilePropertiesQCOM`. */
  dynamic?: boolean;
  /** It has a fragment density map. */
  foveated?: boolean;
}

/** As a caller may give it: `size` and `area` may also be arrays, as in a frame file. */
export type PassInput = Sized<Omit<PassDescription, 'area'> & { area?: AreaDescription }>;

/** `load` and `store` are those of a format's first aspect, which in S8_UINT is the stencil. */
export interface Ops {
  load: FrameLoadOp;
  store: StoreOp;
  /** Present only for a stencil that lies beside a depth, and only where it differs from `load`. */
  stencilLoad?: FrameLoadOp;
  /** Likewise, where it differs from `store`. */
  stencilStore?: StoreOp;
}

export interface Attachment extends Ops {
  format: Format;
  samples: number;
}

export interface AspectOps {
  aspect: Aspect;
  load: FrameLoadOp;
  store: StoreOp;
}

/** Numbers are positions in the pass's attachments. */
export interface Subpass {
  color: number[];
  input: number[];
  depth: number | undefined;
  /** Empty, or one entry for each of `color`. */
  resolve: (number | undefined)[];
  depthResolve: number | undefined;
}

/** A description that has been checked, with every default filled in. */
export interface Pass extends Size {
  attachments: Attachment[];
  subpasses: Subpass[];
  views: number;
  area: Point & Size;
  reserve: number;
  dynamic: boolean;
  foveated: boolean;
}

export const MAX_COLOR_ATTACHMENTS = 8;
export const MAX_ATTACHMENTS = 64;
/** The width of a view mask. */
export const MAX_VIEWS = 32;
export const MAX_SUBPASSES = 64;
export const SAMPLE_COUNTS: readonly number[] = [1, 2, 4, 8, 16, 32, 64];

/** Brings ops to their one form. Like Vulkan, it ignores the stencil's ops in a format that has none. */
export function settleOps(format: Format, { load, store, stencilLoad = load, stencilStore = store }: Ops): Ops {
  if (!format.stencil) return { load, store };
  if (format.aspects.length === 1) return { load: stencilLoad, store: stencilStore };
  return { load, store, ...(stencilLoad !== load && { stencilLoad }), ...(stencilStore !== store && { stencilStore }) };
}

/** The ops of each aspect, in the order of the format's `aspects`. */
export function aspectOps({ format, load, store, stencilLoad = load, stencilStore = store }: Attachment): AspectOps[] {
  return format.aspects.map((aspect) =>
    aspect === 'stencil' ? { aspect, load: stencilLoad, store: stencilStore } : { aspect, load, store },
  );
}

/** Neither `NONE` nor `DONT_CARE` loads anything, and every driver has the second. */
export function coreLoadOp(load: FrameLoadOp): LoadOp {
  return load === 'none' ? 'dontCare' : load;
}

/** Depth and stencil move together if either does. */
export function isLoaded({ load, stencilLoad }: Ops): boolean {
  return load === 'load' || stencilLoad === 'load';
}

export function isStored({ store, stencilStore }: Ops): boolean {
  return store === 'store' || stencilStore === 'store';
}

/** The colour attachments, and then the depth. */
export function drawnIn({ color, depth }: Subpass): number[] {
  return depth === undefined ? color : [...color, depth];
}

export function resolveTargetsIn({ resolve, depthResolve }: Subpass): number[] {
  return [...resolve, depthResolve].filter((target) => target !== undefined);
}

export function resolvesAny({ subpasses }: Pick<Pass, 'subpasses'>): boolean {
  return subpasses.some((subpass) => resolveTargetsIn(subpass).length > 0);
}

/** Each once: what is drawn, then the inputs, then the resolve targets. */
export function usedIn({ color, depth, input, resolve, depthResolve }: Subpass): number[] {
  const used: number[] = [];
  for (const position of [...color, depth, ...input, ...resolve, depthResolve])
    if (position !== undefined && !used.includes(position)) used.push(position);
  return used;
}

/** Whether one of the subpasses draws to the attachment or reads it as an input. */
export function isDrawnOrRead(subpasses: Subpass[], position: number): boolean {
  // Each prediction of a tile comes through here, so the commonest cases are tried before any search.
  for (let at = 0; at < subpasses.length; at++) {
    const { color, input, depth } = subpasses[at] as Subpass;
    if (depth === position || color[0] === position || color.includes(position) || input.includes(position))
      return true;
  }
  return false;
}

/** Whether the attachment does nothing but receive a resolve. */
export function isOnlyResolveTarget({ subpasses }: Pick<Pass, 'subpasses'>, position: number): boolean {
  return (
    !isDrawnOrRead(subpasses, position) && subpasses.some((subpass) => resolveTargetsIn(subpass).includes(position))
  );
}

/** The most samples of any attachment. */
export function samplesOf({ attachments }: Pick<Pass, 'attachments'>): number {
  return attachments.reduce((most, { samples }) => Math.max(most, samples), 1);
}

/** Equal for two passes exactly when a driver would be asked the same question. A framebuffer has no render area. */
export function passKey({ width, height, attachments, subpasses, views, area, ...rest }: Pass): string {
  let key = `${width} ${height} ${views} ${rest.reserve} ${rest.foveated}`;
  if (rest.dynamic) key += ` ${area.x} ${area.y} ${area.width} ${area.height}`;
  for (const { format, samples, load, store, stencilLoad, stencilStore } of attachments) {
    key += `|${format.value} ${samples} ${load} ${store}`;
    if (stencilLoad || stencilStore) key += ` ${stencilLoad} ${stencilStore}`;
  }
  for (const { color, input, depth, resolve, depthResolve } of subpasses)
    key += `;${color}/${input}/${depth}/${resolve}/${depthResolve}`;
  return key;
}

/** The description, in its general form, that parses to `pass`. It holds no `undefined`, so it survives JSON. */
export function describePass({ width, height, attachments, subpasses, views, area, ...rest }: Pass): PassDescription {
  return {
    width,
    height,
    views,
    attachments: attachments.map(({ format, samples, load, store, stencilLoad, stencilStore }) => ({
      format: format.name,
      samples,
      load: coreLoadOp(load),
      store,
      ...(stencilLoad && { stencilLoad: coreLoadOp(stencilLoad) }),
      ...(stencilStore && { stencilStore }),
    })),
    subpasses: subpasses.map(({ color, input, depth, resolve, depthResolve }) => ({
      color: [...color],
      ...(depth !== undefined && { depth }),
      ...(input.length > 0 && { input: [...input] }),
      ...(resolve.length > 0 && { resolve: resolve.map((target) => target ?? null) }),
      ...(depthResolve !== undefined && { depthResolve }),
    })),
    ...((area.width < width || area.height < height) && { area: { ...area } }),
    ...(rest.reserve > 0 && { reserve: rest.reserve }),
    ...(rest.dynamic && { dynamic: true }),
    ...(rest.foveated && { foveated: true }),
  };
}
