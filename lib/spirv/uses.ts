// What an entry point's code does with each variable, which its declaration alone does not say.
import { type Binary, type Instruction, literal, type Variable } from './binary.js';
import { Decoration, Op, Storage } from './enums.js';
import { isAtomicUpdate, targetOf } from './flow.js';
import { readBacksOf } from './read-backs.js';
import { type Access, certainAccesses } from './switches.js';

export interface Use {
  /** It reads what the variable held before the shader ran. */
  reads: boolean;
  writes: boolean;
  /** It is sampled with a depth comparison, and without one. */
  compares: boolean;
  samples: boolean;
  /** An atomic adds floats to it. */
  addsFloats?: true;
  /** Of a separate sampler, the image variables that it samples. */
  partners: number[];
}

// biome-ignore format: a table from the specification
const COMPARING: number[] = [
  Op.ImageSampleDrefImplicitLod, Op.ImageSampleDrefExplicitLod, Op.ImageSampleProjDrefImplicitLod,
  Op.ImageSampleProjDrefExplicitLod, Op.ImageDrefGather,
];
// biome-ignore format: a table from the specification
const DERIVING: number[] = [
  Op.AccessChain, Op.InBoundsAccessChain, Op.PtrAccessChain, Op.CopyObject, Op.ImageTexelPointer, Op.Image,
];

/** Each of these reads nothing, or has literals that could be taken for ids. Any other reads all that it names. */
// biome-ignore format: a table from the specification
const NOT_READING: number[] = [
  ...DERIVING, Op.Line, Op.Function, Op.FunctionParameter, Op.FunctionCall, Op.ArrayLength, Op.VectorShuffle,
  Op.CompositeExtract, Op.Select, Op.Phi, Op.LoopMerge, Op.SelectionMerge, Op.BranchConditional, Op.Switch,
];

/** The operands through which an instruction that has no rule of its own may reach a variable. */
function operandsReached(binary: Binary, { op, operands }: Instruction): Iterable<number> {
  if (NOT_READING.includes(op) || (op >= Op.ImageQueryFormat && op <= Op.ImageQuerySamples)) return [];
  if (op === Op.Variable) return operands.subarray(3);
  if (op === Op.CompositeInsert) return operands.subarray(2, 4);
  if (op !== Op.ExtInst) return operands;
  const set = binary.all(Op.ExtInstImport).find(([id]) => id === operands[2]);
  return set && literal(set.subarray(1))[0].startsWith('NonSemantic.') ? [] : operands.subarray(4);
}

/** Whether it is a storage buffer or a storage image, or an array of them. */
function isStorage(binary: Binary, { type, storage }: Variable): boolean {
  const outer = binary.declaration(type);
  const element = outer.op === Op.TypeArray || outer.op === Op.TypeRuntimeArray ? outer.operands[1] : type;
  const { op, operands } = binary.declaration(element);
  if (op === Op.TypeImage) return operands[6] === 2;
  return storage === Storage.Buffer || binary.decoration(element, Decoration.BufferBlock) !== undefined;
}

/** The functions that the entry point can reach. */
function reachable(binary: Binary, entry: number): Map<number, Instruction[]> {
  const ids = new Set([entry]);
  for (const id of ids)
    for (const { op, operands } of binary.functions.get(id) ?? [])
      if (op === Op.FunctionCall) ids.add(operands[2] as number);
  return new Map([...ids].map((id) => [id, binary.functions.get(id) ?? []]));
}

/** Pairs of ids, of which the second points into, or is a handle to, whatever the first does. */
function flowsOf(binary: Binary, { op, operands }: Instruction): (number | undefined)[][] {
  const [type, result, first, ...rest] = operands;
  const isHandle = (): boolean =>
    ([Op.TypeImage, Op.TypeSampler, Op.TypeSampledImage] as number[]).includes(binary.declaration(type).op);
  if (DERIVING.includes(op) || (op === Op.Load && isHandle())) return [[first, result]];
  if (op === Op.SampledImage || op === Op.Select || op === Op.Phi)
    return [first, ...rest].map((from) => [from, result]);
  if (op !== Op.FunctionCall) return [];
  const parameters = binary.functions.get(first as number)?.filter((item) => item.op === Op.FunctionParameter) ?? [];
  return parameters.map((parameter, position) => [rest[position], parameter.operands[1]]);
}

/** For each id, the variables that it may stand for. */
function originsOf(binary: Binary, code: Instruction[]): Map<number | undefined, number[]> {
  const flows = new Map<number | undefined, (number | undefined)[]>();
  const origins = new Map<number | undefined, number[]>();
  const append = <T>(lists: Map<number | undefined, T[]>, key: number | undefined, item: T): void =>
    void (lists.get(key)?.push(item) ?? lists.set(key, [item]));
  for (const instruction of code) for (const [from, to] of flowsOf(binary, instruction)) append(flows, from, to);
  for (const { id } of binary.variables.filter(({ storage }) => storage !== Storage.Private)) {
    const reached = new Set<number | undefined>([id]);
    for (const from of reached) for (const to of flows.get(from) ?? []) reached.add(to);
    for (const derived of reached) append(origins, derived, id);
  }
  return origins;
}

/**
 * `uses` is by the variable's id, and leaves out one whose contents the entry point never touches. `certain` works out
 * which of them no setting can switch off.
 */
export function usesOf(
  binary: Binary,
  entry: number,
): { uses: Map<number, Use>; certain(): ReturnType<typeof certainAccesses> } {
  const functions = reachable(binary, entry);
  const code = [...functions.values()].flat();
  const origins = originsOf(binary, code);
  const readBacks = readBacksOf(binary, entry);
  const uses = new Map<number, Use>();
  const accesses = new Map<Instruction, Access[]>();
  let instruction: Instruction;
  const mark = (id: number | undefined, change: Partial<Use>): void => {
    const variables = origins.get(id);
    if (!variables) return;
    const access = { variables, ...change };
    if (!accesses.get(instruction)?.push(access)) accesses.set(instruction, [access]);
    for (const variable of variables) {
      const use = uses.get(variable) ?? { reads: false, writes: false, compares: false, samples: false, partners: [] };
      const partners = [...new Set([...use.partners, ...(change.partners ?? [])])];
      uses.set(variable, { ...use, ...change, partners });
    }
  };
  const storages = new Set(binary.variables.filter((variable) => isStorage(binary, variable)).map(({ id }) => id));
  // A pointer that is stored or returned could be used for anything.
  const escapes = { reads: true, writes: true };
  for (instruction of code) {
    const { op, operands } = instruction;
    const [first, second, third, fourth] = operands;
    const read = readBacks.has(instruction) ? {} : { reads: true };
    // Loading an image's handle reads none of its texels.
    if (op === Op.Load) mark(third, origins.has(second) ? {} : read);
    else if (op === Op.AtomicLoad || op === Op.ImageRead || op === Op.ImageFetch) mark(third, read);
    else if (op === Op.ImageSparseRead) mark(third, { reads: true });
    else if (op === Op.AtomicFAddEXT) mark(third, { ...read, writes: true, addsFloats: true });
    else if (isAtomicUpdate(op)) mark(third, { ...read, writes: true });
    else if (COMPARING.includes(op)) mark(third, { reads: true, compares: true });
    else if (op >= Op.ImageSampleImplicitLod && op <= Op.ImageGather) mark(third, { reads: true, samples: true });
    else if (op === Op.SampledImage) mark(fourth, { partners: origins.get(third) });
    else if (op === Op.ExtInst && targetOf(instruction)) mark(targetOf(instruction), { writes: true });
    else if (op === Op.ReturnValue) mark(first, escapes);
    else if (op === Op.AtomicStore || op === Op.ImageWrite) mark(first, { writes: true });
    else if (op === Op.Store || op === Op.CopyMemory) {
      mark(first, { writes: true });
      mark(second, op === Op.Store ? escapes : read);
    } else {
      for (const id of operandsReached(binary, instruction))
        mark(id, origins.get(id)?.some((variable) => storages.has(variable)) ? escapes : { reads: true });
    }
  }
  return { uses, certain: () => certainAccesses(binary, entry, { functions, accesses, origins }) };
}
