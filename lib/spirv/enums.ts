// The numbers of the SPIR-V specification that tilekit writes or looks for.

export const MAGIC = 0x07230203;

// biome-ignore format: a table from the specification
export const Op = {
  Name: 5, Line: 8, Extension: 10, ExtInstImport: 11, ExtInst: 12, MemoryModel: 14, EntryPoint: 15, ExecutionMode: 16,
  Capability: 17, TypeVoid: 19, TypeBool: 20, TypeInt: 21, TypeFloat: 22, TypeVector: 23, TypeMatrix: 24,
  TypeImage: 25, TypeSampler: 26, TypeSampledImage: 27, TypeArray: 28, TypeRuntimeArray: 29, TypeStruct: 30,
  TypePointer: 32, TypeFunction: 33, ConstantTrue: 41, Constant: 43, ConstantComposite: 44, ConstantNull: 46,
  SpecConstantTrue: 48, SpecConstant: 50, SpecConstantComposite: 51, SpecConstantOp: 52, Function: 54, FunctionParameter: 55,
  FunctionEnd: 56, FunctionCall: 57, Variable: 59, ImageTexelPointer: 60, Load: 61, Store: 62, CopyMemory: 63,
  AccessChain: 65, InBoundsAccessChain: 66, PtrAccessChain: 67, ArrayLength: 68, Decorate: 71, MemberDecorate: 72,
  DecorationGroup: 73, VectorShuffle: 79, CompositeConstruct: 80, CompositeExtract: 81, CompositeInsert: 82,
  CopyObject: 83, SampledImage: 86, ImageSampleImplicitLod: 87, ImageSampleExplicitLod: 88,
  ImageSampleDrefImplicitLod: 89, ImageSampleDrefExplicitLod: 90, ImageSampleProjImplicitLod: 91,
  ImageSampleProjExplicitLod: 92, ImageSampleProjDrefImplicitLod: 93, ImageSampleProjDrefExplicitLod: 94,
  ImageFetch: 95, ImageGather: 96, ImageDrefGather: 97, ImageRead: 98, ImageWrite: 99, Image: 100,
  ImageQueryFormat: 101, ImageQuerySamples: 107, ImageSparseRead: 320,
  ConvertFToU: 109, ConvertUToF: 112, Bitcast: 124, IAdd: 128, FAdd: 129, ISub: 130, FSub: 131, IMul: 132, FMul: 133,
  UDiv: 134, SDiv: 135, UMod: 137, VectorTimesScalar: 142, Select: 169, IEqual: 170, ULessThan: 176,
  ShiftRightLogical: 194, ShiftLeftLogical: 196, BitwiseXor: 198, BitwiseAnd: 199, BitCount: 205, ControlBarrier: 224,
  AtomicLoad: 227, AtomicStore: 228, AtomicExchange: 229, AtomicXor: 242, Phi: 245, LoopMerge: 246,
  SelectionMerge: 247, Label: 248, Branch: 249, BranchConditional: 250, Switch: 251, Kill: 252, Return: 253,
  ReturnValue: 254, ExecutionModeId: 331, AtomicFAddEXT: 6035,
} as const;

// biome-ignore format: a table from the specification
export const Storage = {
  UniformConstant: 0, Input: 1, Uniform: 2, Output: 3, Workgroup: 4, CrossWorkgroup: 5, Private: 6, Function: 7,
  Generic: 8, PushConstant: 9, AtomicCounter: 10, Image: 11, Buffer: 12,
} as const;

// biome-ignore format: a table from the specification
export const Decoration = {
  Block: 2, BufferBlock: 3, RowMajor: 4, ArrayStride: 6, MatrixStride: 7, BuiltIn: 11, Flat: 14, NonWritable: 24,
  NonReadable: 25, Location: 30, Component: 31, Index: 32, Binding: 33, DescriptorSet: 34, Offset: 35,
  InputAttachmentIndex: 43,
} as const;

// biome-ignore format: a table from the specification
export const BuiltIn = {
  Position: 0, ClipDistance: 3, CullDistance: 4, VertexId: 5, InstanceId: 6, FragCoord: 15, PointCoord: 16,
  SampleMask: 20, FragDepth: 22, WorkgroupSize: 25, GlobalInvocationId: 28, VertexIndex: 42, ViewIndex: 4440,
} as const;

// biome-ignore format: a table from the specification
export const Mode = {
  PixelCenterInteger: 6, OriginUpperLeft: 7, OriginLowerLeft: 8, DepthReplacing: 12, LocalSize: 17, LocalSizeId: 38,
} as const;

export const Capability = {
  Shader: 1,
  InputAttachment: 40,
  StorageImageExtendedFormats: 49,
  StorageImageWriteWithoutFormat: 56,
  MultiView: 4439,
} as const;

/** `Flat` is the specification's 2D. */
export const Dimension = { Line: 0, Flat: 1, Volume: 2, Cube: 3, Rect: 4, Buffer: 5, SubpassData: 6 } as const;
export const ImageOperand = { Lod: 0x2, Sample: 0x40 } as const;
export const EXECUTION_MODELS = { vertex: 0, fragment: 4, compute: 5 } as const;

export type Stage = keyof typeof EXECUTION_MODELS;

/** The name that a table gives a number, or else the number. */
export function nameIn(table: Record<string, number>, value: number): string {
  return Object.keys(table).find((name) => table[name] === value) ?? `number ${value}`;
}
