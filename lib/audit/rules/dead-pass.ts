import { show } from '../../base/validate.js';
import { abridged } from '../../base/words.js';
import type { Access } from '../../frame/graph.js';
import { isBuffer } from '../../frame/parts.js';
import type { Auditor } from '../auditor.js';
import { changes, lifeOf, movedBytes, reading, writing } from '../frame-view.js';

/** A pass whose every result is discarded or goes unread. Its bytes are those that other findings leave. */
export function deadPass(auditor: Auditor, position: number): void {
  const { view, certainty } = auditor;
  const { hiddenReads, sideEffects, copy, render } = view.at(position);
  const accesses = view.accessesOf(position);
  const written = accesses.filter(changes);
  const outputs = written.flatMap(writing);
  const at = outputs[0]?.access ?? written[0];
  if (!at || hiddenReads || sideEffects === true || accesses.some((access) => auditor.settled.has(access))) return;
  if (outputs.some((flow) => flow.readers.length > 0 || certainty.unseenReader(flow))) return;
  // What is discarded and then read is undefined, but on many drivers it is still what the pass drew.
  const isReadBlind = (access: Access): unknown =>
    writing(access).length === 0 &&
    view.sharer(access, [position + 1, Infinity], (other) => reading(other).some(({ read }) => !read?.whollyDefined));
  if (written.some((access) => access.part.resource.external || isReadBlind(access))) return;

  const names = abridged([...new Set(written.map(({ part }) => show(part.name)))], 3);
  const former = auditor.formerReadersOf(outputs);
  const fate = former
    ? `It goes only to ${former}, where nothing comes of it.`
    : 'It is discarded or replaced, or is never read.';
  const certain = auditor.report({
    kind: 'dead-pass',
    at,
    bytes: movedBytes(accesses),
    advice: `Nothing needs what ${view.names(position)} writes to ${names}. ${fate} Drop the ${render ? 'pass, but keep any state that later draws inherit, and make any layout transition of its attachments in a barrier' : 'command, and keep the barriers around it'}.`,
    span: lifeOf(position, outputs),
    reaches: written,
    reorders: accesses.length < view.at(position).accesses.length,
    doubt:
      (sideEffects && 'Its shaders can reach buffers, so first check that they write none.') ||
      (copy && isBuffer(copy.from) && 'It is an upload, so first check that it is not meant for a later frame.'),
  });
  if (certain) for (const access of accesses) auditor.remove(access);
}
