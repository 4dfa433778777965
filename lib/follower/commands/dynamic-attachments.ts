// Brings dynamic rendering to the form of a render pass and its framebuffer.
import { isReadOnlyLayout } from '../../model/description/layouts.js';
import { allowsSampling, aspectOps, implicitSamplesOf, tileReserveOf } from '../calls/render-passes.js';
import { chained, type Fields, isEmptyMask, NONE, struct, structs, whole } from '../state/fields.js';
import type { Objects } from '../state/objects.js';
import type { AttachmentSlot, RenderPass } from '../state/pass-types.js';
import { layoutName } from '../state/unmodelled.js';
import type { View } from '../steps/resources.js';
import type { AspectOps } from '../steps/steps.js';

const UNTOUCHED: AspectOps = { load: 'none', store: 'none', fromUndefined: false };
const RESOLVED: AspectOps = { load: 'dontCare', store: 'store', fromUndefined: false, implied: true };

/** For an attachment whose view the calls do not show. */
const ANY_COLOR = 'VK_FORMAT_R8G8B8A8_UNORM';

/** Gathers the attachments of a `VkRenderingInfo` as a render pass and a framebuffer would hold them. */
class DynamicAttachments {
  readonly slots: AttachmentSlot[] = [];
  readonly views: (View | undefined)[] = [];
  readonly handles: unknown[] = [];

  constructor(private readonly objects: Objects) {}

  add(
    handle: unknown,
    format: string = ANY_COLOR,
    ops: AttachmentSlot['ops'] = [UNTOUCHED, UNTOUCHED],
    sampleable: boolean = false,
  ): number | undefined {
    if (whole(handle) === 0) return undefined;
    this.handles.push(handle);
    this.views.push(this.objects.views.get(handle));
    return this.slots.push({ format, samples: 1, ops, sampleable }) - 1;
  }

  /** From a colour attachment's `VkRenderingAttachmentInfo`, or from those of the depth and the stencil. */
  addDrawn(infos: Fields[], format?: string): [drawn: number | undefined, resolved: number | undefined] {
    const given = infos.filter(({ imageView }) => whole(imageView) > 0);
    if (given.length === 0) return [undefined, undefined];
    const resolving = given.filter((info) => whole(info.resolveImageView) > 0 && !isEmptyMask(info.resolveMode));
    const hasBoth = (this.objects.views.get(given[0]?.imageView)?.image.aspects ?? 2) === 2;
    const [first, second] = hasBoth ? infos : given;
    const drawn = (info: Fields | undefined): AspectOps =>
      info && given.includes(info)
        ? {
            ...aspectOps(info.loadOp, info.storeOp),
            readOnly: isReadOnlyLayout(layoutName(info.imageLayout), info === infos[1]),
          }
        : UNTOUCHED;
    const resolved = (info: Fields | undefined): AspectOps => (info && resolving.includes(info) ? RESOLVED : UNTOUCHED);
    const sampleable = given.some(({ imageLayout }) => allowsSampling(imageLayout));
    return [
      this.add(given[0]?.imageView, format, [drawn(first), drawn(second)], sampleable),
      this.add(
        resolving[0]?.resolveImageView,
        format,
        [resolved(first), resolved(second)],
        resolving.some(({ resolveImageLayout }) => allowsSampling(resolveImageLayout)),
      ),
    ];
  }
}

interface DynamicPass {
  pass: RenderPass;
  views: (View | undefined)[];
  /** Those of the views. */
  handles: unknown[];
}

/** A `VkRenderingInfo` as a render pass and its framebuffer's views. */
export function dynamicPass(info: Fields, objects: Objects): DynamicPass {
  const all = new DynamicAttachments(objects);
  const slots = structs(info.pColorAttachments).map((color) => all.addDrawn([color]));
  const colors = slots.filter(([drawn]) => drawn !== undefined);
  const depthAndStencil = [struct(info.pDepthAttachment), struct(info.pStencilAttachment)];
  const [depth, depthResolve] = all.addDrawn(depthAndStencil, 'VK_FORMAT_D24_UNORM_S8_UINT');
  const rateMap = all.add(chained(info, 'FRAGMENT_SHADING_RATE_ATTACHMENT')?.imageView);
  const pass: RenderPass = {
    attachments: all.slots,
    dynamic: true,
    effects: [],
    subpasses: [
      {
        color: colors.map(([drawn]) => drawn as number),
        resolve: colors.map(([, resolved]) => resolved),
        input: [],
        depth,
        depthResolve,
        colorSlots: slots.map(([drawn]) => drawn),
        implicitSamples: implicitSamplesOf(info),
        shaderResolve: false,
      },
    ],
    viewMasks: [whole(info.viewMask)],
    densityMap: all.add(chained(info, 'FRAGMENT_DENSITY_MAP_ATTACHMENT')?.imageView),
    shadingRateMaps: rateMap === undefined ? [] : [rateMap],
    waitsAcrossTiles: false,
    tileReserve: tileReserveOf(info),
    unmodelled: NONE,
    shadersWrite: false,
  };
  return { pass, views: all.views, handles: all.handles };
}
