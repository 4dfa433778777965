// What a finding tells the user to do.
import { groupBy } from '../../base/groups.js';
import { abridged, listed, plural } from '../../base/words.js';
import type { FrameBarrier, UntiledCause } from '../../frame/frame.js';
import { describeFrames, type WhichFrames } from '../../frame/which-frames.js';
import type { Aspect } from '../../model/description/formats.js';
import type { LoadOp, StoreOp } from '../../model/description/pass.js';
import { UNTILED_REMEDIES } from '../../model/rules/turnip/untiled.js';
import type { Place } from './reasons.js';
import { MAX_NAMED, type Quote, type Sentences, type StatementOf, some } from './statement.js';

const OP_NAMES = { load: 'LOAD', clear: 'CLEAR', store: 'STORE', dontCare: 'DONT_CARE', none: 'NONE' };

/** Given where the attachment has two. */
export interface Aspects {
  aspects?: Aspect[];
}

/** An op for an attachment, or for one of its two aspects. */
export interface NamedOp {
  resource: string;
  aspect?: Aspect;
  op: LoadOp | StoreOp;
}

export const forAspects = ({ aspects }: Aspects): string => (aspects ? ` for ${listed(aspects)}` : '');

/** As `STORE for "a" and the depth of "z"; DONT_CARE for the stencil of "z"`. */
function describeOps(ops: NamedOp[], q: Quote): string {
  const name = ({ resource, aspect }: NamedOp): string => `${aspect ? `the ${aspect} of ` : ''}${q(resource)}`;
  return [...groupBy(ops, ({ op }) => OP_NAMES[op])]
    .map(([op, like]) => `${op} for ${listed(like.map(name))}`)
    .join('; ');
}

export function describeBarriers(barriers: FrameBarrier[], q: Quote): string {
  const transitions = barriers
    .filter(({ from, to }) => from !== to)
    .map(
      ({ resource, from = 'UNDEFINED', to = 'another' }) =>
        `${resource ? q(resource) : 'a texture'} from ${from} to ${to}`,
    );
  const others = barriers
    .filter(({ from, to }) => from === to)
    .map(({ resource }) => (resource ? q(resource) : 'memory'));
  const list = (items: string[]): string => abridged([...new Set(items)], MAX_NAMED);
  return [
    transitions.length > 0 &&
      `the ${transitions.length > 1 ? `${transitions.length} layout transitions` : 'layout transition'} (${list(transitions)})`,
    others.length > 0 && `the barriers on ${list(others)}`,
  ]
    .filter(Boolean)
    .join(' and ');
}

const SIDES = {
  before: 'before the joined pass',
  widened: 'before the joined pass, and give the attachment its new layout there',
  after: 'after the joined pass',
  around: 'both before and after the joined pass',
};

/** Where something goes that stood between two passes which are now one. */
export type Side = keyof typeof SIDES;

interface KeptEffects {
  detached: boolean;
  transitions: FrameBarrier[];
  dependencies: boolean;
  commands: string[];
}

type Barriers = { barriers: FrameBarrier[] };

export const CHANGES = {
  'discard-store': (what: Aspects) => `Set its store op to DONT_CARE${forAspects(what)}.`,
  'drop-resolve': ({ source }: { source: string }, q: Quote) =>
    `It is a resolve target, so set resolveMode to NONE in the attachment of ${q(source)}.`,
  'discard-load': (what: Aspects) => `Set its load op to DONT_CARE${forAspects(what)}.`,
  'clear-or-discard-load': (what: Aspects) =>
    `Set its load op to CLEAR${forAspects(what)}, or to DONT_CARE if every pixel is drawn.`,
  'clear-in-place-of-command': (what: Aspects) =>
    `Set its load op to CLEAR${forAspects(what)}. If a single command clears it before the first draw, take that command's value, and leave it out of the command.`,
  'clear-where-loaded': (what: Aspects) =>
    `Where it is loaded, set the load op to CLEAR${forAspects(what)}, with the same value.`,
  'make-writable': ({ pass, resource }: Place, q: Quote) =>
    `The read-only layout of ${q(resource)} in ${q(pass)} allows no such load op, so make it a writable one there, with transitions to and from it that cover the write.`,
  'keep-clear': ({ pass }: { pass: string }, q: Quote) =>
    `Keep the clear in ${q(pass)}, since something else may read it.`,
  'drop-clear': ({ pass }: { pass: string }, q: Quote) => `Then ${q(pass)} need not touch it.`,

  'leave-alone': (what: Aspects & { mayDetach: boolean }) =>
    `Set its load and store ops to NONE${forAspects(what)} (VK_KHR_load_store_op_none), which keeps what it holds${what.mayDetach ? ', or take it out of the pass and its pipelines' : ''}.`,
  'clear-other-aspect': (what: Aspects) =>
    `Set its load op to CLEAR${forAspects(what)}, in place of vkCmdClearAttachments.`,
  'discard-other-aspect': (what: Aspects) => `Set its store op to DONT_CARE${forAspects(what)}, which nothing reads.`,
  'drop-stencil': () => 'If no pass uses the stencil, DONT_CARE or a format without one is better still.',
  'discard-earlier-stores': ({ passes }: { passes: string[] }, q: Quote) =>
    `Then nothing needs it from ${some(passes, q)}, so set its store ops there to DONT_CARE.`,

  'drop-pass': () => 'Drop the pass, but keep the barriers around it, and any state that later draws inherit.',
  'drop-command': () => 'Drop the command, and keep the barriers around it.',
  'keep-any-transitions': ({ detached }: { detached: boolean }) =>
    `${detached ? 'If it leaves the pass, make any layout transition that it had there' : 'Make any layout transition or dependency that the pass had'} in a barrier.`,
  'keep-effects': ({ detached, transitions, dependencies, commands }: KeptEffects, q: Quote) => {
    const barriers = [
      describeBarriers(transitions, q),
      dependencies && 'its dependencies on what is outside it',
    ].filter(Boolean);
    const kept = [
      ...(barriers.length > 0 ? [`barriers for ${barriers.join(' and for ')}`] : []),
      ...commands.map((command) => `each ${command}`),
    ];
    return `${detached ? 'If it leaves the pass, its initialLayout and finalLayout go with it, so record' : 'Keep what else the pass does: where it stood, record'} ${listed(kept)}.`;
  },

  'resolve-in-pass': ({ pass, resource, target, stored }: Place & { target: string; stored: boolean }, q: Quote) =>
    `Make ${q(target)} its resolve attachment in ${q(pass)}, drop the command, and ${
      stored
        ? `keep the store of ${q(resource)}, which something else may read`
        : `set the store op of ${q(resource)} to DONT_CARE`
    }. The target then needs attachment usage, its barrier before the pass and to an attachment layout, and later barriers that start from that layout, and wait for colour output in place of the transfer.`,
  'resolve-mode': ({ mode }: { mode: string }) => `Give it as resolveImageView, with the resolveMode ${mode}.`,
  'wait-earlier': ({ resource }: { resource: string }, q: Quote) =>
    `Wait for ${q(resource)} in the batch of that pass, which then writes it.`,

  'move-passes': ({ passes, side, pass }: { passes: string[]; side: 'before' | 'after'; pass: string }, q: Quote) =>
    `Move ${some(passes, q)} ${side} ${q(pass)}.`,
  'append-draws': ({ pass, to }: { pass: string; to: string }, q: Quote) =>
    `Record the draws of ${q(pass)} at the end of ${q(to)}.`,
  'append-subpass': ({ pass, to }: { pass: string; to: string }, q: Quote) =>
    `Record the draws of ${q(pass)} as a further subpass of ${q(to)}, with a BY_REGION dependency on the one before.`,
  'remake-pipelines': () => 'Make the pipelines and secondaries of both for the joined pass.',
  preserve: () =>
    'If an attachment of theirs was last used in an earlier subpass, depend on that one too, and name it in the pPreserveAttachments of those between.',
  'attach-both': ({ passes }: { passes: string[] }, q: Quote) =>
    `Attach both depth and stencil, and make the pipelines of ${some(passes, q)} for both aspects, with no test or write of one that was not attached.`,
  'adapt-pipelines': ({ pass }: { pass: string }, q: Quote) =>
    `Make their pipelines for the attachments of ${q(pass)}, with each output at its attachment's location there, and with no write or test of the others.`,
  'resolve-as': ({ pass }: { pass: string }, q: Quote) => `Give the joined pass the resolve targets of ${q(pass)}.`,
  'joined-ops': ({ loads, stores }: { loads: NamedOp[]; stores: NamedOp[] }, q: Quote) =>
    `${loads.length > 0 ? `Begin with ${describeOps(loads, q)}, and the other load ops as they are` : 'Keep its load ops'}. End with ${describeOps(stores, q)}.`,
  'take-barriers-along': ({ barriers }: Barriers, q: Quote) =>
    `What is moved takes along ${describeBarriers(barriers, q) || 'its barriers'}, to stay between each write and its reads.`,
  'move-barriers': ({ barriers, side }: Barriers & { side: Side }, q: Quote) =>
    `Record ${describeBarriers(barriers, q)} ${SIDES[side]}${barriers.some(({ resource, from, to }) => resource && from === to) ? ', with the layouts that hold there' : ''}.`,
  'drop-barriers': ({ barriers }: Barriers, q: Quote) =>
    `Leave out ${describeBarriers(barriers, q)}${barriers.some(({ from }) => from === 'UNDEFINED') ? ', and have the joined pass leave the layout that later work expects' : ''}.`,
  'move-command': ({ command, side, outermost }: { command: string; side: Side; outermost: boolean }) =>
    `Record ${command} ${SIDES[side]}${outermost ? ' and all that is moved' : ''}.`,
  'keep-dependencies': () => `Record the subpass dependencies between the two as barriers, ${SIDES.around}.`,
  'end-as': ({ pass }: { pass: string }, q: Quote) =>
    `Keep the layouts in which ${q(pass)} draws and ends as those of its draws and as the final ones, and keep its other dependencies.`,
  'keep-commands': ({ commands }: { commands: string[] }) => `Keep each ${listed(commands)} among its draws.`,
  'replace-wait': ({ command }: { command: string }) => `Use pipeline barriers for these, in place of ${command}.`,

  'draw-to-target': ({ passes, target }: { passes: string[]; target: string }, q: Quote) =>
    `Attach ${q(target)} in its place in ${some(passes, q)}, and drop the copy.`,
  'make-subpass': ({ of, discarded }: { of: string; discarded?: string }, q: Quote) =>
    `Make it a subpass of ${q(of)} that reads an input attachment, with a BY_REGION dependency${discarded === undefined ? '' : `, and set the store op of ${q(discarded)} to DONT_CARE`}.`,
  'read-locally': ({ of, discarded }: { of: string; discarded?: string }, q: Quote) =>
    `Record it at the end of ${q(of)}, after a BY_REGION barrier, and read an input attachment (VK_KHR_dynamic_rendering_local_read)${discarded === undefined ? '' : `, and set the store op of ${q(discarded)} to DONT_CARE`}.`,
  'read-samples': ({ resource }: { resource: string }, q: Quote) =>
    `${q(resource)} is resolved only when rendering ends, so read the samples that it comes from, and resolve the result.`,
  'foveate-both': ({ pass, unfoveated }: { pass: string; unfoveated: string }, q: Quote) =>
    `As it is, ${q(unfoveated)} is not foveated, though ${q(pass)} is, so the scene is shaded at full density; one pass would foveate both.`,
  'draw-single-sampled': ({ tiles, tilesNow }: { tiles: number; tilesNow: number }) =>
    `Draw straight to a single-sampled target, with no depth and no resolve${tiles < tilesNow ? `, which takes ${plural(tiles, 'tile')} in place of ${tilesNow}` : ''}.`,
  'sample-resolved': ({ discarded }: { discarded?: string }, q: Quote) =>
    `Give it a resolve attachment, and sample that${discarded === undefined ? '' : `, with the store op of ${q(discarded)} set to DONT_CARE`}.`,
  'resolve-depth': ({ passes, discarded }: { passes: string[]; discarded?: string }, q: Quote) =>
    `Give it a depth resolve attachment in ${some(passes, q)} (VK_KHR_depth_stencil_resolve, core in Vulkan 1.2), and sample that${discarded === undefined ? '' : `, with the store op of ${q(discarded)} set to DONT_CARE`}.`,
  'stop-carrying': () =>
    'To stop carrying it, draw all that uses it in one pass, or have each pass clear it, draw again what it needs there, and discard it.',
  'allow-tiling': ({ cause }: { cause: UntiledCause }) => UNTILED_REMEDIES[cause],

  'also-in': (which: WhichFrames) => `In ${describeFrames(which)} there is more to keep:`,
  'follow-first': ({ passes }: { passes: string[] }, q: Quote) =>
    `Follow the certain findings about ${some(passes, q)} first.`,
} satisfies Sentences;

export type Change = StatementOf<typeof CHANGES>;
