import type { Access } from '../../frame/graph.js';
import { imageOf, samePart } from '../../frame/parts.js';
import { drawnIn, type Pass } from '../../model/description/pass.js';
import { sameSize } from '../../model/description/tile.js';
import type { Auditor } from '../auditor.js';
import { bytesRead, bytesWritten, writing } from '../frame-view.js';
import type { Doubt } from '../words/doubts.js';

/** Why a resolve attachment might not give what the command gives. */
function doubtAbout({ view, certainty }: Auditor, store: Access, source: Access, target: Access): Doubt | undefined {
  const pass = view.at(store.pass);
  const { subpasses, area } = pass.render as Pass;
  const [from, to] = [imageOf(source.part), imageOf(target.part)];
  const whole = sameSize(area, from) && sameSize(from, to) && !target.area && !target.read;
  if (!whole || !samePart(store.part, source.part) || from.format !== to.format) return { kind: 'resolve-mismatch' };
  if (view.stated(store).format) return { kind: 'resolve-format' };
  if (source.flows.some(({ sources }) => sources.some(({ access }) => access !== store)))
    return { kind: 'aspects-apart' };
  const last = subpasses.filter((subpass) => drawnIn(subpass).includes(store.attachment ?? -1)).at(-1);
  const taken = from.format.depth ? last?.depthResolve : last?.resolve[last.color.indexOf(store.attachment ?? -1)];
  if (!last || taken !== undefined || pass.subpasses.some(({ shaderResolve }) => shaderResolve))
    return { kind: 'resolved-already' };
  const user = view.sharer(target, [store.pass, target.pass - 1]);
  if (!user) return certainty.hiddenUse([store.pass, target.pass]);
  const isAlias = user.part.resource !== target.part.resource;
  return { kind: 'target-in-use', pass: view.name(user.pass), ...(isAlias && { alias: user.part.name }) };
}

function judge(auditor: Auditor, store: Access, source: Access, target: Access): boolean {
  const { view, certainty } = auditor;
  const stillNeeded = writing(store).some((flow) => certainty.isWanted(flow, ({ access }) => access === source));
  // The command's batch may be the one that waits for a swapchain image.
  const waits = target.part.resource.external && view.at(store.pass).batch !== view.at(target.pass).batch;
  const { format } = imageOf(store.part);
  const certain = auditor.report({
    kind: 'separate-resolve',
    at: store,
    others: [target.pass],
    reaches: [target],
    reorders: true,
    bytes: bytesRead(source) + (stillNeeded ? 0 : bytesWritten(store)),
    reasons: [{ kind: 'resolved-by-command', resource: store.part.name, command: view.name(target.pass) }],
    changes: [
      { kind: 'resolve-in-pass', ...view.place(store), target: target.part.name, stored: stillNeeded },
      view.at(store.pass).dynamicRendering && {
        kind: 'resolve-mode',
        mode: format.depth || format.numeric !== 'float' ? 'SAMPLE_ZERO' : 'AVERAGE',
      },
      waits && { kind: 'wait-earlier', resource: target.part.name },
    ],
    doubt: doubtAbout(auditor, store, source, target),
  });
  if (!certain || stillNeeded) return certain;
  for (const flow of writing(store)) auditor.dropWrite(flow);
  auditor.reshaped.add(store.pass);
  return true;
}

/** Multisampled attachments that are stored, and then resolved by a command. Gives the targets that certainly move. */
export function separateResolves(auditor: Auditor): [store: Access, target: Access][] {
  const { view } = auditor;
  const claimed = new Set<Access>();
  return view
    .where(({ copy }) => copy?.kind === 'resolve')
    .flatMap((position): [Access, Access][] => {
      const [source, target] = view.accessesOf(position);
      // No resolve attachment may be in tile memory (VUID-VkRenderingAttachmentInfo-resolveImageView-10728).
      if (!source || !target || target.part.resource.inTileMemory) return [];
      const writers = source.flows.flatMap(({ sources }) => sources.map(({ access }) => access));
      const store = writers.sort((a, b) => a.pass - b.pass).at(-1);
      // An attachment has one resolve target, so only the first command can become it.
      if (store?.by !== 'attachment' || claimed.has(store)) return [];
      claimed.add(store);
      return judge(auditor, store, source, target) ? [[store, target]] : [];
    });
}
