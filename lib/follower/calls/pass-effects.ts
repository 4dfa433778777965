// What a render pass object does besides drawing: its layout transitions, and its dependencies.
import { isReadOnlyLayout } from '../../model/description/layouts.js';
import { MAX_SUBPASSES } from '../../model/description/pass.js';
import { chained, type Fields, struct, structs } from '../state/fields.js';
import type { AttachmentSlot, SlotEffect } from '../state/pass-types.js';
import { layoutName } from '../state/unmodelled.js';

/** `VK_SUBPASS_EXTERNAL` is past the end, or in RenderDoc -1. */
export function isExternal(subpass: unknown): boolean {
  return !(Number(subpass) >= 0 && Number(subpass) < MAX_SUBPASSES);
}

function referencesOf(subpass: Fields): Fields[] {
  return [
    ...[subpass.pInputAttachments, subpass.pColorAttachments, subpass.pResolveAttachments].flatMap(structs),
    struct(subpass.pDepthStencilAttachment),
    struct(chained(subpass, 'DEPTH_STENCIL_RESOLVE')?.pDepthStencilResolveAttachment),
  ];
}

/** An aspect's layouts from the initial one to the final one. */
function layoutsOf(description: Fields, references: Fields[], stencil: boolean): string[] {
  const own = (info: Fields, type: string): Fields => (stencil && chained(info, type)) || {};
  const { stencilInitialLayout, stencilFinalLayout } = own(description, 'DESCRIPTION_STENCIL_LAYOUT');
  return [
    stencilInitialLayout ?? description.initialLayout,
    ...references.map((reference) => own(reference, 'REFERENCE_STENCIL_LAYOUT').stencilLayout ?? reference.layout),
    stencilFinalLayout ?? description.finalLayout,
  ].map(layoutName);
}

/** It also notes in the slots which aspects begin read-only. */
export function effectsOf(info: Fields, slots: AttachmentSlot[]): SlotEffect[] {
  const references = structs(info.pSubpasses).flatMap(referencesOf);
  const transitions = structs(info.pAttachments).flatMap((description, slot) => {
    const own = references.filter(({ attachment }) => Number.parseInt(`${attachment}`, 10) === slot);
    const { ops, format } = slots[slot] as AttachmentSlot;
    return ops.flatMap((aspectOps, aspect): SlotEffect[] => {
      const stencil = aspect === 1 || format === 'VK_FORMAT_S8_UINT';
      const layouts = layoutsOf(description, own, stencil);
      if (isReadOnlyLayout(layouts[1] ?? '', stencil)) aspectOps.readOnly = true;
      // An attachment that no subpass uses has one transition, from its initial layout to its final one.
      const begin: SlotEffect = { at: 'begin', slot, from: layouts[0], to: layouts[1] };
      return own.length === 0 ? [begin] : [begin, { at: 'end', slot, from: layouts.at(-2), to: layouts.at(-1) }];
    });
  });
  const dependencies = structs(info.pDependencies).map(
    ({ srcSubpass, dstSubpass }): SlotEffect => ({
      at: isExternal(srcSubpass) ? 'begin' : isExternal(dstSubpass) ? 'end' : 'inside',
    }),
  );
  return [...transitions.filter(({ from, to }) => from && to && from !== to), ...dependencies];
}
