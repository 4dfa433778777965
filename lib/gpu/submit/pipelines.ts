import type { Id } from '../../addon/vulkan.js';
import type { BlendFactors, Descriptor, GraphicsState, ShaderStage } from '../../addon/vulkan-device.js';
import { type Memo, memo } from '../../base/memo.js';
import { TileKitError } from '../../base/tilekit-error.js';
import type { Blend } from '../../model/description/draw-state.js';
import { drawnIn, passKey, type Subpass } from '../../model/description/pass.js';
import type { Bound, Draw, Program, RenderPass, Sampler } from '../commands/recorded-commands.js';
import type { Device } from '../device/device.js';
import type { ObjectScope } from '../device/object-scope.js';
import {
  ADDRESS_MODE,
  BLEND_FACTOR,
  COMPARE_OP,
  DESCRIPTOR,
  FILTER,
  MIPMAP_MODE,
  STENCIL_OP,
} from '../device/pipeline-values.js';
import { LAYOUT, STAGE } from '../device/vulkan-values.js';
import { mainAspect } from '../memory/create-and-bind.js';
import { type ImagePart, isImage, viewOf } from '../memory/parts.js';
import { createRenderPass } from '../pass/render-pass.js';

export interface Pipeline {
  pipeline: Id;
  layout: Id;
  setLayout: Id;
  /** The stages that it has. */
  stage: number;
  ids: Id[];
}

/** A `VkRenderPass`, and what tells it from others. */
export interface CachedPass {
  id: Id;
  key: string;
}

const CACHED_PIPELINES = 256;

const { zero, one, targetColor, sourceAlpha, oneMinusSourceAlpha } = BLEND_FACTOR;
const OVER = { targetColor: oneMinusSourceAlpha, sourceAlpha: one, targetAlpha: oneMinusSourceAlpha };
const BLENDS: Record<Blend, BlendFactors> = {
  alpha: { sourceColor: sourceAlpha, ...OVER },
  premultiplied: { sourceColor: one, ...OVER },
  add: { sourceColor: one, targetColor: one, sourceAlpha: one, targetAlpha: one },
  multiply: { sourceColor: targetColor, targetColor: zero, sourceAlpha: targetColor, targetAlpha: zero },
};

function keyOf({ code, bindings, constants }: Program): string {
  return `${code.map(({ key }) => key)} ${bindings.map(({ binding, kind }) => binding + kind)} ${constants.length}`;
}

/** Compiles a pipeline for each kind of draw and dispatch, keeps the recent ones, and binds their resources. */
export class Pipelines {
  readonly #device: Device;
  readonly #pipelines: Memo<Pipeline>;
  readonly #passes: Memo<Id>;
  readonly #samplers = new Map<string, Id>();

  constructor(device: Device) {
    this.#device = device;
    this.#pipelines = memo(CACHED_PIPELINES, ({ ids }) => device.retire(ids));
    this.#passes = memo(CACHED_PIPELINES, (id) => device.retire([id]));
  }

  renderPass({ pass, throughMemory }: RenderPass): CachedPass {
    // A render pass has no size.
    const area = { x: 0, y: 0, width: 1, height: 1 };
    const key = `${passKey({ ...pass, ...area, area })} ${throughMemory}`;
    return { key, id: this.#passes(key, () => createRenderPass(this.#device, pass, throughMemory)) };
  }

  compute(program: Program): Pipeline {
    return this.#get('', program, (layout, [stage]) =>
      this.#device.vk.vkCreateComputePipelines({ layout, stage: stage as ShaderStage }),
    );
  }

  graphics(
    { program, blend, depthTest, stencilTest, channels }: Draw,
    { pass }: RenderPass,
    { id, key }: CachedPass,
    subpass: number,
  ): Pipeline {
    const [drawn = -1] = drawnIn(pass.subpasses[subpass] as Subpass);
    const state: GraphicsState = {
      subpass,
      samples: pass.attachments[drawn]?.samples ?? 1,
      channels,
      blend: blend && BLENDS[blend],
      depthTest: depthTest && { ...depthTest, compare: COMPARE_OP[depthTest.compare] },
      stencilTest: stencilTest && {
        compare: COMPARE_OP[stencilTest.compare],
        compareMask: stencilTest.compareMask,
        writeMask: stencilTest.writeMask,
        passOp: STENCIL_OP[stencilTest.passOp],
        failOp: STENCIL_OP[stencilTest.failOp],
      },
    };
    return this.#get(key + JSON.stringify(state), program, (layout, stages) =>
      this.#device.vk.vkCreateGraphicsPipelines({ ...state, layout, stages, renderPass: id }),
    );
  }

  /** Records the binding of the pipeline, of a new descriptor set and of the constants. */
  bind(
    scope: ObjectScope,
    commands: Id,
    pipeline: Pipeline,
    program: Program,
    layoutOf?: (image: ImagePart) => number | undefined,
  ): void {
    const { vk } = this.#device;
    const descriptors = program.bindings.map(({ binding, kind, part, layered, sampler }: Bound): Descriptor => {
      const common = {
        binding,
        type: DESCRIPTOR[kind],
        layout: LAYOUT.general,
        sampler: sampler && this.#sampler(sampler),
      };
      if (!part || !isImage(part)) return { ...common, buffer: part?.resource.id };
      const view = viewOf(part, mainAspect(part.spec.format), layered);
      return { ...common, view, layout: layoutOf?.(part) ?? LAYOUT.general };
    });
    let set: Id | undefined;
    if (descriptors.length > 0) {
      const pool = scope.add(vk.vkCreateDescriptorPool(descriptors.map(({ type }) => type)));
      set = scope.add(vk.vkAllocateDescriptorSets(pool, pipeline.setLayout));
      vk.vkUpdateDescriptorSets(set, descriptors);
    }
    vk.vkCmdBindPipeline(commands, { ...pipeline, set, constants: program.constants });
  }

  #sampler({ filter, address, compare }: Sampler): Id {
    const key = `${filter} ${address} ${compare}`;
    const sampler =
      this.#samplers.get(key) ??
      this.#device.vk.vkCreateSampler({
        filter: FILTER[filter],
        mipmapMode: MIPMAP_MODE[filter],
        address: ADDRESS_MODE[address],
        compare: compare && COMPARE_OP[compare],
      });
    this.#samplers.set(key, sampler);
    return sampler;
  }

  #get(state: string, program: Program, create: (layout: Id, stages: ShaderStage[]) => Id): Pipeline {
    const { vk } = this.#device;
    const build = (scope: ObjectScope): Pipeline => {
      const stage = program.code.reduce((bits, code) => bits | STAGE[code.stage], 0);
      const bindings = program.bindings.map(({ binding, kind }) => ({
        binding,
        type: DESCRIPTOR[kind],
        stages: kind === 'input' ? STAGE.fragment : stage,
      }));
      const setLayout = scope.add(vk.vkCreateDescriptorSetLayout(bindings));
      const layout = scope.add(vk.vkCreatePipelineLayout(setLayout, stage, program.constants.length));
      const stages = program.code.map((code) => ({
        stage: STAGE[code.stage],
        module: scope.add(vk.vkCreateShaderModule(code.bytes())),
        entry: code.entry,
      }));
      try {
        return { pipeline: scope.add(create(layout, stages)), layout, setLayout, stage, ids: scope.ids };
      } catch (error) {
        // Qualcomm's driver says no more than this of a shader that it cannot compile.
        if (error instanceof TileKitError && error.code === 'VULKAN_ERROR' && !error.result?.includes('MEMORY'))
          error.message += ' The driver may have failed to compile a shader: check yours with spirv-val.';
        throw error;
      }
    };
    return this.#pipelines(`${state} ${keyOf(program)}`, () => this.#device.building(build));
  }
}
