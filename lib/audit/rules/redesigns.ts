// Changes to how a pass works. Each depends on what its shaders do, so none is certain.
import { sum } from '../../base/numbers.js';
import { show } from '../../base/validate.js';
import { plural } from '../../base/words.js';
import type { Access } from '../../frame/graph.js';
import { imageOf, isBuffer, samePart } from '../../frame/parts.js';
import { tilesOf } from '../../frame/pass-tiles.js';
import { samplesOf } from '../../model/description/pass.js';
import { sameSize } from '../../model/description/tile.js';
import type { TileDevice } from '../../model/profiles/device.js';
import { tileCount } from '../../model/rules/grid.js';
import type { Auditor } from '../auditor.js';
import { bytesRead, bytesWritten, movedBytes, passesOf, reading, writing } from '../frame-view.js';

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
  const [name, own, earlier] = [show(first.read.part.name), view.names(position), view.names(previous)];
  const unfoveated = render.foveated && !before.render.foveated;
  auditor.report({
    kind: 'could-be-subpass',
    at: first.read,
    others: [previous],
    bytes: sum(pairs.map(({ read }) => bytesRead(read))) + sum(freed.map(({ store }) => bytesWritten(store))),
    advice: `${own} makes one draw, which samples ${name} as ${earlier} has just stored it, at the same size. Make it a subpass of ${earlier} that reads an input attachment, with a BY_REGION dependency${freed.length > 0 ? `, and set the store op of ${show(freed[0]?.store.part.name)} to DONT_CARE` : ''}.${unfoveated ? ` As it is, ${earlier} is not foveated, though ${own} is, so the scene is shaded at full density; one pass would foveate both.` : ''}`,
    doubt: 'First check that the shader reads only its own pixel, as a tone map does and a blur does not.',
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
  const [now, then] = [description, single].map((pass) => tileCount(tilesOf(device, pass, 0))) as [number, number];
  const tiles = then < now ? `, which takes ${plural(then, 'tile')} in place of ${now}` : '';
  auditor.report({
    kind: 'needless-samples',
    at,
    bytes: Math.floor(movedBytes(multisampled) * (1 - 1 / samplesOf(render))),
    advice: `${view.names(position)} has ${samplesOf(render)} samples a pixel, and one draw that probably covers it, so there is no edge to smooth. Draw straight to a single-sampled target, with no depth and no resolve${tiles}.`,
    doubt: 'First check that the draw covers the pass, and uses neither sample shading nor alpha to coverage.',
  });
}

/** Colour attachments whose every sample is stored for a shader to read. */
export function sampledSamples(auditor: Auditor, position: number): void {
  const { view, certainty } = auditor;
  for (const store of view.attachmentsOf(position)) {
    const [flow] = writing(store);
    const readers = flow?.readers.filter(({ access, read }) => access.by === 'shader' && read?.kind === 'read') ?? [];
    if (flow?.aspect !== 'color' || samplesIn(store) === 1 || readers.length === 0) continue;
    const freed = !certainty.isWanted(flow, (reader) => readers.includes(reader));
    const [name, others, samples] = [show(store.part.name), passesOf(readers), samplesIn(store)];
    const read = sum(readers.map(({ read }) => read?.bytes ?? 0));
    auditor.report({
      kind: 'sampled-samples',
      at: store,
      others,
      bytes: Math.max(0, read - (read + bytesWritten(store)) / samples + (freed ? bytesWritten(store) : 0)),
      advice: `${view.names(position)} stores all ${samples} samples of ${name} for ${view.names(...others)} to read. Give it a resolve attachment, and sample that${freed ? `, with the store op of ${name} set to DONT_CARE` : ''}.`,
      doubt:
        'First check that the average of the samples will do, as it may not for normals or for a resolve after tone mapping.',
    });
  }
}
