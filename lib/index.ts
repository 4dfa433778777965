// `tilekit`. Whatever is exported here is promised. The classes are types only: `open()` and `adopt()` make them.

export { type CheckOptions, type CheckReport, type CheckResult, runChecks } from './check/check.js';
export { junitXml } from './check/junit.js';
export type { Requirement } from './check/require.js';
export { type ExecOptions, execProgram, type ProgramResult } from './exec/exec.js';
export type { ExecReport, ExecResult } from './exec/exec-api.js';
export { type CaptureProgress, type ReadCaptureOptions, readCapture } from './files/capture.js';
// These take the place of the model's own, below.
export {
  adviseTiles,
  auditFrame,
  auditHtml,
  execHtml,
  modelDevice,
  parseTrace,
  planFrame,
  planHtml,
  resolutionLadder,
  suggestSizes,
  TraceReader,
  tilesHtml,
  traceHtml,
} from './files/device-paths.js';
export { type FileKind, fileKind } from './files/file-kind.js';
export { readFrame } from './files/frame.js';
export { type AdoptOptions, adopt, type VulkanHost, type XrHost } from './gpu/adopt.js';
export type { CommandList } from './gpu/commands/command-list.js';
export type {
  AttachmentOps,
  ClearOptions,
  CopyOptions,
  DispatchOptions,
  RenderOptions,
  SubpassOptions,
} from './gpu/commands/command-options.js';
export type { Support } from './gpu/device/fallback.js';
export type { Gpu } from './gpu/gpu.js';
export type { GpuBuffer } from './gpu/memory/gpu-buffer.js';
export type { GpuImage } from './gpu/memory/gpu-image.js';
export type { GpuResource } from './gpu/memory/gpu-resource.js';
export type { PartDescription } from './gpu/memory/parts.js';
export type { TileMemory } from './gpu/memory/tile-memory.js';
export { type OpenOptions, open } from './gpu/open.js';
export type { SubmitOptions, SubmitResult } from './gpu/submit/submitter.js';
export {
  type ProfileOptions,
  type ProfileResult,
  recordProfile,
} from './profile/record-profile.js';
export * from './pure.js';
export { type RunOptions, runFrame } from './run/run.js';
export type { HintResult, RecommendedResolution, ResolutionRequest, Xr } from './xr/xr.js';
