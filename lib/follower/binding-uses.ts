// Which bindings a shader uses. Saved calls hold this in place of its code.
import { TileKitError } from '../base/tilekit-error.js';
import { Binary, literal } from '../spirv/binary.js';
import { Decoration, Op } from '../spirv/enums.js';
import { usesOf } from '../spirv/uses.js';

export interface BindingUse {
  set: number;
  binding: number;
  /** It reads what was there before the shader ran. */
  reads: boolean;
  writes: boolean;
  /** Those of the two that a specialisation constant, a push constant or a buffer's contents can switch off. */
  switched?: ('reads' | 'writes')[];
}

export interface EntryUses {
  entry: string;
  bindings: BindingUse[];
  /** It can reach buffers by their addresses. */
  addresses: boolean;
}

const PHYSICAL_STORAGE_BUFFER_ADDRESSES = 5347;

function entryUses(binary: Binary, operands: Uint32Array): EntryUses {
  const { uses, certain } = usesOf(binary, operands[1] ?? 0);
  const certainOf = certain();
  const bindings = [...uses].flatMap(([id, use]) => {
    const { reads, writes } = use;
    const switched = (['reads', 'writes'] as const).filter((access) => use[access] && !certainOf(id)[access]);
    const [set = 0, binding] = [Decoration.DescriptorSet, Decoration.Binding].map((key) => binary.decoration(id, key));
    return binding !== undefined && (reads || writes)
      ? [{ set, binding, reads, writes, ...(switched.length > 0 && { switched }) }]
      : [];
  });
  const addresses = binary.all(Op.Capability).some(([capability]) => capability === PHYSICAL_STORAGE_BUFFER_ADDRESSES);
  return { entry: literal(operands.subarray(2))[0], bindings, addresses };
}

/** A binding that is on no plain variable, such as one of a decoration group or an untyped variable, is not followed. */
function hidesBindings(binary: Binary): boolean {
  const variables = new Set(binary.variables.map(({ id }) => id));
  return binary
    .all(Op.Decorate)
    .some(([id = 0, decoration]) => decoration === Decoration.Binding && !variables.has(id));
}

/** For each entry point. Null where the code cannot be read, and any binding may then be used. */
export function bindingUses(code: Uint8Array): EntryUses[] | null {
  try {
    const binary = new Binary(code, 'The shader');
    if (hidesBindings(binary)) return null;
    return binary.all(Op.EntryPoint).map((operands) => entryUses(binary, operands));
  } catch (error) {
    if (error instanceof TileKitError) return null;
    throw error;
  }
}
