import type { Access } from '../../frame/graph.js';
import { isBuffer } from '../../frame/parts.js';
import type { Auditor } from '../auditor.js';
import { doubtAboutDropping, keptEffects } from '../effects.js';
import { changes, lifeOf, movedBytes, reading, writing } from '../frame-view.js';

/** A pass whose every result is discarded or goes unread. Its bytes are those that other findings do not save. */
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

  const resources = [...new Set(written.map(({ part }) => part.name))];
  const certain = auditor.report({
    kind: 'dead-pass',
    at,
    bytes: movedBytes(accesses),
    reasons: [{ kind: 'unneeded', pass: view.name(position), resources, readers: auditor.formerReadersOf(outputs) }],
    changes: [{ kind: render ? 'drop-pass' : 'drop-command' }, keptEffects(view.at(position))],
    span: lifeOf(position, outputs),
    reaches: written,
    reorders: accesses.length < view.at(position).accesses.length,
    doubt:
      (sideEffects && { kind: 'may-write-buffers' }) ||
      (copy && isBuffer(copy.from) && { kind: 'upload' }) ||
      doubtAboutDropping(view.at(position)),
  });
  if (certain) for (const access of accesses) auditor.remove(access);
}
