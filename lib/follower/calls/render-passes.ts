// Render pass and framebuffer objects, of both versions.
import { MAX_SUBPASSES, type StoreOp } from '../../model/description/pass.js';
import {
  chained,
  type Fields,
  hasFlag,
  hasOnly,
  items,
  sampleCount,
  struct,
  structs,
  whole,
  word,
} from '../state/fields.js';
import {
  DEPENDENCY_BY_REGION,
  DRAW_SHADER_STAGES,
  FRAMEBUFFER_IMAGELESS,
  FRAMEBUFFER_STAGES,
  SHADER_RESOLVES,
  SHADER_WRITE_ACCESSES,
  STAGE_BOTTOM_OF_PIPE,
  STAGE_TOP_OF_PIPE,
} from '../state/flags.js';
import type { Handlers, Objects } from '../state/objects.js';
import type { AttachmentSlot, RenderPass } from '../state/pass-types.js';
import { unmodelledIn } from '../state/unmodelled.js';
import { pastLimit } from '../steps/errors.js';
import type { AspectOps, SubpassLayout } from '../steps/steps.js';
import { effectsOf, isExternal } from './pass-effects.js';

function loadOf(op: string): AspectOps['load'] {
  if (op.includes('_OP_CLEAR')) return 'clear';
  return op.includes('_OP_DONT_CARE') ? 'dontCare' : op.includes('_OP_NONE') ? 'none' : 'load';
}

function storeOf(op: string): StoreOp {
  return op.includes('_OP_DONT_CARE') ? 'dontCare' : op.includes('_OP_NONE') ? 'none' : 'store';
}

/** An op that is not known is taken for the one that keeps the most. */
export function aspectOps(loadOp: unknown, storeOp: unknown, initialLayout?: unknown): AspectOps {
  return {
    load: loadOf(word(loadOp)),
    store: storeOf(word(storeOp)),
    fromUndefined: word(initialLayout).endsWith('UNDEFINED'),
  };
}

export function allowsSampling(layout: unknown): boolean {
  return /READ_ONLY|GENERAL|FEEDBACK_LOOP|LOCAL_READ|SHARED_PRESENT/.test(word(layout));
}

export function implicitSamplesOf(info: Fields): number {
  const link = chained(info, 'MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO');
  return whole(link?.multisampledRenderToSingleSampledEnable) ? sampleCount(link?.rasterizationSamples) : 1;
}

/** Whether it waits for writes by the shaders of draws. A barrier of the first version has its stages in `command`. */
export function waitsForShaderWrites(barrier: Fields, command: Fields = barrier): boolean {
  return (
    SHADER_WRITE_ACCESSES.some((access) => hasFlag(barrier.srcAccessMask, access)) &&
    DRAW_SHADER_STAGES.some((stage) => hasFlag(barrier.srcStageMask ?? command.srcStageMask, stage))
  );
}

function newSlot(info: Fields): AttachmentSlot {
  const stencilLayout = chained(info, 'DESCRIPTION_STENCIL_LAYOUT')?.stencilInitialLayout ?? info.initialLayout;
  const stencil = aspectOps(info.stencilLoadOp, info.stencilStoreOp, stencilLayout);
  const format = word(info.format);
  return {
    format,
    samples: sampleCount(info.samples),
    ops: [format === 'VK_FORMAT_S8_UINT' ? stencil : aspectOps(info.loadOp, info.storeOp, info.initialLayout), stencil],
    sampleable: false,
  };
}

/** The attachment that a reference names. `VK_ATTACHMENT_UNUSED` is past the end, or in RenderDoc -1. */
function positionOf(reference: unknown, slots: AttachmentSlot[]): number | undefined {
  const { attachment } = struct(reference);
  const position = typeof attachment === 'string' ? Number.parseInt(attachment, 10) : attachment;
  return typeof position === 'number' && slots[position] ? position : undefined;
}

function newSubpass(info: Fields, slots: AttachmentSlot[]): SubpassLayout {
  const position = (reference: unknown): number | undefined => positionOf(reference, slots);
  const used = (reference: unknown): number | undefined => {
    const slot = slots[position(reference) ?? -1];
    const stencilLayout = chained(struct(reference), 'REFERENCE_STENCIL_LAYOUT')?.stencilLayout;
    if (slot) slot.sampleable ||= [struct(reference).layout, stencilLayout].some(allowsSampling);
    return position(reference);
  };
  const colors = items(info.pColorAttachments).map(used);
  const resolves = items(info.pResolveAttachments).map(used);
  const depth = used(info.pDepthStencilAttachment);
  const depthResolve = used(chained(info, 'DEPTH_STENCIL_RESOLVE')?.pDepthStencilResolveAttachment);
  return {
    color: colors.filter((color) => color !== undefined),
    input: items(info.pInputAttachments).flatMap((reference) => used(reference) ?? []),
    depth,
    resolve: colors.flatMap((color, index) => (color === undefined ? [] : [resolves[index]])),
    depthResolve: depth === undefined ? undefined : depthResolve,
    colorSlots: colors,
    implicitSamples: implicitSamplesOf(info),
    shaderResolve: SHADER_RESOLVES.some((flag) => hasFlag(info.flags, flag)),
  };
}

const SOURCE_STAGES = [...FRAMEBUFFER_STAGES, STAGE_TOP_OF_PIPE];
const TARGET_STAGES = [...FRAMEBUFFER_STAGES, STAGE_BOTTOM_OF_PIPE];

/** As Turnip's `dep_invalid_for_gmem` judges it. */
function waitsAcrossTiles(dependency: Fields): boolean {
  const ends = [dependency.srcSubpass, dependency.dstSubpass].map(Number);
  if (ends[0] === ends[1] || ends.some(isExternal)) return false;
  const { srcStageMask, dstStageMask } = chained(dependency, 'MEMORY_BARRIER_2') ?? dependency;
  const local = hasOnly(srcStageMask, SOURCE_STAGES) && hasOnly(dstStageMask, TARGET_STAGES);
  return !local || !hasFlag(dependency.dependencyFlags, DEPENDENCY_BY_REGION);
}

export function tileReserveOf(info: Fields): number | undefined {
  const link = chained(info, 'TILE_MEMORY_SIZE_INFO');
  return link && whole(link.size);
}

function newRenderPass(info: Fields): RenderPass {
  const attachments = structs(info.pAttachments).map(newSlot);
  const subpasses = structs(info.pSubpasses);
  if (subpasses.length > MAX_SUBPASSES) throw pastLimit('The number of subpasses in one render pass', MAX_SUBPASSES);
  const viewMasks = items(chained(info, 'MULTIVIEW_CREATE_INFO')?.pViewMasks);
  const rateMapOf = (subpass: Fields): number | undefined =>
    positionOf(chained(subpass, 'FRAGMENT_SHADING_RATE_ATTACHMENT')?.pFragmentShadingRateAttachment, attachments);
  return {
    attachments,
    dynamic: false,
    effects: effectsOf(info, attachments),
    subpasses: subpasses.map((subpass) => newSubpass(subpass, attachments)),
    viewMasks: subpasses.map(({ viewMask }, index) => whole(viewMask ?? viewMasks[index])),
    densityMap: positionOf(chained(info, 'FRAGMENT_DENSITY_MAP_CREATE')?.fragmentDensityMapAttachment, attachments),
    shadingRateMaps: subpasses.flatMap((subpass) => rateMapOf(subpass) ?? []),
    waitsAcrossTiles: structs(info.pDependencies).some(waitsAcrossTiles),
    tileReserve: tileReserveOf(info),
    unmodelled: unmodelledIn('renderPass', info),
    shadersWrite: structs(info.pDependencies).some((dependency) =>
      waitsForShaderWrites(chained(dependency, 'MEMORY_BARRIER_2') ?? dependency),
    ),
  };
}

function createRenderPass({ pCreateInfo, pRenderPass }: Fields, { renderPasses }: Objects): void {
  renderPasses.set(pRenderPass, newRenderPass(struct(pCreateInfo)));
}

export const RENDER_PASS_CALLS: Handlers = {
  vkCreateRenderPass: createRenderPass,
  vkCreateRenderPass2: createRenderPass,
  vkDestroyRenderPass: ({ renderPass }, { renderPasses }) => renderPasses.delete(renderPass),
  vkCreateFramebuffer({ pCreateInfo, pFramebuffer }, { framebuffers, views }) {
    const { flags, pAttachments, width, height, layers } = struct(pCreateInfo);
    framebuffers.set(pFramebuffer, {
      views: hasFlag(flags, FRAMEBUFFER_IMAGELESS) ? [] : items(pAttachments).map((handle) => views.get(handle)),
      layers: whole(layers),
      size: { width: whole(width), height: whole(height) },
      unmodelled: unmodelledIn('framebuffer', struct(pCreateInfo)),
      begun: [],
    });
  },
  vkDestroyFramebuffer: ({ framebuffer }, { framebuffers }) => framebuffers.delete(framebuffer),
};
