// Multisampled attachments whose every sample goes to memory for a later pass. No remedy is certain.
import { groupsOf } from '../../base/groups.js';
import { sum } from '../../base/numbers.js';
import type { Access, Flow } from '../../frame/graph.js';
import { imageOf } from '../../frame/parts.js';
import type { Auditor } from '../auditor.js';
import { aspectsOf, bytesRead, bytesWritten, type FrameView, passesOf, writing } from '../frame-view.js';

/** A store, with the flows that sample it and those that load it. */
interface Stored {
  store: Access;
  sampled: Flow[];
  loaded: Flow[];
  /** Nothing else may want it. */
  freed: boolean;
}

const bytesReadBy = (flows: Flow[]): number => sum([...new Set(flows.map(({ access }) => access))].map(bytesRead));

function isUsedByDraws(view: FrameView, { access, aspect }: Flow): boolean {
  return view
    .at(access.pass)
    .subpasses.some((subpass) => subpass[aspect === 'depth' ? 'depthUse' : 'stencilUse'] !== 'none');
}

function report(auditor: Auditor, all: [Stored, ...Stored[]]): void {
  const { view } = auditor;
  const [{ store: at }] = all;
  const { samples, format } = imageOf(at.part);
  const [sampled, loaded] = [all.flatMap((each) => each.sampled), all.flatMap((each) => each.loaded)];
  const [resolvable, carried] = [
    all.filter((each) => each.sampled.length > 0),
    all.find((each) => each.loaded.length > 0),
  ];
  const used = [...sampled, ...loaded.filter((flow) => isUsedByDraws(view, flow))].map(({ aspect }) => aspect);
  const flows = at.flows.filter(({ aspect }) => used.length === 0 || used.includes(aspect));
  const stored = (some: Stored[]): number => sum(some.map(({ store }) => bytesWritten(store)));
  const resolved = (bytesReadBy(sampled) + stored(resolvable)) / samples;
  const [first] = resolvable;
  const discarded = first?.freed && !carried && { discarded: at.part.name };
  const passes = view.names(passesOf(resolvable.flatMap(({ store }) => store.flows)));
  auditor.report({
    kind: 'sampled-samples',
    at,
    flows,
    others: passesOf([...sampled, ...loaded]),
    bytes: Math.max(0, bytesReadBy([...sampled, ...loaded]) - resolved + stored(all.filter(({ freed }) => freed))),
    reasons: [
      first && { kind: 'samples-sampled', ...view.place(first.store), samples, readers: view.names(passesOf(sampled)) },
      carried && {
        kind: 'samples-carried',
        ...view.place(carried.store),
        ...aspectsOf(flows),
        samples,
        readers: view.names(passesOf(loaded)),
      },
    ],
    changes: [
      first &&
        (format.depth ? { kind: 'resolve-depth', passes, ...discarded } : { kind: 'sample-resolved', ...discarded }),
      carried && { kind: 'stop-carrying' },
    ],
    doubt: { kind: !format.depth ? 'needs-each-sample' : first ? 'needs-each-depth' : 'needs-carried-samples' },
  });
}

/** Colour that shaders read, and depth or stencil that shaders read or that later passes load. */
export function storedSamples(auditor: Auditor): void {
  const { view, certainty, findings } = auditor;
  const joinable = new Set(findings.flatMap(({ kind, position }) => (kind === 'split-pass' ? position : [])));
  const stores = view.passes
    .flatMap((_, position) => view.attachmentsOf(position))
    .filter(({ part }) => imageOf(part).samples > 1)
    .map((store): Stored => {
      const readers = writing(store).flatMap((flow) => flow.readers);
      const sampled = readers.filter(({ access, read }) => access.by === 'shader' && read?.kind === 'read');
      const loaded = readers.filter(
        ({ access, aspect, ops }) => ops && aspect !== 'color' && !joinable.has(access.pass),
      );
      const isKnown = (reader: Flow): boolean => sampled.includes(reader) || loaded.includes(reader);
      return { store, sampled, loaded, freed: !writing(store).some((flow) => certainty.isWanted(flow, isKnown)) };
    })
    .filter(({ sampled, loaded }) => sampled.length + loaded.length > 0);
  // Depth that goes from pass to pass is one matter, however many stores it takes.
  const key = ({ store: { part, pass } }: Stored): string => `${imageOf(part).format.depth || pass} ${part.name}`;
  for (const group of groupsOf(stores, key)) report(auditor, group);
}
