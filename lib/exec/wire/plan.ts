// Tells the layer which pointers of each type to follow. native/layer/copier.h has the same fields.
import { type Member, memberOf, type Type, type Types } from './types.js';

/** For a null pointer, the end of a chain, and a type without an sType. */
export const NONE = 0xffff_ffff;

const KIND = { one: 0, counted: 1, countedBehindPointer: 2, string: 3, chain: 4, template: 5 } as const;

/** The three forms that a descriptor takes: their names in a write and in a template's data, and who has each. */
export const DESCRIPTOR_FORMS = [
  { written: 'pImageInfo', key: 'imageInfos', type: 'VkDescriptorImageInfo', of: /IMAGE|SAMPLER|INPUT_ATTACHMENT/ },
  { written: 'pBufferInfo', key: 'bufferInfos', type: 'VkDescriptorBufferInfo', of: /(UNIFORM|STORAGE)_BUFFER/ },
  { written: 'pTexelBufferView', key: 'bufferViews', type: 'VkBufferView', of: /TEXEL_BUFFER/ },
] as const;

interface Pointer {
  kind: number;
  offset: number;
  type?: Type;
  countOffset?: number;
  innerOffset?: number;
  guardOffset?: number;
  guardMask?: number;
  doubtful?: boolean;
}

/** A bit for each of the core types of descriptor whose name matches. */
function maskOf(types: Types, wanted: RegExp): number {
  const names = [...(types.named('VkDescriptorType').names ?? [])];
  return names.reduce((mask, [value, name]) => (value < 32 && wanted.test(name) ? mask | (1 << value) : mask), 0);
}

function pointersAt(types: Types, owner: Type, member: Member, base: number): Pointer[] {
  const { type, pointer, count = 1 } = member;
  const offset = base + member.offset;
  if (!pointer)
    return Array.from({ length: count }, (_, at) => pointersIn(types, type, offset + at * type.size)).flat();
  const [outer, inner] = pointer.length;
  if (!outer) return [{ kind: KIND.one, offset, type, doubtful: pointer.doubtful }];
  const counter = memberOf(owner, outer);
  const counted = { kind: KIND.counted, offset, type, countOffset: base + counter.offset };
  if (type.kind === 'template')
    return DESCRIPTOR_FORMS.map((form) => ({
      ...counted,
      kind: KIND.template,
      type: types.named(form.type),
      guardMask: maskOf(types, form.of),
    }));
  const form = owner.name === 'VkWriteDescriptorSet' && DESCRIPTOR_FORMS.find((each) => each.written === member.name);
  if (form) {
    // A lone sampler holds no resource, and an immutable one has no data.
    const guardMask = maskOf(types, form.of) & ~maskOf(types, /TYPE_SAMPLER$/);
    return [{ ...counted, guardOffset: base + memberOf(owner, 'descriptorType').offset, guardMask }];
  }
  const behind = counter.pointer && {
    kind: KIND.countedBehindPointer,
    innerOffset: inner ? memberOf(counter.type, inner).offset : 0,
  };
  return [{ ...counted, ...behind, doubtful: pointer.doubtful }];
}

/** In the order in which the decoder comes to them. */
function pointersIn(types: Types, type: Type, base: number): Pointer[] {
  if (type.kind === 'string' || type.kind === 'chain') return [{ kind: KIND[type.kind], offset: base }];
  return type.members.flatMap((member) => pointersAt(types, type, member, base));
}

export function copyingPlan(types: Types): Uint32Array {
  const words = types.all.flatMap((type) => {
    const pointers = pointersIn(types, type, 0).map((each) => [
      ...[each.kind, each.offset, (each.type ?? types.named('u8')).index, each.countOffset, each.innerOffset],
      ...[each.guardOffset, each.guardMask, each.doubtful],
    ]);
    return [type.size, type.sType?.value ?? NONE, type.partial, pointers.length, ...pointers.flat()];
  });
  return Uint32Array.from([types.all.length, ...words], (word) => Number(word ?? 0));
}
