// What a pass does besides drawing, and how advice keeps it when the pass goes or loses an attachment.
import type { FrameBarrier } from '../frame/frame.js';
import type { Access, Flow, UsedBarrier, UsedPass } from '../frame/graph.js';
import { overlap } from '../frame/parts.js';
import type { FrameView } from './frame-view.js';
import type { Change } from './words/changes.js';
import type { Doubt } from './words/doubts.js';

export const isTransition = ({ from, to }: UsedBarrier): boolean => from !== to;
export const isDependency = (effect: UsedBarrier): boolean => !effect.command && !isTransition(effect);
export const commandsIn = (barriers: UsedBarrier[]): string[] => [
  ...new Set(barriers.flatMap(({ command }) => command ?? [])),
];

export const named = ({ part, from, to }: UsedBarrier): FrameBarrier => ({
  ...(part && { resource: part.name }),
  ...(from && { from }),
  ...(to && { to }),
});

/** What must be recorded once the pass is dropped, or once it no longer has the attachment `detached`. */
export function keptEffects(pass: UsedPass, detached?: Access): Change | false {
  const { render, dynamicRendering, effects } = pass;
  // A frame that lists none may only be silent about them.
  if (effects.length === 0)
    return render !== undefined && !dynamicRendering && { kind: 'keep-any-transitions', detached: Boolean(detached) };
  const kept = effects.filter(({ part }) => !detached || (part && overlap(part, detached.part)));
  const [transitions, commands] = [kept.filter(isTransition).map(named), commandsIn(kept)];
  const dependencies = kept.some((effect) => effect.at !== 'inside' && isDependency(effect));
  const any = dependencies || transitions.length + commands.length > 0;
  return any && { kind: 'keep-effects', detached: Boolean(detached), transitions, dependencies, commands };
}

/**
 * What it takes to give flows the load op CLEAR or DONT_CARE, which write (VUID-VkRenderPassCreateInfo-pAttachments-00836
 * for the first). A pass that also samples the image would race with that write.
 */
export function allowLoadOps(view: FrameView, flows: Flow[]): { changes: Change[]; doubt: Doubt | undefined } {
  const readOnly = flows.filter(({ access, aspect }) => view.stated(access).readOnly?.includes(aspect));
  const accesses = [...new Set(readOnly.map(({ access }) => access))];
  // A shader that samples depth and stencil is taken to want the depth.
  const sampled = flows.find((flow) => {
    const { access, aspect } = flow;
    const isSampled = view.sharer(access, [access.pass, access.pass]);
    return readOnly.includes(flow) ? isSampled || view.at(access.pass).hiddenReads : isSampled && aspect !== 'stencil';
  })?.access;
  return {
    changes: accesses.map((access) => ({ kind: 'make-writable', ...view.place(access) })),
    doubt: sampled && { kind: 'sampled-attachment', ...view.place(sampled) },
  };
}

/** Why the effects of a pass may not be the same outside it. */
export function doubtAboutDropping({ name, render, effects }: UsedPass): Doubt | false {
  const timed = commandsIn(effects).some((command) => command.startsWith('vkCmdWriteTimestamp'));
  return timed && (render?.views ?? 1) > 1 && { kind: 'query-per-view', pass: name };
}
