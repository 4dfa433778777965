// The built-in shaders. Each output element is a hash of the seed and of a share of every input, and the shares
// cover the inputs between them, so damage to any input shows in the output. They are written for each use, since
// the number, formats and shapes of the resources are all part of a shader's type.
import type { Format } from '../model/formats.js';
import type { ResourceSpec } from '../model/resource.js';
import { BuiltIn, Capability, Decoration, Mode, Module, Op, Storage } from './module.js';
import { elementCount, Operand, texelFrom, texelType } from './operands.js';

export interface Bindings {
  reads: ResourceSpec[];
  writes: ResourceSpec[];
  /** For each of `reads`, the position of the same resource in `writes`, or -1. */
  inPlace: number[];
}

export interface Targets {
  width: number;
  height: number;
  views: number;
  color: Format[];
  depth: Format | undefined;
  /** Leave about half the pixels as they are, so that loaded contents count as an input. */
  sparse: boolean;
  /** Write the one input unchanged. */
  copy: boolean;
}

/** An output that is smaller than an input by more than this samples it evenly, and stays quick. */
const MAX_TAPS = 1024;
const GROUP_SIZE = 64;
const GROUPS_A_ROW = 32768;

class Hasher {
  readonly reads: Operand[];
  readonly #m: Module;
  readonly #writes: Operand[];
  readonly #inPlace: number[];
  readonly #seed: number;
  readonly #state: number;

  constructor(m: Module, { reads, writes, inPlace }: Bindings) {
    this.#m = m;
    this.reads = reads.map((spec, index) => new Operand(m, spec, index, false));
    this.#writes = writes.map((spec, index) => new Operand(m, spec, reads.length + index, true));
    this.#inPlace = inPlace;
    const constants = m.variable(Storage.PushConstant, m.block(m.uint));
    this.#seed = m.value(Op.Load, m.uint, m.element(Storage.PushConstant, m.uint, constants, m.u(0)));
    this.#state = m.variable(Storage.Private, m.uint);
  }

  /** Every step is invertible, so one changed word always changes the result. */
  mix(state: number, word: number): number {
    const m = this.#m;
    const scramble = (value: number, factor: number, shift: number): number => {
      const product = m.withConstant(Op.IMul, value, factor);
      return m.value(Op.BitwiseXor, m.uint, product, m.withConstant(Op.ShiftRightLogical, product, shift));
    };
    return scramble(m.value(Op.BitwiseXor, m.uint, scramble(state, 0x9e3779b1, 15), word), 0x85ebca6b, 16);
  }

  /** Element `index` of `count`. An input that is also written counts for that output alone: any other would race. */
  hash(index: number, count: number, output: number = -1): number {
    const m = this.#m;
    m.emit(Op.Store, this.#state, this.mix(m.withConstant(Op.IAdd, this.#seed, output + 0x51ed27), index));
    this.reads.forEach((input, position) => {
      if (![-1, output].includes(this.#inPlace[position] ?? -1)) return;
      const taps = Math.min(MAX_TAPS, Math.ceil(input.count / count));
      m.repeat(index, Math.max(count, Math.floor(input.count / taps)), taps, (tap) => {
        const words = input.read(m.withConstant(Op.UMod, tap, input.count));
        m.emit(
          Op.Store,
          this.#state,
          words.reduce((state, word) => this.mix(state, word), m.value(Op.Load, m.uint, this.#state)),
        );
      });
    });
    return this.mix(m.value(Op.Load, m.uint, this.#state), m.u(0));
  }

  /** Shares the elements of each storage output among `invocations`. */
  store(invocation: number, invocations: number): void {
    const m = this.#m;
    this.#writes.forEach((output, position) => {
      m.repeat(invocation, invocations, Math.ceil(output.count / invocations), (index) =>
        m.when(
          m.withConstant(Op.ULessThan, index, output.count),
          () => void output.write(index, this.hash(index, output.count, position)),
        ),
      );
    });
  }
}

export function builtinGroups(writes: ResourceSpec[]): [number, number, number] {
  const groups = Math.ceil(Math.max(1, ...writes.map(elementCount)) / GROUP_SIZE);
  return [Math.min(groups, GROUPS_A_ROW), Math.ceil(groups / GROUPS_A_ROW), 1];
}

const flatten = (m: Module, low: number, high: number, base: number): number =>
  m.value(Op.IAdd, m.uint, low, m.withConstant(Op.IMul, high, base));

const builtinInput = (m: Module, type: number, builtIn: number, ...more: number[][]): number =>
  m.value(Op.Load, type, m.variable(Storage.Input, type, [Decoration.BuiltIn, builtIn], ...more));

export function computeShader(bindings: Bindings): Uint8Array {
  const m = new Module();
  m.mode(Mode.LocalSize, GROUP_SIZE, 1, 1);
  const [columns, rows] = builtinGroups(bindings.writes);
  const id = builtinInput(m, m.vector(m.uint, 3), BuiltIn.GlobalInvocationId);
  const axis = (index: number): number => m.value(Op.CompositeExtract, m.uint, id, index);
  new Hasher(m, bindings).store(flatten(m, axis(0), axis(1), columns * GROUP_SIZE), columns * GROUP_SIZE * rows);
  return m.finish('compute');
}

function fragmentIndex(m: Module, { width, height, views }: Targets): number {
  const position = builtinInput(m, m.vector(m.float, 4), BuiltIn.FragCoord);
  const axis = (index: number): number =>
    m.value(Op.ConvertFToU, m.uint, m.value(Op.CompositeExtract, m.float, position, index));
  const pixel = flatten(m, axis(0), axis(1), width);
  if (views === 1) return pixel;
  m.require(Capability.MultiView);
  return flatten(m, pixel, builtinInput(m, m.uint, BuiltIn.ViewIndex, [Decoration.Flat]), width * height);
}

/** Clipping can split the triangle, and a multisampled pixel on the seam is shaded twice. One of the two has sample 0. */
function coversFirstSample(m: Module): number {
  const masks = builtinInput(m, m.type(Op.TypeArray, m.uint, m.u(1)), BuiltIn.SampleMask, [Decoration.Flat]);
  return m.withConstant(Op.IEqual, m.withConstant(Op.BitwiseAnd, m.value(Op.CompositeExtract, m.uint, masks, 0), 1), 1);
}

export function fragmentShader(bindings: Bindings, targets: Targets): Uint8Array {
  const m = new Module();
  m.mode(Mode.OriginUpperLeft);
  const hasher = new Hasher(m, bindings);
  const index = fragmentIndex(m, targets);
  const fragments = targets.width * targets.height * targets.views;
  if (bindings.writes.length > 0) m.when(coversFirstSample(m), () => void hasher.store(index, fragments));

  const copied = targets.copy ? hasher.reads[0]?.texel(index) : undefined;
  const hash = copied ?? hasher.hash(index, fragments);
  const texel = (format: Format, salt: number): number => copied ?? texelFrom(m, hasher.mix(hash, m.u(salt)), format);
  if (targets.sparse) m.when(m.withConstant(Op.ULessThan, hash, 2 ** 31), () => Op.Kill);
  targets.color.forEach((format, location) => {
    m.emit(
      Op.Store,
      m.variable(Storage.Output, texelType(m, format), [Decoration.Location, location]),
      texel(format, location),
    );
  });
  if (targets.depth) {
    m.mode(Mode.DepthReplacing);
    const depth = m.value(Op.CompositeExtract, m.float, texel(targets.depth, targets.color.length), 0);
    m.emit(Op.Store, m.variable(Storage.Output, m.float, [Decoration.BuiltIn, BuiltIn.FragDepth]), depth);
  }
  return m.finish('fragment');
}
