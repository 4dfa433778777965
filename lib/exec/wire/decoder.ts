// Turns the layer's copy of a call's arguments into the form that GFXReconstruct's converter gives them.
import { bindingUses } from '../../follower/binding-uses.js';
import type { Fields } from '../../follower/state/fields.js';
import { compile } from './compile.js';
import { Copy, type Reader } from './copy.js';
import type { Handles } from './handles.js';
import { DESCRIPTOR_FORMS } from './plan.js';
import { keyOf, type Member, memberOf, type Type, type Types } from './types.js';

/** Gives the name by which a reader's source can call another function. */
type Use = (reader: Reader) => string;

const NUMBERS: Record<string, (at: string) => string> = {
  u8: (at) => `copy.view.getUint8(${at})`,
  u16: (at) => `copy.view.getUint16(${at}, true)`,
  u32: (at) => `copy.u32(${at})`,
  i32: (at) => `copy.view.getInt32(${at}, true)`,
  f32: (at) => `copy.view.getFloat32(${at}, true)`,
  u64: (at) => `copy.u32(${at} + 4) * 2 ** 32 + copy.u32(${at})`,
};

const fold = (name: string): string => name.replace(/^Vk|^.*OBJECT_TYPE_|_|KHR|EXT/g, '').toUpperCase();

export class Decoder {
  readonly #types: Types;
  readonly #readers = new Map<Type, Reader>();
  /** The types of handle, by their names as an object's type gives them. */
  readonly #objectTypes: Map<string, Type>;
  readonly #copy = new Copy();

  constructor(types: Types) {
    this.#types = types;
    this.#objectTypes = new Map(types.all.filter(({ kind }) => kind === 'handle').map((t) => [fold(t.name), t]));
  }

  /** Gives a function that decodes the arguments of one kind of call. A program makes few of those that it looks up. */
  of(call: Type): (bytes: Buffer, at: number, handles: Handles) => Fields {
    const copy = this.#copy;
    let read: Reader | undefined;
    return (bytes, at, handles) => {
      read ??= this.#reader(call);
      copy.open(bytes, at + call.size, handles);
      return read(copy, at) as Fields;
    };
  }

  #reader(type: Type): Reader {
    const reader = this.#readers.get(type) ?? this.#newReader(type);
    this.#readers.set(type, reader);
    return reader;
  }

  #newReader(type: Type): Reader {
    const { kind, names, members, sType } = type;
    if (kind === 'string') return (copy) => copy.blob()?.toString() ?? null;
    if (kind === 'chain') return (copy) => this.#link(copy);
    if (names) {
      // As literals, the names compare with the follower's by identity.
      const literals = compile<Map<number, string>>(`new Map(${JSON.stringify([...names])})`, {});
      return (copy, at) => literals.get(copy.view.getInt32(at, true)) ?? copy.u32(at);
    }
    const scope: Record<string, Reader> = {};
    const use: Use = (reader) => {
      const name = `read${Object.keys(scope).length}`;
      scope[name] = reader;
      return name;
    };
    if (kind === 'handle' || kind === 'number') return compile(`(copy, at) => ${this.#value(type, 'at', use)}`, scope);
    const entries = members.map((member) => `${keyOf(member)}: ${this.#member(type, member, use)}`);
    if (sType) entries.unshift(`sType: ${JSON.stringify(sType.name)}`);
    return compile(`(copy, at) => ({ ${entries.join()} })`, scope);
  }

  #value(type: Type, at: string, use: Use): string {
    if (type.kind === 'handle') return `copy.handle(${type.index}, ${at})`;
    return NUMBERS[type.name]?.(at) ?? `${use(this.#reader(type))}(copy, ${at})`;
  }

  #member(owner: Type, member: Member, use: Use): string {
    const { name, type, count, pointer, offset } = member;
    const special = this.#specialReader(owner, member);
    if (special) return `${use(special)}(copy, at)`;
    if (!pointer && count === undefined) return this.#value(type, `at + ${offset}`, use);
    const each = `${use(this.#reader(type))}, ${type.size}`;
    if (pointer) return `copy.${pointer.length.length > 0 ? 'array' : 'one'}(${each})`;
    // The memory's types and heaps fill only so much of their arrays.
    const counter = owner.members.find((other) => other.name === name.replace(/s$/, 'Count'));
    return `copy.values(${each}, at + ${offset}, ${counter ? `Math.min(${count}, copy.u32(at + ${counter.offset}))` : count})`;
  }

  /** For a member that its type does not describe. The reader is given the offset of its owner. */
  #specialReader(owner: Type, { name, type, offset }: Member): Reader | undefined {
    if (type.kind === 'code') return (copy) => bindingUses(copy.blob() ?? new Uint8Array());
    if (type.kind === 'template') {
      const forms = DESCRIPTOR_FORMS.map(({ key, type }) => [key, this.#types.named(type)] as const);
      return (copy) => Object.fromEntries(forms.map(([key, form]) => [key, copy.array(this.#reader(form), form.size)]));
    }
    if (name !== 'objectHandle' && name !== 'object') return undefined;
    // A debug name's object, whose type is given beside it.
    const given = memberOf(owner, 'objectType');
    return (copy, at) => {
      const named = this.#objectTypes.get(fold(String(this.#reader(given.type)(copy, at + given.offset))));
      return named ? copy.handle(named.index, at + offset) : 0;
    };
  }

  /** A link that the table lacks keeps its place, so that whoever reads the call knows that there was more. */
  #link(copy: Copy): unknown {
    const sType = copy.count();
    if (sType < 0) return null;
    const type = this.#types.bySType.get(sType);
    return type ? this.#reader(type)(copy, copy.take(type.size)) : { sType, pNext: this.#link(copy) };
  }
}
