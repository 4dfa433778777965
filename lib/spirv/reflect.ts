import { invalid } from '../base/errors.js';
import { Decoration, EXECUTION_MODELS, MAGIC, Mode, Op, type Stage, Storage } from './module.js';

export type BindingKind = 'sampler' | 'texture' | 'storageImage' | 'uniformBuffer' | 'storageBuffer';

export interface Binding {
  /** `sampler` is a combined image and sampler. */
  kind: BindingKind;
  /** What the image must be, in the words of `describeImage`. Absent for a buffer. */
  image?: string;
}

export function describeImage(numeric: string, layered: boolean, multisampled: boolean): string {
  return `a ${layered ? 'layered' : 'single-layer'}, ${multisampled ? 'multisampled' : 'single-sample'} ${numeric} image`;
}

/** The feature that each capability needs (VUID-VkShaderModuleCreateInfo-pCode-08740), for those that GLSL commonly brings. */
// biome-ignore format: a table from the specification
const FEATURES: Record<number, string> = {
  9: 'shaderFloat16', 10: 'shaderFloat64', 11: 'shaderInt64', 22: 'shaderInt16', 25: 'shaderImageGatherExtended',
  35: 'sampleRateShading', 39: 'shaderInt8', 55: 'shaderStorageImageReadWithoutFormat',
  56: 'shaderStorageImageWriteWithoutFormat', 4433: 'storageBuffer16BitAccess', 4439: 'multiview',
  4448: 'storageBuffer8BitAccess',
};

export interface Reflection {
  /** The minor version of SPIR-V 1. */
  version: number;
  entry: string;
  localSize: [number, number, number];
  /** What the shader declares at each binding of set 0. */
  bindings: Map<number, Binding>;
  /** The device features that it needs. */
  features: string[];
}

export const MAX_SHADER_BYTES = 16 * 1024 * 1024;
const HEADER_WORDS = 5;
const DIMENSION_2D = 1;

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

  const [integers, floats] = [byId(Op.TypeInt, 0), byId(Op.TypeFloat, 0)];

  const bindingOf = (type: number | undefined, storage: number | undefined): Binding | undefined => {
    if (structs.has(type))
      return { kind: storage === Storage.Buffer || bufferBlocks.has(type) ? 'storageBuffer' : 'uniformBuffer' };
    const [, component, dimension, , arrayed, multisampled, sampled] =
      images.get(samplers.get(type)?.[1] ?? type) ?? [];
    if (dimension !== DIMENSION_2D) return undefined;
    const numeric = floats.has(component) ? 'float' : integers.get(component)?.[2] ? 'sint' : 'uint';
    return {
      kind: samplers.has(type) ? 'sampler' : sampled === 2 ? 'storageImage' : 'texture',
      image: describeImage(numeric, arrayed === 1, multisampled === 1),
    };
  };
  const isOneWord = (type: number | undefined): boolean => {
    const [, member, ...more] = structs.get(type) ?? [];
    return more.length === 0 && (integers.get(member) ?? floats.get(member))?.[1] === 32;
  };

  const bindings = new Map<number, Binding>();
  for (const [pointer, id, storage] of all(Op.Variable)) {
    const type = pointers.get(pointer)?.[2];
    if (storage === Storage.PushConstant && !isOneWord(type))
      throw invalid(`${what} has push constants other than one 32-bit number, and only the seed is pushed.`);
    const number = numbers.get(id);
    if (number === undefined) continue;
    const binding = bindingOf(type, storage);
    if ((sets.get(id) ?? 0) !== 0)
      throw invalid(`${what} uses descriptor set ${sets.get(id)}, and only set 0 is bound.`);
    if (!binding)
      throw invalid(`${what} has something at binding ${number} that is neither one 2D image nor one buffer.`);
    bindings.set(number, binding);
  }

  const constants = new Map([...byId(Op.Constant, 1), ...byId(Op.SpecConstant, 1)]);
  const mode = (op: number, wanted: number): Uint32Array | undefined =>
    all(op)
      .find(([id, kind]) => id === entry[1] && kind === wanted)
      ?.subarray(2);
  const sizeById = mode(Op.ExecutionModeId, Mode.LocalSizeId);
  const [x, y, z] = mode(Op.ExecutionMode, Mode.LocalSize) ?? sizeById?.map((id) => constants.get(id)?.[2] ?? 1) ?? [];
  const features = all(Op.Capability).flatMap(([capability = 0]) => FEATURES[capability] ?? []);
  // VUID-RuntimeSpirv-LocalSizeId-06434.
  if (sizeById) features.push('maintenance4');
  return { version, entry: literal(entry.subarray(2)), localSize: [x || 1, y || 1, z || 1], bindings, features };
}
