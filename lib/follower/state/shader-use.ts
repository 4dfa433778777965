// What shaders do with their bindings, where the calls say it: a live program's do, and a capturing tool's do not.
import { type Fields, items, structs, whole } from './fields.js';

export const READS = 1;
export const WRITES = 2;
/** The same, where no setting of the shader can switch it off. */
export const ALWAYS_READS = 4;
export const ALWAYS_WRITES = 8;

/** For each binding of one set that is used, those four bits. */
export type SetUse = ReadonlyMap<number, number>;

export interface ShaderUse {
  sets: ReadonlyMap<number, SetUse>;
  /** It can reach buffers by their addresses. */
  addresses: boolean;
}

export const NO_USE: ShaderUse = { sets: new Map(), addresses: false };

/** What either uses. It is `a` itself where `b` adds nothing, which is usual. */
export function joinSetUses(a: SetUse | undefined, b: SetUse | undefined): SetUse | undefined {
  if (a === b || !a || !b) return a && b;
  let joined: Map<number, number> | undefined;
  for (const [binding, access] of b) {
    const known = a.get(binding) ?? 0;
    if ((known | access) === known) continue;
    joined ??= new Map(a);
    joined.set(binding, known | access);
  }
  return joined ?? a;
}

/** Not known if any of them is not. */
export function joinUses(all: (ShaderUse | undefined)[]): ShaderUse | undefined {
  const sets = new Map<number, SetUse>();
  for (const use of all) {
    if (!use) return undefined;
    for (const [index, set] of use.sets) sets.set(index, joinSetUses(sets.get(index) ?? set, set) as SetUse);
  }
  return { sets, addresses: all.some((use) => use?.addresses) };
}

function entryUse({ bindings, addresses }: Fields): ShaderUse {
  const sets = new Map<number, Map<number, number>>();
  for (const { set, binding, reads, writes, switched } of structs(bindings)) {
    const used = sets.get(whole(set)) ?? new Map<number, number>();
    const read = reads ? READS | (items(switched).includes('reads') ? 0 : ALWAYS_READS) : 0;
    const write = writes ? WRITES | (items(switched).includes('writes') ? 0 : ALWAYS_WRITES) : 0;
    used.set(whole(binding), (used.get(whole(binding)) ?? 0) | read | write);
    sets.set(whole(set), used);
  }
  return { sets, addresses: addresses === true };
}

/** From what `bindingUses` gave. Entry points of several stages may share a name, and all of them then count. */
export function useOf(bindingUses: unknown, name: unknown): ShaderUse | undefined {
  const entries = structs(bindingUses).filter(({ entry }) => name === undefined || entry === name);
  return entries.length > 0 ? joinUses(entries.map(entryUse)) : undefined;
}
