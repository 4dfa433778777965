// Reads a caller's shader far enough to bind it, and refuses by name whatever it declares that cannot be given to it.
// This is no validator: `spirv-val` is.
import { sum } from '../base/numbers.js';
import { Binary, literal, type Variable } from './binary.js';
import { type Declared, descriptorsOf } from './descriptors.js';
import { BuiltIn, Decoration, EXECUTION_MODELS, Mode, nameIn, Op, type Stage, Storage } from './enums.js';
import type { Groups } from './invocations.js';
import { type Requirements, requirementsOf } from './requirements.js';
import { interfaceOf, type StageInterface } from './stage-interface.js';
import { Types } from './types.js';
import { usesOf } from './uses.js';

export interface Reflection extends Requirements {
  stage: Stage;
  /** The minor version of SPIR-V 1. */
  version: number;
  entry: string;
  localSize: Groups;
  /** What the shader declares at each binding of set 0. */
  bindings: Map<number, Declared>;
  constantBytes: number;
  /** It has no push constants, or only one unsigned integer. */
  takesSeed: boolean;
  sharedBytes: number;
  inputs: StageInterface;
  /** Those that it writes. */
  outputs: StageInterface;
}

const DESCRIBED: number[] = [Storage.UniformConstant, Storage.Uniform, Storage.Buffer];
const PLAIN: number[] = [Storage.Input, Storage.Output, Storage.Workgroup, Storage.Private, Storage.PushConstant];

const WHO_NEEDS: Record<Stage, string> = {
  vertex: 'vertexShader',
  fragment: 'a pass with attachments',
  compute: 'a pass without attachments',
};

/** A constant that is decorated as the workgroup size takes the place of the execution mode. */
function localSizeOf(binary: Binary, types: Types, modes: Uint32Array[]): Groups {
  const stated = (mode: number): Uint32Array | undefined => modes.find(([, kind]) => kind === mode)?.subarray(2);
  const constant = [...binary.all(Op.ConstantComposite), ...binary.all(Op.SpecConstantComposite)].find(
    ([, id]) => binary.decoration(id, Decoration.BuiltIn) === BuiltIn.WorkgroupSize,
  );
  const ids = constant?.subarray(2) ?? stated(Mode.LocalSizeId);
  const [x, y, z] = ids?.map((id) => types.constant(id)) ?? stated(Mode.LocalSize) ?? [];
  return [x || 1, y || 1, z || 1];
}

function checkInputs(binary: Binary, stage: Stage, { components, builtIns }: StageInterface): void {
  const [first] = components;
  if (first && stage !== 'fragment')
    throw binary.refusal(
      `has an input${first[1].name} at location ${first[0] >>> 2}, and there are no vertex attributes. Read a buffer in reads by gl_VertexIndex instead.`,
    );
  const unfed = [BuiltIn.PointCoord, BuiltIn.VertexId, BuiltIn.InstanceId].find((builtIn) => builtIns.has(builtIn));
  if (unfed)
    throw binary.refusal(
      `reads the built-in ${nameIn(BuiltIn, unfed)}, which has no value when Vulkan draws triangles.`,
    );
}

/** `what` names the shader in messages. Of several entry points for the stage, the first is taken. */
export function reflect(code: Uint8Array, stage: Stage, what: string): Reflection {
  const binary = new Binary(code, what);
  const entries = binary.all(Op.EntryPoint);
  const entry = entries.find(([model]) => model === EXECUTION_MODELS[stage]);
  if (!entry) throw binary.refusal(`has no ${stage} entry point, and ${WHO_NEEDS[stage]} needs one.`);
  const [, main = 0] = entry;
  const [name, listed] = literal(entry.subarray(2));
  const modes = [...binary.all(Op.ExecutionMode), ...binary.all(Op.ExecutionModeId)].filter(([id]) => id === main);

  const types = new Types(binary);
  const { uses } = usesOf(binary, main);
  const mine = ({ id }: Variable): boolean => entries.length === 1 || uses.has(id) || listed.includes(id);
  const inStorage = (...classes: number[]): Variable[] =>
    binary.variables.filter((variable) => classes.includes(variable.storage) && mine(variable));
  // First, since the kind of a resource says more to its author than the capability that it brings.
  const bindings = descriptorsOf(binary, types, inStorage(...DESCRIBED), uses);
  const requirements = requirementsOf(
    binary,
    modes.map(([, mode = 0]) => mode),
  );
  const odd = binary.variables.find(({ storage }) => !DESCRIBED.includes(storage) && !PLAIN.includes(storage));
  if (odd)
    throw binary.refusal(
      `has a variable${binary.nameOf(odd)} in the storage class ${nameIn(Storage, odd.storage)}, which cannot be bound.`,
    );

  const shared = inStorage(Storage.Workgroup);
  if (shared.some(({ initialized }) => initialized)) requirements.features.push('shaderZeroInitializeWorkgroupMemory');
  // One capability covers buffers, shared memory and images, and each has a feature of its own.
  const addsFloats = (storage: number): boolean => inStorage(storage).some(({ id }) => uses.get(id)?.addsFloats);
  if (addsFloats(Storage.Workgroup)) requirements.features.push('shaderSharedFloat32AtomicAdd');
  if (addsFloats(Storage.UniformConstant)) requirements.features.push('shaderImageFloat32AtomicAdd');
  const inputs = interfaceOf(binary, types, inStorage(Storage.Input));
  checkInputs(binary, stage, inputs);
  const written = inStorage(Storage.Output).filter(({ id, initialized }) => initialized || uses.get(id)?.writes);
  return {
    ...requirements,
    stage,
    version: binary.version,
    entry: name,
    localSize: localSizeOf(binary, types, modes),
    bindings,
    constantBytes: inStorage(Storage.PushConstant).reduce((most, { type }) => Math.max(most, types.bytes(type)), 0),
    takesSeed: inStorage(Storage.PushConstant).every(({ type }) => types.isOneUint(type)),
    sharedBytes: sum(shared.map(({ type }) => types.bytes(type))),
    inputs,
    outputs: interfaceOf(binary, types, written),
  };
}
