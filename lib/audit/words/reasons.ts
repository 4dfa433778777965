// What a finding saw in the frame.
import { listed } from '../../base/words.js';
import type { Aspect } from '../../model/description/formats.js';
import { type Quote, type Sentences, type StatementOf, some } from './statement.js';

/** A resource in a pass. */
export interface Place {
  pass: string;
  resource: string;
}

type ReadBy = Place & { readers: string[] };

export const REASONS = {
  unread: ({ pass, resource }: Place, q: Quote) => `Nothing reads ${q(resource)} after ${q(pass)}.`,
  replaced: ({ pass, resource }: Place, q: Quote) =>
    `What ${q(pass)} stores in ${q(resource)} is replaced or discarded before anything reads it.`,
  'read-needlessly': ({ pass, resource, readers }: ReadBy, q: Quote) =>
    `What ${q(pass)} stores in ${q(resource)} goes only to ${some(readers, q)}, where nothing comes of it.`,
  'only-input': ({ pass, resource }: Place, q: Quote) =>
    `${q(pass)} reads ${q(resource)} only as an input attachment, and nothing reads it later.`,

  'cleared-after-load': ({ pass, resource }: Place, q: Quote) =>
    `${q(pass)} loads ${q(resource)}, and vkCmdClearAttachments then replaces all of it.`,
  undefined: ({ pass, resource, unwritten }: Place & { unwritten: boolean }, q: Quote) =>
    `${q(resource)} holds nothing defined when ${q(pass)} loads it${unwritten ? ', since it is not external and no earlier pass writes it' : ''}.`,
  discarded: ({ pass, resource }: Place, q: Quote) => `${q(pass)} loads ${q(resource)}, which each frame discards.`,
  'resolved-over': ({ pass, resource }: Place, q: Quote) =>
    `${q(pass)} loads ${q(resource)}, and then resolves over it.`,
  'drawn-over': ({ pass, resource }: Place, q: Quote) =>
    `${q(pass)} makes one draw to ${q(resource)}, and does not blend.`,

  'only-cleared': ({ pass, resource, readers }: ReadBy, q: Quote) =>
    `${q(pass)} only clears ${q(resource)}, for ${some(readers, q)} to load.`,
  'loaded-again': ({ pass, resources, reader }: { pass: string; resources: string[]; reader: string }, q: Quote) =>
    `${q(pass)} stores ${listed(resources.map(q))} for ${q(reader)} to load again.`,
  'resolved-by-command': ({ resource, command }: { resource: string; command: string }, q: Quote) =>
    `Every sample of ${q(resource)} is stored, and ${q(command)} reads them back to resolve them.`,
  idle: ({ pass, resource, aspects }: Place & { aspects: Aspect[] }, q: Quote) =>
    `No draw in ${q(pass)} tests or writes the ${listed(aspects)} of ${q(resource)}.`,
  'stores-clear-value': () => 'It stores only the clear value.',
  unneeded: ({ pass, resources, readers }: { pass: string; resources: string[]; readers: string[] }, q: Quote) =>
    `Nothing needs what ${q(pass)} writes to ${some(resources, q)}. ${
      readers.length > 0
        ? `It goes only to ${some(readers, q)}, where nothing comes of it.`
        : 'It is discarded or replaced, or is never read.'
    }`,

  'only-copied': ({ pass, resource, target }: Place & { target: string }, q: Quote) =>
    `${q(resource)} is drawn to only for ${q(pass)} to copy it, whole and unchanged, to ${q(target)}.`,
  'sampled-at-once': ({ pass, resource, writer }: Place & { writer: string }, q: Quote) =>
    `${q(pass)} makes one draw, which samples ${q(resource)} as ${q(writer)} has just stored it, at the same size.`,
  'no-edges': ({ pass, samples }: { pass: string; samples: number }, q: Quote) =>
    `${q(pass)} has ${samples} samples a pixel, and one draw that probably covers it, so there is no edge to smooth.`,
  'samples-sampled': ({ pass, resource, samples, readers }: ReadBy & { samples: number }, q: Quote) =>
    `${q(pass)} stores all ${samples} samples of ${q(resource)} for ${some(readers, q)} to read.`,
  'samples-carried': (
    { pass, resource, aspects, samples, readers }: ReadBy & { aspects?: Aspect[]; samples: number },
    q: Quote,
  ) =>
    `All ${samples} samples of ${aspects ? `the ${listed(aspects)} of ` : ''}${q(resource)} are carried through memory from ${q(pass)} to ${some(readers, q)}.`,
  untiled: ({ pass }: { pass: string }, q: Quote) =>
    `Without tiles, each fragment of ${q(pass)} is tested and blended in memory.`,
} satisfies Sentences;

export type Reason = StatementOf<typeof REASONS>;
