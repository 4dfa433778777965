// Small programs of one frame, and what to expect of a finding in them.
import { expect } from 'vitest';
import { imported } from '../import/imported.js';
import { D32, Flags, layout, reference, Scene, slot } from '../import/scene.js';

export const EXTERNAL = 0xffffffff;
export const COLOR = 'COLOR_ATTACHMENT_OPTIMAL';
export const DEPTH = 'DEPTH_STENCIL_ATTACHMENT_OPTIMAL';
export const TESTED = 'DEPTH_STENCIL_READ_ONLY_OPTIMAL';
export const SAMPLED = 'SHADER_READ_ONLY_OPTIMAL';
export const AVERAGE = new Flags(2, 'VK_RESOLVE_MODE_AVERAGE_BIT');

/** The first finding of a kind in the frame that `record` makes. */
export function finding(kind, record) {
  const scene = new Scene();
  record(scene, scene.runtimeImage('eye'));
  return imported(scene.endFrame()).findings.find((each) => each.kind === kind);
}
export const certain = (advice) => ({ certain: true, advice: expect.stringMatching(advice) });
export const doubted = (kind) => ({ certain: false, doubts: [{ kind }] });

/** A render pass object. Each attachment is an image, its ops, and its initial, own and final layouts. */
export function object(scene, attachments, { dependencies = [], inside = () => scene.draw().draw() } = {}) {
  const references = attachments.map(([, , , own], position) => reference(position, own));
  const isDepth = ({ attachment }) => attachments[attachment][0].format === D32;
  scene.beginPass(
    attachments.map(([image]) => image),
    {
      pAttachments: attachments.map(([image, ops, initial, own, final = own]) => ({
        ...slot(image, ops, undefined, initial),
        finalLayout: layout(final),
      })),
      pSubpasses: [
        {
          pColorAttachments: references.filter((each) => !isDepth(each)),
          pDepthStencilAttachment: references.find(isDepth) ?? null,
        },
      ],
      pDependencies: dependencies.map(([srcSubpass, dstSubpass, more]) => ({ srcSubpass, dstSubpass, ...more })),
    },
  );
  inside();
  scene.cmd('EndRenderPass');
}

export function rendering(scene, info, inside = () => {}) {
  scene.beginRendering(info);
  inside();
  scene.draw().draw().cmd('EndRendering');
}
