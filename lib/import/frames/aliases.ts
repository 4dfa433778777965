import { type Memory, memoryOf, type Resource, shareMemory } from '../../follower/steps/resources.js';

/** More than this are not listed. */
export const MAX_ALIASES = 64;

const startOf = ({ placement }: Resource): number => placement?.bytes[0] ?? 0;

/** For each resource, the others whose memory overlaps its own. */
export function aliasesAmong(resources: Resource[]): Map<Resource, Resource[]> {
  const aliases = new Map(resources.map((resource): [Resource, Resource[]] => [resource, []]));
  /** Of each memory, those that reach the offset in hand. */
  const open = new Map<Memory | 'tile', Resource[]>();
  for (const resource of [...resources].sort((a, b) => startOf(a) - startOf(b))) {
    const key = memoryOf(resource);
    if (!key) continue;
    const others = (open.get(key) ?? []).filter((other) => shareMemory(resource, other));
    aliases.set(resource, others.slice(0, MAX_ALIASES));
    for (const list of others.map((other) => aliases.get(other) as Resource[]))
      if (list.length < MAX_ALIASES) list.push(resource);
    open.set(key, [...others, resource]);
  }
  return aliases;
}
