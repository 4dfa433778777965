// The bits of Vulkan's masks that the importer looks at.
import type { Flag } from './fields.js';

export const ASPECT_DEPTH: Flag = [0x2, 'ASPECT_DEPTH_BIT'];
export const ASPECT_STENCIL: Flag = [0x4, 'ASPECT_STENCIL_BIT'];

export const IMAGE_CREATE_SPARSE_ALIASED: Flag = [0x4, 'SPARSE_ALIASED_BIT'];
export const IMAGE_CREATE_ALIAS: Flag = [0x400, 'CREATE_ALIAS_BIT'];

export const USAGE_TILE_MEMORY: Flag = [0x800_0000, '_TILE_MEMORY_'];
export const HEAP_TILE_MEMORY: Flag = [0x8, '_TILE_MEMORY_'];

/** Those by which an image is read other than as an attachment. */
export const READABLE_USAGES: Flag[] = [
  [0x1, 'USAGE_TRANSFER_SRC_BIT'],
  [0x4, 'USAGE_SAMPLED_BIT'],
  [0x8, 'USAGE_STORAGE_BIT'],
  [0x40_0000, 'USAGE_HOST_TRANSFER_BIT'],
];
export const RENDERABLE_USAGES: Flag[] = [
  [0x8, 'USAGE_STORAGE_BIT'],
  [0x10, 'USAGE_COLOR_ATTACHMENT_BIT'],
  [0x20, 'USAGE_DEPTH_STENCIL_ATTACHMENT_BIT'],
];
export const BUFFER_USAGE_DEVICE_ADDRESS: Flag = [0x2_0000, 'SHADER_DEVICE_ADDRESS_BIT'];

export const BINDLESS_BINDINGS: Flag[] = [
  [0x1, 'UPDATE_AFTER_BIND_BIT'],
  [0x4, 'PARTIALLY_BOUND_BIT'],
  [0x8, 'VARIABLE_DESCRIPTOR_COUNT_BIT'],
];

export const SHADER_RESOLVES: Flag[] = [
  [0x8, 'SHADER_RESOLVE_BIT'],
  [0x8, 'CUSTOM_RESOLVE_BIT'],
];
export const DEPENDENCY_BY_REGION: Flag = [0x1, 'BY_REGION_BIT'];
export const QUARTER_TURNS: Flag[] = [
  [0x2, 'ROTATE_90_BIT'],
  [0x8, 'ROTATE_270_BIT'],
];
export const TURNS: Flag[] = [...QUARTER_TURNS, [0x4, 'ROTATE_180_BIT']];

export const STAGE_TOP_OF_PIPE: Flag = [0x1, 'TOP_OF_PIPE_BIT'];
export const STAGE_BOTTOM_OF_PIPE: Flag = [0x2000, 'BOTTOM_OF_PIPE_BIT'];
export const STAGE_HOST: Flag = [0x4000, 'HOST_BIT'];
export const FRAMEBUFFER_STAGES: Flag[] = [
  [0x80, 'FRAGMENT_SHADER_BIT'],
  [0x100, 'EARLY_FRAGMENT_TESTS_BIT'],
  [0x200, 'LATE_FRAGMENT_TESTS_BIT'],
  [0x400, 'COLOR_ATTACHMENT_OUTPUT_BIT'],
];

export const FRAMEBUFFER_IMAGELESS: Flag = [0x1, 'IMAGELESS_BIT'];
export const RENDERING_SUSPENDING: Flag = [0x2, 'SUSPENDING_BIT'];
export const RENDERING_RESUMING: Flag = [0x4, 'RESUMING_BIT'];

export const COLOR_COMPONENTS: Flag[] = [
  [0x1, 'COMPONENT_R_BIT'],
  [0x2, 'COMPONENT_G_BIT'],
  [0x4, 'COMPONENT_B_BIT'],
  [0x8, 'COMPONENT_A_BIT'],
];

export const STAGE_COMPUTE: Flag = [0x20, 'STAGE_COMPUTE_BIT'];
export const STAGE_RAYGEN: Flag = [0x100, 'STAGE_RAYGEN_BIT'];

export const SHADER_WRITE_ACCESSES: Flag[] = [
  [0x40, 'SHADER_WRITE_BIT'],
  [0x1_0000, 'MEMORY_WRITE_BIT'],
  [0x4_0000_0000, 'SHADER_STORAGE_WRITE_BIT'],
];

/** The stages in which a draw's shaders run, and those that include them. */
export const DRAW_SHADER_STAGES: Flag[] = [
  [0x8, 'VERTEX_SHADER_BIT'],
  [0x10, 'TESSELLATION_CONTROL_SHADER_BIT'],
  [0x20, 'TESSELLATION_EVALUATION_SHADER_BIT'],
  [0x40, 'GEOMETRY_SHADER_BIT'],
  [0x80, 'FRAGMENT_SHADER_BIT'],
  [0x8000, 'ALL_GRAPHICS_BIT'],
  [0x1_0000, 'ALL_COMMANDS_BIT'],
  [0x8_0000, 'TASK_SHADER_BIT'],
  [0x10_0000, 'MESH_SHADER_BIT'],
  [0x40_0000_0000, 'PRE_RASTERIZATION_SHADERS_BIT'],
];

export const FRAME_BOUNDARY_FRAME_END: Flag = [0x1, 'FRAME_END_BIT'];
