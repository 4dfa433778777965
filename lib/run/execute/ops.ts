// The load and store ops with which a frame's pass is executed.
import type { UsedPass } from '../../frame/graph.js';
import type { OpsDescription } from '../../gpu/commands/command-options.js';
import type { ClearValue } from '../../model/description/draw-state.js';
import {
  type AspectOps,
  aspectOps,
  coreLoadOp,
  type LoadOp,
  type Pass,
  resolveTargetsIn,
  type Subpass,
  usedIn,
} from '../../model/description/pass.js';

export interface RunOps extends AspectOps {
  load: LoadOp;
  clear?: ClearValue | undefined;
}

/** Whether a subpass draws colour, or resolves, into the attachment. */
export function receivesColor({ subpasses }: Pass, position: number): boolean {
  return subpasses.some((subpass) => [...subpass.color, ...resolveTargetsIn(subpass)].includes(position));
}

/** One that is first an input cannot be cleared by its load op (VUID-VkRenderPassCreateInfo-pAttachments-00836). */
export function firstUse({ render }: UsedPass, position: number): 'input' | 'resolve' | 'draw' {
  const first = render?.subpasses.find((subpass) => usedIn(subpass).includes(position)) as Subpass;
  if (first.input.includes(position)) return 'input';
  return resolveTargetsIn(first).includes(position) ? 'resolve' : 'draw';
}

/**
 * For each attachment, those of each aspect. They are the frame's, but for two cases. What vkCmdClearAttachments wholly
 * clears is cleared by its load op. What must outlast the pass with no store is loaded, since `dontCare` would let a
 * driver spoil it; and if a shader writes it after all, it is stored, since `none` would then discard it.
 */
export function opsOf(pass: UsedPass): RunOps[][] {
  const { attachments, render } = pass;
  if (!render) return [];
  return render.attachments.map((attachment, position) =>
    aspectOps(attachment).map((ops): RunOps => {
      const { aspect, load, store } = ops;
      const { clear, stencilClear, cleared } = attachments[position]?.stated ?? {};
      const ofStencil = stencilClear ?? (attachment.format.aspects.length === 1 ? clear : undefined);
      if (load === 'clear' || (cleared?.includes(aspect) && firstUse(pass, position) === 'draw'))
        return { aspect, load: 'clear', store, clear: aspect === 'stencil' ? ofStencil : clear };
      if (store !== 'none') return { aspect, load: coreLoadOp(load), store };
      return { aspect, load: 'load', store: receivesColor(render, position) ? 'store' : 'none' };
    }),
  );
}

/** As `render` takes them. Those of S8_UINT also suit the depth and stencil format that may be its substitute. */
export function describeOps(all: RunOps[]): OpsDescription {
  const { aspect, load, store, clear } = all[0] as RunOps;
  const stencil = all.find((ops) => ops.aspect === 'stencil');
  return {
    load,
    store,
    clear: aspect === 'stencil' ? undefined : clear,
    ...(stencil && { stencilLoad: stencil.load, stencilStore: stencil.store, stencilClear: stencil.clear as number }),
  };
}
