// Images and buffers as a shader sees them: each a flat run of elements, which are samples or 32-bit words.
import { type Format, glslName } from '../model/formats.js';
import type { ImageSpec, ResourceSpec } from '../model/resource.js';
import { Capability, Decoration, type Module, Op, Storage } from './module.js';

/** SPIR-V's image formats, in order from 1. */
const STORAGE_FORMATS = (
  'rgba32f rgba16f r32f rgba8 rgba8snorm rg32f rg16f B10G11R11_UFLOAT_PACK32 r16f rgba16 A2B10G10R10_UNORM_PACK32 ' +
  'rg16 rg8 r16 r8 rgba16snorm rg16snorm rg8snorm r16snorm r8snorm rgba32i rgba16i rgba8i r32i rg32i rg16i rg8i ' +
  'r16i r8i rgba32ui rgba16ui rgba8ui r32ui A2B10G10R10_UINT_PACK32 rg32ui rg16ui rg8ui r16ui r8ui'
).split(' ');

const LOD_OPERAND = 0x2;
const SAMPLE_OPERAND = 0x40;

/** 0 where SPIR-V has no name for the format, and writing it needs `shaderStorageImageWriteWithoutFormat`. */
export function storageFormat({ name }: Format): number {
  return STORAGE_FORMATS.indexOf(glslName(name) ?? name) + 1;
}

/** Capped so that indexes fit 32 bits. */
export function elementCount(spec: ResourceSpec): number {
  return Math.min(
    2 ** 31,
    spec.kind === 'buffer' ? Math.ceil(spec.bytes / 4) : spec.width * spec.height * spec.layers * spec.samples,
  );
}

export function texelType(m: Module, format: Format): number {
  return m.vector(m[format.numeric], 4);
}

/** Four channels from the bytes of a word, each within what the format can hold. */
export function texelFrom(m: Module, word: number, format: Format): number {
  const mask = format.numeric === 'float' ? 0xff : format.name.startsWith('A2') ? 1 : 0x7f;
  const channels = [0, 8, 16, 24].map((shift) => {
    const bits = m.withConstant(Op.BitwiseAnd, m.withConstant(Op.ShiftRightLogical, word, shift), mask);
    if (format.numeric === 'float')
      return m.value(Op.FMul, m.float, m.value(Op.ConvertUToF, m.float, bits), m.f(1 / 255));
    return format.numeric === 'sint' ? m.value(Op.Bitcast, m.sint, bits) : bits;
  });
  return m.value(Op.CompositeConstruct, texelType(m, format), ...channels);
}

/** A resource at a binding of set 0, for reading or for writing. */
export class Operand {
  readonly count: number;
  readonly #m: Module;
  readonly #spec: ResourceSpec;
  readonly #type: number;
  readonly #variable: number;

  constructor(m: Module, spec: ResourceSpec, binding: number, written: boolean) {
    this.#m = m;
    this.#spec = spec;
    this.count = elementCount(spec);
    const decorations: number[][] = [
      [Decoration.DescriptorSet, 0],
      [Decoration.Binding, binding],
    ];
    if (spec.kind === 'buffer') {
      const words = m.type(Op.TypeRuntimeArray, m.uint);
      m.decorate(words, Decoration.ArrayStride, 4);
      this.#type = m.block(words);
      if (!written) decorations.push([Decoration.NonWritable]);
    } else {
      const format = written ? storageFormat(spec.format) : 0;
      this.#type = m.type(
        Op.TypeImage,
        m[spec.format.numeric],
        1,
        0,
        Number(spec.layers > 1),
        Number(spec.samples > 1),
        written ? 2 : 1,
        format,
      );
      if (written) {
        m.require(format ? Capability.StorageImageExtendedFormats : Capability.StorageImageWriteWithoutFormat);
        decorations.push([Decoration.NonReadable]);
      }
    }
    this.#variable = m.variable(
      spec.kind === 'buffer' ? Storage.Buffer : Storage.UniformConstant,
      this.#type,
      ...decorations,
    );
  }

  /** The loaded image, the coordinate of element `index`, and its sample. */
  #locate({ width, height, layers, samples }: ImageSpec, index: number): [number, number, number] {
    const m = this.#m;
    const digit = (place: number, base: number): number =>
      m.withConstant(Op.UMod, m.withConstant(Op.UDiv, index, place), base);
    const axes = [digit(1, width), digit(width, height), ...(layers > 1 ? [digit(width * height, layers)] : [])];
    const coordinate = m.value(Op.CompositeConstruct, m.vector(m.uint, axes.length), ...axes);
    const sample = samples > 1 ? digit(Math.min(width * height * layers, 2 ** 31), samples) : m.u(0);
    return [m.value(Op.Load, this.#type, this.#variable), coordinate, sample];
  }

  #word(index: number): number {
    return this.#m.element(Storage.Buffer, this.#m.uint, this.#variable, this.#m.u(0), index);
  }

  /** Element `index` of an image, as a vector of four. */
  texel(index: number): number {
    const spec = this.#spec as ImageSpec;
    const [image, coordinate, sample] = this.#locate(spec, index);
    return this.#m.value(
      Op.ImageFetch,
      texelType(this.#m, spec.format),
      image,
      coordinate,
      spec.samples > 1 ? SAMPLE_OPERAND : LOD_OPERAND,
      sample,
    );
  }

  /** The bits of element `index`. */
  read(index: number): number[] {
    const m = this.#m;
    if (this.#spec.kind === 'buffer') return [m.value(Op.Load, m.uint, this.#word(index))];
    const { numeric, depth } = this.#spec.format;
    const bits = numeric === 'uint' ? this.texel(index) : m.value(Op.Bitcast, m.vector(m.uint, 4), this.texel(index));
    return (depth ? [0] : [0, 1, 2, 3]).map((channel) => m.value(Op.CompositeExtract, m.uint, bits, channel));
  }

  write(index: number, word: number): void {
    if (this.#spec.kind === 'buffer') {
      this.#m.emit(Op.Store, this.#word(index), word);
    } else {
      const [image, coordinate] = this.#locate(this.#spec, index);
      this.#m.emit(Op.ImageWrite, image, coordinate, texelFrom(this.#m, word, this.#spec.format));
    }
  }
}
