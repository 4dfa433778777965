// Why a finding is not certain, and what to check before following it.
import { abridged } from '../../base/words.js';
import type { FrameBarrier } from '../../frame/frame.js';
import { describeFrames, describeUnjudged, type WhichFrames } from '../../frame/which-frames.js';
import { type Aspects, describeBarriers, forAspects } from './changes.js';
import type { Quote, Sentences, StatementOf } from './statement.js';

const MAX_UNMODELLED = 4;

/** What tilekit does not model in a pass, before one, or on a resource. With no `subject`, it is between frames. */
export interface Unmodelled {
  names: string[];
  where: 'in' | 'before' | 'on';
  subject?: string;
}

type OfPass = { pass: string };
type OfResource = { resource: string };

/** What other frames of the capture do. With `doubts`, the doubts that follow are theirs. */
export type OtherUse =
  | ({ does: 'reads' | 'writes' | 'tests' } & OfPass & OfResource)
  | ({ does: 'keeps'; because?: string } & OfResource)
  | ({ does: 'lacks'; other: string } & OfPass)
  | ({ does: 'records'; command: string } & OfPass)
  | ({ does: 'counts' | 'differs' } & OfPass)
  | { does: 'doubts' };

function describeUse(use: Exclude<OtherUse, { does: 'doubts' }>, q: Quote): string {
  switch (use.does) {
    case 'reads':
      return `${q(use.pass)} reads ${q(use.resource)}`;
    case 'writes':
      return `it loads what ${q(use.pass)} writes to ${q(use.resource)}`;
    case 'tests':
      return `the draws of ${q(use.pass)} test or write ${q(use.resource)}`;
    case 'keeps':
      return `what stands for ${q(use.resource)} is external${use.because ? `, because ${use.because}` : ''}`;
    case 'lacks':
      return `${q(use.pass)} comes without ${q(use.other)}`;
    case 'records':
      return `${q(use.pass)} holds a ${use.command}`;
    case 'counts':
      return `${q(use.pass)} counts for a query, or writes what later work waits for`;
    case 'differs':
      return `the work in and around ${q(use.pass)} does not allow the same change`;
  }
}

export const DOUBTS = {
  'other-frames': (use: WhichFrames & OtherUse, q: Quote) =>
    use.does === 'doubts'
      ? `This frame allows it, but there is more to check in ${describeFrames(use)}.`
      : `In ${describeFrames(use)}, ${describeUse(use, q)}, so first make the engine tell such frames apart.`,
  'unjudged-frames': ({ count }: { count: number }) =>
    `${describeUnjudged(count)}, so first check that the change is safe in those.`,

  unmodelled: ({ found }: { found: Unmodelled[] }, q: Quote) => {
    const each = found.map(
      ({ names, where, subject }) =>
        `${abridged(names, MAX_UNMODELLED)} ${subject === undefined ? 'between frames' : `${where} ${q(subject)}`}`,
    );
    return `tilekit does not model ${each.join(', nor ')}, so first check that the change is safe with that.`;
  },
  aliased: ({ resource, alias }: OfResource & { alias: string }, q: Quote) =>
    `${q(resource)} shares its memory with ${q(alias)}, so first check that neither is read through the other.`,
  'hidden-reads': ({ pass }: OfPass, q: Quote) =>
    `${q(pass)} may use images that the frame does not list, so first check that this is not one.`,
  'sampled-attachment': ({ pass, resource }: OfPass & OfResource, q: Quote) =>
    `${q(pass)} may sample ${q(resource)} too, which a load op that writes would spoil, so first check that it does not.`,
  batches: () => 'The two are in different batches, so first check that nothing is waited for between them.',

  'loaded-next-frame': () =>
    'The next frame would load it, so if it is meant as history, keep the store and mark it "external": true.',
  'read-after-capture': () =>
    'The capture ends before any frame replaces it, so first check that no later frame reads it, as one would a baked map.',
  'read-outside': () =>
    'It is external, so first check that nothing outside the frame reads it before a later pass replaces it.',
  'needed-outside': (what: Aspects) =>
    `Unless something outside the frame needs that, set its store op to DONT_CARE${forAspects(what)}.`,

  history: () => 'If it is meant to hold the last frame\'s result, keep the load and mark it "external": true.',
  'written-outside': (what: Aspects) =>
    `Unless something outside the frame fills it first, set its load op to CLEAR${forAspects(what)}.`,
  'shader-resolve': () =>
    'Unless a shader of yours does the resolve and skips some pixels, set its load op to DONT_CARE.',
  'partly-covered': () =>
    'If that draw covers every pixel and channel and discards none, set its load op to DONT_CARE.',

  'may-draw': ({ pass }: OfPass, q: Quote) =>
    `The frame does not give ${q(pass)} "draws": 0, so first check that it draws nothing.`,
  'clear-format': () => "The views' formats differ, so first convert the clear value.",
  'may-write-buffers': () => 'Its shaders can reach buffers, so first check that they write none.',
  'query-per-view': ({ pass }: OfPass, q: Quote) =>
    `Under multiview, a timestamp in ${q(pass)} writes a query for each view, so first check that all those that are read are still written.`,
  upload: () => 'It is an upload, so first check that it is not meant for a later frame.',

  'resolve-mismatch': () =>
    'A resolve attachment must have the same format, and takes just the render area, so first make the two agree.',
  'resolve-format': () =>
    "The command resolves in the image's format, and the pass would in its view's, so first check that the two agree.",
  'aspects-apart': () => 'Its depth and its stencil come from different passes, so first have this one load both.',
  'resolved-already': () => 'The pass resolves it already, so first see whether that target will do.',
  'target-in-use': ({ pass, alias }: OfPass & { alias?: string }, q: Quote) =>
    `${q(pass)} uses ${alias === undefined ? 'the target' : `${q(alias)}, in the target's memory,`} before the command does, so first give it another image.`,

  'cleared-between': ({ resource }: OfResource, q: Quote) =>
    `${q(resource)} is cleared between the two, which then takes vkCmdClearAttachments.`,
  'view-formats': ({ resource }: OfResource, q: Quote) =>
    `The two have views of ${q(resource)} in different formats, so first make them draw in one.`,
  'one-foveated': () => 'Only one of the two is foveated, and joining them foveates both or neither.',
  settings: ({ settings }: { settings: (OfPass & { setting: string })[] }, q: Quote) =>
    `Only ${settings.map(({ pass, setting }) => `${q(pass)} has ${setting}`).join(', and only ')}. That holds for all of a pass, so first make the two agree.`,
  'implicit-resolve': () =>
    'They render to single-sampled attachments, which are resolved between the two, so first check that edges may change.',
  'side-effects': ({ pass }: OfPass, q: Quote) =>
    `${q(pass)} has effects that the frame does not list, such as a query's, so first check that those stay the same.`,
  'tile-binding': ({ resource }: OfResource, q: Quote) =>
    `${q(resource)} is in tile memory, whose binding cannot change inside a pass, so first check that one binding serves all these passes.`,
  'transition-between': ({ barriers }: { barriers: FrameBarrier[] }, q: Quote) =>
    `No render pass can hold ${describeBarriers(barriers, q)}, so first check that both passes can use one layout.`,
  'buffer-hazard': ({ pass, user }: OfPass & { user: string }, q: Quote) =>
    `${q(pass)} would no longer wait for ${q(user)}, so first check that neither writes a buffer that the other uses.`,
  'local-reads': ({ pass }: OfPass, q: Quote) =>
    `${q(pass)} may read its attachments as inputs, so first keep a BY_REGION barrier between the draws of the two, in one layout.`,
  'command-order': ({ command, later }: { command: string; later: string }) =>
    `${command} would then follow ${later}, so first check that the two have nothing in common.`,
  'resolved-between': ({ resource }: OfResource, q: Quote) =>
    `Dynamic rendering resolves only when it ends, so first check that ${q(resource)} may hold the later draws too.`,
  'mixed-dialects': ({ pass, to }: OfPass & { to: string }, q: Quote) =>
    `${q(to)} uses dynamic rendering and ${q(pass)} a render pass object, so first make the two agree.`,
  'other-finding': () => 'Another finding changes some of these passes, so mend that first and audit again.',

  'target-unattachable': ({ resource }: OfResource, q: Quote) =>
    `First check that ${q(resource)} can have attachment usage, and is ready that early, as a swapchain image may not be. If the command flips the picture, flip the viewport.`,
  'reads-neighbours': () =>
    'First check that the shader reads only its own pixel, as a tone map does and a blur does not.',
  'needs-samples': () =>
    'First check that the draw covers the pass, and uses neither sample shading nor alpha to coverage.',
  'needs-each-sample': () =>
    'First check that the average of the samples will do, as it may not for normals or for a resolve after tone mapping.',
  'needs-each-depth': () =>
    'First check that one sample a pixel will do: the first, or where the device can, the least or the greatest.',
  'needs-carried-samples': () => 'First check that the passes can be reordered, or that drawing again costs less.',
  'not-turnip': () =>
    "This device's driver is not Turnip, so first check in a trace that it draws the pass in direct mode.",
} satisfies Sentences;

export type Doubt = StatementOf<typeof DOUBTS>;
