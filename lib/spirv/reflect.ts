import { invalid } from '../base/errors.js';
import { Decoration, EXECUTION_MODELS, MAGIC, Mode, Op, type Stage, Storage } from './module.js';

export type BindingKind = 'sampler' | 'texture' | 'storageImage' | 'uniformBuffer' | 'storageBuffer';

export interface Reflection {
  /** The minor version of SPIR-V 1. */
  version: number;
  entry: string;
  localSize: [number, number, number];
  /** What the shader declares at each binding of set 0. `sampler` is a combined image and sampler. */
  bindings: Map<number, BindingKind>;
}

export const MAX_SHADER_BYTES = 16 * 1024 * 1024;
const HEADER_WORDS = 5;

/** The operands of each instruction, by opcode. */
function split(code: Uint8Array, what: string): { version: number; all: (op: number) => Uint32Array[] } {
  const notSpirv = (why: string): Error =>
    invalid(`${what} is not SPIR-V: ${why}. Compile GLSL with \`glslangValidator -V\`.`);
  if (code.length > MAX_SHADER_BYTES) throw notSpirv(`it is larger than ${MAX_SHADER_BYTES} bytes`);
  const words = new Uint32Array(Uint8Array.from(code).buffer, 0, code.length >>> 2);
  if (words[0] !== MAGIC) throw notSpirv('it does not begin with the magic number');
  if (code.length % 4 !== 0) throw notSpirv('its length is not a multiple of 4');
  const byOp = new Map<number, Uint32Array[]>();
  let op = 0;
  for (let at = HEADER_WORDS; at < words.length; ) {
    const length = (words[at] as number) >>> 16;
    if (length === 0 || at + length > words.length) throw notSpirv(`the instruction at byte ${at * 4} is cut off`);
    op = (words[at] as number) & 0xffff;
    if (!byOp.has(op)) byOp.set(op, []);
    byOp.get(op)?.push(words.subarray(at + 1, at + length));
    at += length;
  }
  if (op !== Op.FunctionEnd) throw notSpirv('it is cut off');
  return { version: ((words[1] as number) >>> 8) & 0xff, all: (wanted) => byOp.get(wanted) ?? [] };
}

function literal(words: Uint32Array): string {
  const bytes = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  return new TextDecoder().decode(bytes.subarray(0, Math.max(0, bytes.indexOf(0))));
}

/** Reads a caller's shader far enough to bind it. This is no validator: `spirv-val` is. */
export function reflect(code: Uint8Array, stage: Stage, what: string): Reflection {
  const { version, all } = split(code, what);
  const entry = all(Op.EntryPoint).find(([model]) => model === EXECUTION_MODELS[stage]);
  if (!entry)
    throw invalid(
      `${what} has no ${stage} entry point, and a pass ${stage === 'compute' ? 'without' : 'with'} attachments needs one.`,
    );

  const byId = (op: number, position: number): Map<number | undefined, Uint32Array> =>
    new Map(all(op).map((operands) => [operands[position], operands]));
  const decorated = (decoration: number): Map<number | undefined, number> =>
    new Map(all(Op.Decorate).flatMap(([target, kind, value = 0]) => (kind === decoration ? [[target, value]] : [])));
  const [pointers, images, samplers, structs] = [
    byId(Op.TypePointer, 0),
    byId(Op.TypeImage, 0),
    byId(Op.TypeSampledImage, 0),
    byId(Op.TypeStruct, 0),
  ];
  const [sets, numbers, bufferBlocks] = [
    decorated(Decoration.DescriptorSet),
    decorated(Decoration.Binding),
    decorated(Decoration.BufferBlock),
  ];

  const kindOf = (type: number | undefined, storage: number | undefined): BindingKind | undefined => {
    if (structs.has(type))
      return storage === Storage.Buffer || bufferBlocks.has(type) ? 'storageBuffer' : 'uniformBuffer';
    const image = images.get(samplers.get(type)?.[1] ?? type);
    // Operand 2 is the dimension, and 1 is 2D.
    if (image?.[2] !== 1) return undefined;
    return samplers.has(type) ? 'sampler' : image[6] === 2 ? 'storageImage' : 'texture';
  };

  const bindings = new Map<number, BindingKind>();
  for (const [pointer, id, storage] of all(Op.Variable)) {
    const binding = numbers.get(id);
    if (binding === undefined) continue;
    const kind = kindOf(pointers.get(pointer)?.[2], storage);
    if ((sets.get(id) ?? 0) !== 0)
      throw invalid(`${what} uses descriptor set ${sets.get(id)}, and only set 0 is bound.`);
    if (!kind)
      throw invalid(`${what} has something at binding ${binding} that is neither one 2D image nor one buffer.`);
    bindings.set(binding, kind);
  }

  const constants = new Map([...byId(Op.Constant, 1), ...byId(Op.SpecConstant, 1)]);
  const mode = (op: number, wanted: number): Uint32Array | undefined =>
    all(op)
      .find(([id, kind]) => id === entry[1] && kind === wanted)
      ?.subarray(2);
  const [x, y, z] =
    mode(Op.ExecutionMode, Mode.LocalSize) ??
    mode(Op.ExecutionModeId, Mode.LocalSizeId)?.map((id) => constants.get(id)?.[2] ?? 1) ??
    [];
  return { version, entry: literal(entry.subarray(2)), localSize: [x || 1, y || 1, z || 1], bindings };
}
