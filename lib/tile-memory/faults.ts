// What can be done wrong with tile memory, as kinds with their subjects. fault-text.ts puts them into words.
import type { Cause } from './causes.js';
import type { Subject } from './subjects.js';

type ResourceKind = 'image' | 'buffer';
export type ResolveForm = 'framebuffer' | 'imageless' | 'rendering';

/** `byInfo` is for `vkBindImageMemory2` and `vkBindBufferMemory2`, whose rules have other names. */
interface Binding {
  resource: Subject;
  of: ResourceKind;
  byInfo?: boolean;
}

export type Rule =
  | (Binding & { kind: 'not-eligible'; reason?: string })
  | (Binding & { kind: 'misaligned'; offset: number; alignment: number })
  | (Binding & { kind: 'overhangs'; offset: number; size: number; allocationSize: number })
  | (Binding & { kind: 'lacks-usage' })
  | { kind: 'buffer-flags'; resource: Subject }
  | { kind: 'buffer-usage'; resource: Subject; reason: string }
  | { kind: 'feature-off'; resource: Subject; of: ResourceKind | 'allocation' }
  | { kind: 'resolve-target'; resource: Subject; form: ResolveForm }
  | { kind: 'reserve-too-large'; reserve: number; heap: number }
  | { kind: 'reserve-mismatch'; reserve: number; bound: number; command?: Subject }
  | { kind: 'allocation-too-large'; size: number; heap: number }
  | { kind: 'mapped'; allocation: Subject; byInfo: boolean }
  | { kind: 'other-heap'; allocation: Subject }
  | { kind: 'bind-in-pass'; command: Subject }
  | { kind: 'inheritance'; command: Subject; secondary?: string; bound?: Subject; inherited?: Subject }
  /** `call` is Vulkan's name of a draw or a dispatch. No other command has a number for this rule. */
  | { kind: 'unbound'; resource: Subject; allocation: Subject; bound?: Subject; command?: Subject; call?: string }
  /** `exec --plan` took the usage or flag `bit` away, and a call needs it. */
  | { kind: 'unforeseen'; resource: Subject; bit: string; purpose: string }
  | { kind: 'contents-lost'; resource: Subject; command: Subject; cause: Cause };

/** Why the calls do not prove a fault. */
export type Uncertainty =
  | 'unknown-shader'
  | 'descriptor-array'
  | 'switch'
  | 'unknown-descriptors'
  | 'address'
  | 'missing-commands'
  | 'unproved-write'
  | 'reads-alias'
  | 'partly-read'
  | 'blends'
  | 'tests'
  | 'transition'
  | 'no-reserve'
  | { unfollowed: string };

export type Fault = Rule & { doubt?: Uncertainty };

export interface Placing extends Binding {
  offset: number;
  /** Those of `VkTileMemoryRequirementsQCOM`. */
  size: number;
  alignment: number;
  /** Why it is not eligible, where its size is 0. */
  reason?: string;
  allocationSize: number;
}

export function placingFaults({ resource, of, byInfo, ...placing }: Placing): Fault[] {
  const [binding, { offset, size, alignment, reason, allocationSize }] = [{ resource, of, byInfo }, placing];
  if (size === 0) return [{ kind: 'not-eligible', ...binding, reason }];
  const faults: Fault[] = [];
  if (offset % alignment > 0) faults.push({ kind: 'misaligned', ...binding, offset, alignment });
  if (offset + size > allocationSize) faults.push({ kind: 'overhangs', ...binding, offset, size, allocationSize });
  return faults;
}
