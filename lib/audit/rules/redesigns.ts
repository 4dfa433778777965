// Changes to how a pass works. Each depends on what its shaders do, so none is certain.
import { sum } from '../../base/numbers.js';
import type { Access } from '../../frame/graph.js';
import { imageOf, isBuffer, samePart } from '../../frame/parts.js';
import { tilesOf } from '../../frame/pass-tiles.js';
import { samplesOf } from '../../model/description/pass.js';
import { sameSize } from '../../model/description/tile.js';
import type { TileDevice } from '../../model/profiles/device.js';
import { tileCount } from '../../model/rules/grid.js';
import type { Auditor } from '../auditor.js';
import { bytesRead, bytesWritten, movedBytes, reading, writing } from '../frame-view.js';

const samplesIn = ({ part }: Access): number => (isBuffer(part) ? 1 : imageOf(part).samples);

/** A pass of one draw that samples what the pass before it stored, at the same size. */
export function couldBeSubpass(auditor: Auditor, position: number): void {
  const { view, certainty } = auditor;
  const { render, subpasses } = view.at(position);
  if (!render || subpasses.length > 1 || subpasses[0]?.draws !== 1) return;
  let previous = position - 1;
  while (previous >= 0 && view.isDropped(previous)) previous--;
  const before = view.passes[previous];
  if (!before?.render || view.drawsNothing(previous) || before.subpasses.some(({ shaderResolve }) => shaderResolve))
    return;
  if (
    !sameSize(before.render, render) ||
    !sameSize(before.render.area, render.area) ||
    before.render.views !== render.views
  )
    return;

  const pairs = view.accessesOf(position).flatMap((read) => {
    const store = read.flows.flatMap(({ sources }) => sources).find(({ access }) => access.pass === previous)?.access;
    const sampled = read.by === 'shader' && !read.write && read.read?.kind === 'read';
    return sampled && store?.by === 'attachment' && samePart(store.part, read.part) ? [{ read, store }] : [];
  });
  const [first] = pairs;
  if (!first) return;
  const freed = pairs.filter(
    ({ read, store }) => !writing(store).some((flow) => certainty.isWanted(flow, ({ access }) => access === read)),
  );
  const resolved = pairs.find(({ store }) => view.stated(store).implied);
  const [place, writer] = [view.place(first.read), before.name];
  auditor.report({
    kind: 'could-be-subpass',
    at: first.read,
    others: [previous],
    bytes: sum(pairs.map(({ read }) => bytesRead(read))) + sum(freed.map(({ store }) => bytesWritten(store))),
    reasons: [{ kind: 'sampled-at-once', ...place, writer }],
    changes: [
      {
        kind: before.dynamicRendering ? 'read-locally' : 'make-subpass',
        of: writer,
        ...(freed[0] && !resolved && { discarded: freed[0].store.part.name }),
      },
      resolved && { kind: 'read-samples', resource: resolved.read.part.name },
      render.foveated && !before.render.foveated && { kind: 'foveate-both', pass: place.pass, unfoveated: writer },
    ],
    doubt: { kind: 'reads-neighbours' },
  });
}

/** A multisampled pass whose one draw has no edges to smooth. */
export function needlessSamples(auditor: Auditor, position: number, device: TileDevice): void {
  const { view } = auditor;
  const { render, subpasses, description } = view.at(position);
  const [subpass, ...others] = subpasses;
  if (!render || !subpass?.covers || others.length > 0 || subpass.color.length === 0 || samplesOf(render) === 1) return;
  const accesses = view.accessesOf(position);
  const multisampled = accesses.filter((access) => samplesIn(access) > 1);
  // Samples that it builds on, or that a later pass draws over, are the scene's.
  const isShared = (access: Access): boolean =>
    reading(access).length > 0 || writing(access).some(({ readers }) => readers.some(({ ops }) => ops));
  const [at] = accesses;
  if (!at || multisampled.some(isShared)) return;
  const { width, height, views } = render;
  const single = { width, height, views, color: subpass.color.map((part) => imageOf(part).format.name) };
  const [tilesNow, tiles] = [description, single].map((pass) => tileCount(tilesOf(device, pass, 0))) as [
    number,
    number,
  ];
  auditor.report({
    kind: 'needless-samples',
    at,
    bytes: Math.floor(movedBytes(multisampled) * (1 - 1 / samplesOf(render))),
    reasons: [{ kind: 'no-edges', pass: view.name(position), samples: samplesOf(render) }],
    changes: [{ kind: 'draw-single-sampled', tiles, tilesNow }],
    doubt: { kind: 'needs-samples' },
  });
}
