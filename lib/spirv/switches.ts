// Finds the reads and writes that a specialisation constant, a push constant or a buffer's contents can switch off.
// It relies on the order of blocks that compilers give, in which a construct lies between its header and its merge.
import type { Binary, Instruction } from './binary.js';
import { Decoration, Op, Storage } from './enums.js';
import { isChain, successorsOf, targetOf } from './flow.js';

export interface Access {
  /** The variables that its pointer or handle may stand for. */
  variables: number[];
  reads?: boolean;
  writes?: boolean;
}

export interface Code {
  /** By their ids. */
  functions: Map<number, Instruction[]>;
  accesses: Map<Instruction, Access[]>;
  origins: Map<number | undefined, number[]>;
}

/** A file can be made to need a round for each instruction. Past these, every branch counts as a switch. */
const MAX_ROUNDS = 16;
/** Past these, no access is certain. */
const MAX_CALL_DEPTH = 64;
const MAX_BINDINGS = 512;
const SETTABLE: number[] = [Storage.Uniform, Storage.PushConstant, Storage.Buffer];

/** The ids that an instruction's result is computed from. What is read from an image is no setting. */
function inputsOf({ op, operands }: Instruction): Uint32Array | undefined {
  if (op === Op.Load || op === Op.CompositeExtract) return operands.subarray(2, 3);
  if (op === Op.VectorShuffle || op === Op.CompositeInsert) return operands.subarray(2, 4);
  if (op === Op.ExtInst) return operands.subarray(4);
  const computes = (op >= Op.VectorShuffle && op <= Op.CopyObject) || (op >= Op.ConvertFToU && op <= Op.BitCount);
  return computes || isChain(op) || op === Op.Phi ? operands.subarray(2) : undefined;
}

/** Adds what one function derives from the settings. A function's own id stands for what it returns. */
function spread(id: number, functions: Code['functions'], settings: Set<number | undefined>): void {
  const roots = new Map<number | undefined, number | undefined>();
  const loops: number[] = [];
  let merge: number | undefined;
  /** The label that ends the construct which a setting switches. What is assigned up to there follows the setting. */
  let until: number | undefined;
  let joins = false;
  for (const instruction of functions.get(id) ?? []) {
    const { op, operands } = instruction;
    const [first = 0, result, base] = operands;
    if (op === Op.Label) {
      [merge, joins] = [undefined, first === until];
      if (joins) until = undefined;
      if (first === loops.at(-1)) loops.pop();
    } else if (op === Op.LoopMerge) loops.push(first);
    else if (op === Op.SelectionMerge) merge = first;
    else if (op === Op.BranchConditional || op === Op.Switch) {
      if (settings.has(first)) until ??= merge ?? loops.at(-1);
    } else if (op === Op.ReturnValue && (until || settings.has(first))) settings.add(id);
    else if (op === Op.FunctionCall) {
      const parameters = functions.get(base ?? 0)?.slice(1, operands.length - 2) ?? [];
      parameters.forEach(({ operands: [, parameter] }, position) => {
        const argument = operands[position + 3];
        if (settings.has(argument) || settings.has(parameter)) settings.add(parameter).add(argument);
      });
      if (settings.has(base)) settings.add(result);
    }
    if (isChain(op)) roots.set(result, roots.get(base) ?? base);
    const target = targetOf(instruction);
    if (target !== undefined && (until || settings.has(result))) settings.add(roots.get(target) ?? target);
    if ((op === Op.Phi && (joins || until)) || inputsOf(instruction)?.some((input) => settings.has(input)))
      settings.add(result);
  }
}

/** Tells whether the host can set a value. */
function settingsOf(binary: Binary, { functions }: Code): (id: number | undefined) => boolean {
  const settings = new Set<number | undefined>();
  for (const { id, storage } of binary.variables) if (SETTABLE.includes(storage)) settings.add(id);
  for (let op: number = Op.SpecConstantTrue; op <= Op.SpecConstantOp; op++)
    for (const [, id] of binary.all(op)) settings.add(id);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const known = settings.size;
    for (const id of functions.keys()) spread(id, functions, settings);
    if (settings.size === known) return (id) => settings.has(id);
  }
  return () => true;
}

/** The accesses whose results reach nothing but one side of a setting's `OpSelect`, as HLSL's `?:` has it. */
function selectedAccesses(body: Instruction[], code: Code, isSetting: (id?: number) => boolean): Set<Instruction> {
  const needed = new Set(body.flatMap(({ op, operands }) => (op === Op.Phi ? [...operands.subarray(2)] : [])));
  const selected = new Set<number>();
  const found = new Set<Instruction>();
  for (const instruction of [...body].reverse()) {
    const { op, operands } = instruction;
    const [, result = 0, condition = 0] = operands;
    const isSelected = selected.has(result) && !needed.has(result);
    if (isSelected && code.accesses.has(instruction)) found.add(instruction);
    const inputs = inputsOf(instruction);
    const chooses = op === Op.Select && isSetting(condition);
    if (chooses) needed.add(condition);
    for (const id of inputs ?? operands) (inputs && (isSelected || chooses) ? selected : needed).add(id);
  }
  return found;
}

/** Sets of accesses, with four bits for each variable. */
const [READ, WRITE] = [1n, 2n];
/** An access through a parameter that several variables are passed for has its bits this much higher. */
const SHARED = 2n;

/** What an entry point does to a variable whatever the settings are. */
export function certainAccesses(
  binary: Binary,
  entry: number,
  code: Code,
): (variable: number) => { reads: boolean; writes: boolean } {
  const isSetting = settingsOf(binary, code);
  const bound = binary.variables.filter(({ id }) => binary.decoration(id, Decoration.Binding) !== undefined);
  const lowest = new Map(bound.slice(0, MAX_BINDINGS).map(({ id }, index) => [id, 1n << BigInt(4 * index)]));
  const bitsOf = (variables: number[], bits: bigint): bigint =>
    variables.reduce((all, id) => all | (bits * (lowest.get(id) ?? 0n)), 0n) << (variables.length > 1 ? SHARED : 0n);
  const direct = [...lowest.keys()].reduce((all, id) => all | bitsOf([id], READ | WRITE), 0n);
  const known = new Map<number, bigint>();

  const ofCall = ([, , callee = 0, ...given]: Uint32Array, depth: number): bigint => {
    const inner = ofFunction(callee, depth + 1);
    return given.reduce((all, argument) => {
      const variables = code.origins.get(argument) ?? [];
      const passed = bitsOf(variables, READ | WRITE);
      return all | (passed & (variables.length > 1 ? inner : inner >> SHARED));
    }, inner & direct);
  };

  /** Goes backwards, and gives each block what is certain from its start on. A loop is taken to end. */
  const ofFunction = (id: number, depth: number): bigint => {
    if (known.has(id) || depth > MAX_CALL_DEPTH) return known.get(id) ?? 0n;
    known.set(id, 0n);
    const body = code.functions.get(id) ?? [];
    const merges = new Map<number | undefined, number | undefined>();
    let header: number | undefined;
    for (const { op, operands } of body) {
      if (op === Op.Label) header = operands[0];
      else if (op === Op.LoopMerge) merges.set(header, operands[0]);
    }
    const selected = selectedAccesses(body, code, isSetting);
    const blocks = new Map<number | undefined, bigint>();
    let [block, first] = [0n, 0n];
    for (const instruction of [...body].reverse()) {
      const { op, operands } = instruction;
      // A switch lists a literal before each label but the first.
      const labels = successorsOf(instruction).filter((_, index) => op !== Op.Switch || index % 2 === 0);
      const paths = labels.map((label) => blocks.get(label) ?? blocks.get(merges.get(label)) ?? 0n);
      if (paths.length > 0) block = paths.reduce((a, b) => (isSetting(operands[0]) ? a & b : a | b));
      if (op === Op.FunctionCall) block |= ofCall(operands, depth);
      for (const { variables, reads, writes } of code.accesses.get(instruction) ?? [])
        block |= bitsOf(variables, (reads && !selected.has(instruction) ? READ : 0n) | (writes ? WRITE : 0n));
      if (op !== Op.Label) continue;
      blocks.set(operands[0], block);
      [block, first] = [0n, block];
    }
    known.set(id, first);
    return first;
  };

  const certain = ofFunction(entry, 0);
  return (variable) => ({
    reads: (certain & bitsOf([variable], READ)) !== 0n,
    writes: (certain & bitsOf([variable], WRITE)) !== 0n,
  });
}
