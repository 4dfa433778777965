import { sum } from '../../base/numbers.js';
import type { Access, Flow } from '../../frame/graph.js';
import { imageOf } from '../../frame/parts.js';
import { resolvesAny } from '../../model/description/pass.js';
import type { Auditor } from '../auditor.js';
import { doubtAboutDropping, keptEffects } from '../effects.js';
import { aspectsOf, bytesRead, bytesWritten, type FrameView, passesOf, reading, writing } from '../frame-view.js';

/** The flows that write nothing but a clear value, unless the pass makes draws that the frame omits. */
function clearsOf(view: FrameView, access: Access): Flow[] {
  const { clear, render, subpasses } = view.at(access.pass);
  if (access.by === 'clear') return clear?.keeps ? [] : writing(access);
  const idle = subpasses.every(({ draws, shader, input, reads, writes }) =>
    draws === undefined ? shader === undefined && input.length + reads.length + writes.length === 0 : draws === 0,
  );
  return idle && render && !resolvesAny(render) ? writing(access).filter(({ ops }) => ops?.load === 'clear') : [];
}

/** Most passes that state no `draws` do draw. The signs of one that does not are its name, and an atlas of depth. */
function looksLikeClear(view: FrameView, clear: Access, loads: Access[]): boolean {
  const inPieces = loads.length > 1 && loads.every((load) => bytesRead(load) < bytesWritten(clear));
  return /clear(?![a-z])/i.test(view.at(clear.pass).name) || (inPieces && imageOf(clear.part).format.depth);
}

/** Whether the access loads those clears and nothing else, and could clear in their place. */
function couldClear(view: FrameView, load: Access, clears: Flow[]): boolean {
  const readsOnlyThem = ({ read, sources, ops }: Flow): unknown =>
    read?.whollyDefined &&
    !read.fromBefore &&
    ops?.store !== 'none' &&
    sources.every((source) => clears.includes(source));
  return load.by === 'attachment' && view.firstDrawnIn(load) !== undefined && reading(load).every(readsOnlyThem);
}

function judge(auditor: Auditor, clear: Access): void {
  const { view, certainty } = auditor;
  const clears = clearsOf(view, clear);
  const readers = new Set(clears.flatMap((flow) => flow.readers.map(({ access }) => access)));
  const loads = [...readers].filter((load) => couldClear(view, load, clears));
  const flows = loads.flatMap(reading);
  const loaders = passesOf(flows);
  const last = loaders.at(-1);
  const guessed = !view.drawsNothing(clear.pass);
  if (last === undefined || (guessed && !looksLikeClear(view, clear, loads))) return;

  const relieved = new Set(flows);
  const stillNeeded = writing(clear).some((flow) => certainty.isWanted(flow, (reader) => relieved.has(reader)));
  const pass = view.name(clear.pass);
  const aspects = clears.filter(({ aspect }) => flows.some((flow) => flow.aspect === aspect));
  const owner = view.at(clear.pass);
  const emptied = !stillNeeded && owner.render !== undefined && view.attachmentsOf(clear.pass).length === 1;
  const certain = auditor.report({
    kind: 'clear-then-load',
    at: clear,
    flows: aspects,
    others: loaders,
    unloads: flows,
    bytes: sum(loads.map(bytesRead)) + (stillNeeded ? 0 : bytesWritten(clear)),
    reasons: [{ kind: 'only-cleared', ...view.place(clear), readers: view.names(loaders) }],
    changes: [
      { kind: 'clear-where-loaded', ...aspectsOf(aspects) },
      { kind: stillNeeded ? 'keep-clear' : 'drop-clear', pass },
      !stillNeeded && keptEffects(owner, emptied ? undefined : clear),
    ],
    doubt:
      (guessed && { kind: 'may-draw', pass }) ||
      (loads.some((load) => view.stated(load).format !== view.stated(clear).format) && { kind: 'clear-format' }) ||
      (emptied && (doubtAboutDropping(owner) || (owner.sideEffects === true && { kind: 'side-effects', pass }))) ||
      certainty.hiddenUse([clear.pass + 1, last - 1]) ||
      (clear.part.resource.external && !clear.part.resource.presented && certainty.batchBetween([clear.pass, last])),
  });
  if (!certain) return;
  for (const flow of flows) auditor.dropRead(flow, 'clear');
  if (stillNeeded) auditor.settled.add(clear);
  else auditor.remove(clear);
}

/** Passes and commands that only clear what a later pass loads. The last go first, so that no new clear is moved on. */
export function clearsThenLoads(auditor: Auditor): void {
  for (let position = auditor.view.passes.length - 1; position >= 0; position--)
    for (const access of auditor.view.accessesOf(position)) judge(auditor, access);
}
