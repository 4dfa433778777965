import { show } from '../../base/validate.js';
import type { Access } from '../../frame/graph.js';
import { imageOf, samePart } from '../../frame/parts.js';
import { drawnIn, type Pass } from '../../model/description/pass.js';
import { sameSize } from '../../model/description/tile.js';
import type { Auditor } from '../auditor.js';
import { bytesRead, bytesWritten, writing } from '../frame-view.js';

/** Why a resolve attachment might not give what the command gives. */
function doubtAbout({ view, certainty }: Auditor, store: Access, source: Access, target: Access): string | undefined {
  const pass = view.at(store.pass);
  const { subpasses, area } = pass.render as Pass;
  const [from, to] = [imageOf(source.part), imageOf(target.part)];
  const whole = sameSize(area, from) && sameSize(from, to) && !target.area && !target.read;
  if (!whole || !samePart(store.part, source.part) || from.format !== to.format)
    return 'A resolve attachment must have the same format, and takes just the render area, so first make the two agree.';
  if (view.stated(store).format)
    return "The command resolves in the image's format, and the pass would in its view's, so first check that the two agree.";
  if (source.flows.some(({ sources }) => sources.some(({ access }) => access !== store)))
    return 'Its depth and its stencil come from different passes, so first have this one load both.';
  const last = subpasses.filter((subpass) => drawnIn(subpass).includes(store.attachment ?? -1)).at(-1);
  const taken = from.format.depth ? last?.depthResolve : last?.resolve[last.color.indexOf(store.attachment ?? -1)];
  if (!last || taken !== undefined || pass.subpasses.some(({ shaderResolve }) => shaderResolve))
    return 'The pass resolves it already, so first see whether that target will do.';
  const user = view.sharer(target, [store.pass, target.pass - 1]);
  if (user) {
    const used =
      user.part.resource === target.part.resource ? 'the target' : `${show(user.part.name)}, in the target's memory,`;
    return `${view.names(user.pass)} uses ${used} before the command does, so first give it another image.`;
  }
  return certainty.hiddenUse([store.pass, target.pass]);
}

function judge(auditor: Auditor, store: Access, source: Access, target: Access): boolean {
  const { view, certainty } = auditor;
  const stillNeeded = writing(store).some((flow) => certainty.isWanted(flow, ({ access }) => access === source));
  const [name, targetName, storer] = [show(store.part.name), show(target.part.name), view.names(store.pass)];
  const ending = stillNeeded
    ? `drop the command, and keep the store of ${name}, which something else may read`
    : `drop the command, and set the store op of ${name} to DONT_CARE`;
  // The command's batch may be the one that waits for a swapchain image.
  const waiting =
    target.part.resource.external && view.at(store.pass).batch !== view.at(target.pass).batch
      ? ` Wait for ${targetName} in the batch of that pass, which then writes it.`
      : '';
  const certain = auditor.report({
    kind: 'separate-resolve',
    at: store,
    others: [target.pass],
    reaches: [target],
    reorders: true,
    bytes: bytesRead(source) + (stillNeeded ? 0 : bytesWritten(store)),
    advice: `Every sample of ${name} is stored, and ${view.names(target.pass)} reads them back to resolve them. Make ${targetName} its resolve attachment in ${storer}, ${ending}. The target then needs attachment usage, its barrier before the pass and to an attachment layout, and later barriers that wait for colour output in place of the transfer.${waiting}`,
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
