// The layout and the ops with which a pass uses each attachment. Outside a pass every image has the general layout.
import type { Aspect } from '../../model/description/formats.js';
import {
  type AspectOps,
  type Attachment,
  aspectOps,
  coreLoadOp,
  drawnIn,
  type Pass,
  resolveTargetsIn,
  type Subpass,
} from '../../model/description/pass.js';
import type { Device } from '../device/device.js';
import { apiVersion, LAYOUT, LOAD_OP, STORE_OP, STORE_OP_NONE_EXTENSIONS } from '../device/vulkan-values.js';

/** Whether the pass leaves the attachment, or one aspect, just as it found it, so that shaders may sample it meanwhile. */
export function isReadOnly({ attachments, subpasses }: Pass, position: number, only?: Aspect): boolean {
  const isLeft = ({ aspect, load, store }: AspectOps): boolean =>
    aspect !== (only ?? aspect) || (load === 'load' && store === 'none');
  const written = (subpass: Subpass): boolean => [...subpass.color, ...resolveTargetsIn(subpass)].includes(position);
  return aspectOps(attachments[position] as Attachment).every(isLeft) && !subpasses.some(written);
}

/** The layout that an attachment has during a subpass that uses it, which its descriptors must state too. */
export function layoutIn(pass: Pass, subpass: Subpass, position: number): number {
  const { depth: isDepth, aspects } = (pass.attachments[position] as Attachment).format;
  const readOnly = isDepth ? LAYOUT.depthReadOnly : LAYOUT.shaderRead;
  if (isReadOnly(pass, position)) return readOnly;
  if (subpass.input.includes(position)) return drawnIn(subpass).includes(position) ? LAYOUT.general : readOnly;
  if (aspects.length === 1) return isDepth ? LAYOUT.depth : LAYOUT.color;
  if (isReadOnly(pass, position, 'depth')) return LAYOUT.onlyStencilWritten;
  return isReadOnly(pass, position, 'stencil') ? LAYOUT.onlyDepthWritten : LAYOUT.depth;
}

function hasStoreOpNone({ adapter, enabled }: Device): boolean {
  const extensions = [...STORE_OP_NONE_EXTENSIONS, 'VK_KHR_dynamic_rendering'];
  return adapter.usableVersion >= apiVersion(3) || extensions.some((name) => enabled.extensions.includes(name));
}

export function opsOf(device: Device, { load, store }: Omit<AspectOps, 'aspect'>): { loadOp: number; storeOp: number } {
  // Storing what was loaded and never changed leaves the same contents.
  return {
    loadOp: LOAD_OP[coreLoadOp(load)],
    storeOp: STORE_OP[store === 'none' && !hasStoreOpNone(device) ? 'store' : store],
  };
}
