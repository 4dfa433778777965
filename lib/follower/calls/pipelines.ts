// Of pipelines and shaders, the sets that they can see and what they do to their attachments.

import { UNKNOWN_PIPELINE } from '../state/bind-point.js';
import { ALL_DYNAMIC, pipelineState } from '../state/draw-state.js';
import { chained, type Fields, type Flag, hasFlag, isStruct, items, struct, structs, whole } from '../state/fields.js';
import type { Pipeline } from '../state/object-types.js';
import type { Handlers, Objects } from '../state/objects.js';
import {
  PIPELINE_DESCRIPTOR_HEAP,
  PIPELINE_LIBRARY,
  pipelineFlags,
  SHADER_DESCRIPTOR_HEAP,
  STAGE_TESSELLATION,
} from '../state/shader-flags.js';
import { joinUses, NO_USE, type ShaderUse, useOf } from '../state/shader-use.js';
import { united, unmodelledIn } from '../state/unmodelled.js';

/** What libraries, or the shader objects that are bound together, add up to. */
export function linked(parts: Pipeline[], state: Pipeline['state']): Pipeline {
  const layouts = parts.flatMap(({ setLayouts }) => (setLayouts ? [setLayouts] : []));
  const length = Math.max(0, ...layouts.map((sets) => sets.length));
  const setAt = (index: number) => layouts.find((sets) => sets[index])?.[index];
  return {
    setLayouts: layouts.length > 0 ? Array.from({ length }, (_, index) => setAt(index)) : undefined,
    use: joinUses(parts.map(({ use }) => use)),
    state,
    tessellates: parts.some((part) => part.tessellates),
    usesHeap: parts.some((part) => part.usesHeap),
    fetchesAttachments: parts.some((part) => part.fetchesAttachments),
    unmodelled: united(...parts.map((part) => part.unmodelled)),
  };
}

function stageUse(stage: Fields, { shaderModules }: Objects): ShaderUse | undefined {
  const module = shaderModules.get(stage.module) ?? chained(stage, 'SHADER_MODULE_CREATE_INFO');
  return useOf(module?.bindingUses, stage.pName);
}

/** Under dynamic rendering no subpass lists the input attachments, and a tile image is never listed. */
function fetchesAttachments(info: Fields, setLayouts: Pipeline['setLayouts'], { devices }: Objects): boolean {
  return whole(info.renderPass) === 0 && (devices.hasTileImages || !!setLayouts?.some((set) => set?.hasInputs));
}

function newPipeline(info: Fields, objects: Objects): Pipeline {
  const flags = pipelineFlags(info);
  const handles = (chained(info, 'TYPE_PIPELINE_LIBRARY_CREATE_INFO') ?? struct(info.pLibraryInfo)).pLibraries;
  const libraries = items(handles).map((handle) => objects.pipelines.get(handle) ?? UNKNOWN_PIPELINE);
  const subsets = chained(info, 'GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO');
  const holds = (subset: Flag): boolean => (subsets ? hasFlag(subsets.flags, subset) : libraries.length === 0);
  const stages = isStruct(info.stage) ? [info.stage] : structs(info.pStages);
  const mayLackStages = libraries.length > 0 || hasFlag(flags, PIPELINE_LIBRARY);
  const setLayouts = objects.pipelineLayouts.get(info.layout);
  const own: Pipeline = {
    setLayouts,
    use:
      stages.length > 0
        ? joinUses(stages.map((stage) => stageUse(stage, objects)))
        : mayLackStages
          ? NO_USE
          : undefined,
    state: pipelineState(
      info,
      holds,
      libraries.map(({ state }) => state),
    ),
    tessellates: stages.some(({ stage }) => hasFlag(stage, STAGE_TESSELLATION)),
    usesHeap: hasFlag(flags, PIPELINE_DESCRIPTOR_HEAP),
    fetchesAttachments: fetchesAttachments(info, setLayouts, objects),
    unmodelled: unmodelledIn('pipeline', info),
  };
  return libraries.length > 0 ? linked([own, ...libraries], own.state) : own;
}

function createPipelines({ pCreateInfos, pPipelines }: Fields, objects: Objects): void {
  structs(pCreateInfos).forEach((info, index) => {
    const handle = items(pPipelines)[index];
    objects.pipelines.set(handle, { ...newPipeline(info, objects), handle });
  });
}

function newShader(info: Fields, objects: Objects): Pipeline {
  const setLayouts = items(info.pSetLayouts).map((handle) => objects.setLayouts.get(handle));
  return {
    setLayouts: info.pSetLayouts === undefined ? undefined : setLayouts,
    use: useOf(info.bindingUses, info.pName),
    state: ALL_DYNAMIC,
    tessellates: hasFlag(info.stage, STAGE_TESSELLATION),
    usesHeap: hasFlag(info.flags, SHADER_DESCRIPTOR_HEAP),
    fetchesAttachments: fetchesAttachments(info, setLayouts, objects),
    unmodelled: unmodelledIn('pipeline', { pNext: info.pNext }),
  };
}

export const PIPELINE_CALLS: Handlers = {
  vkCreatePipelineLayout: ({ pCreateInfo, pPipelineLayout }, { pipelineLayouts, setLayouts }) =>
    pipelineLayouts.set(
      pPipelineLayout,
      items(struct(pCreateInfo).pSetLayouts).map((handle) => setLayouts.get(handle)),
    ),
  vkDestroyPipelineLayout: ({ pipelineLayout }, { pipelineLayouts }) => pipelineLayouts.delete(pipelineLayout),
  vkCreateGraphicsPipelines: createPipelines,
  vkCreateComputePipelines: createPipelines,
  vkCreateRayTracingPipelines: createPipelines,
  vkDestroyPipeline: ({ pipeline }, { pipelines }) => pipelines.delete(pipeline),

  vkCreateShaderModule: ({ pCreateInfo, pShaderModule }, { shaderModules }) =>
    shaderModules.set(pShaderModule, { bindingUses: struct(pCreateInfo).bindingUses }),
  vkDestroyShaderModule: ({ shaderModule }, { shaderModules }) => shaderModules.delete(shaderModule),
  vkCreateShaders({ pCreateInfos, pShaders }, objects) {
    structs(pCreateInfos).forEach((info, index) => {
      objects.shaders.set(items(pShaders)[index], newShader(info, objects));
    });
  },
  vkDestroyShader: ({ shader }, { shaders }) => shaders.delete(shader),
};
