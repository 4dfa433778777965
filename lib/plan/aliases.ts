// Resources that share ordinary memory in the app.
import type { FrameGraph, UsedResource } from '../frame/graph.js';

/** The passes through which its contents matter. They reach the frame's ends where they come from or go beyond it. */
function spanOf({ passes }: FrameGraph, resource: UsedResource): [first: number, last: number] {
  const { touches, external } = resource;
  const [first = Infinity, last = -Infinity] = [touches[0], touches.at(-1)];
  const isFromBefore = touches.some((pass) =>
    passes[pass]?.accesses.some(({ part, read }) => part.resource === resource && read?.fromBefore),
  );
  return [isFromBefore ? 0 : first, external && touches.length > 0 ? Infinity : last];
}

/** Whether its contents matter in any of these passes. */
export function isInUse(graph: FrameGraph, resource: UsedResource, from: number, to: number): boolean {
  const [first, last] = spanOf(graph, resource);
  return first <= to && from <= last;
}

/** Whether it is in use along with one that shares its memory, so that parting them would change what is read. */
export function meetsAlias(graph: FrameGraph, resource: UsedResource): boolean {
  return resource.aliases.some((alias) => isInUse(graph, alias, ...spanOf(graph, resource)));
}
