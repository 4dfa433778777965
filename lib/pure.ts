// `tilekit/model`: all that needs no GPU, no addon and nothing of Node's. Whatever is exported here is promised.
export { type Audit, type AuditedPass, type AuditOptions, auditFrame } from './audit/audit.js';
export type { AuditFinding } from './audit/finding.js';
export { type ErrorCode, TileKitError } from './base/tilekit-error.js';
export { type ComparedAudit, compareAudits } from './baseline/audits.js';
export { type ComparedTrace, compareTraces } from './baseline/traces.js';
export type { Frame, FrameBuffer, FrameImage, FrameOps, FramePart, FramePass, FrameSubpass } from './frame/frame.js';
export { type FrameSource, parseFrame } from './frame/parse/parse.js';
export { CaptureReader, type ImportedFrame, type ImportOptions, importCapture } from './import/capture-reader.js';
export { isCapture } from './import/kinds.js';
export type { FormatName } from './model/description/formats.js';
export type { AttachmentDescription, PassDescription, SubpassDescription } from './model/description/pass.js';
export type { BufferDescription, ImageDescription, ResourceDescription } from './model/description/resource.js';
export type { Point, Size, Tile, TileGeometry } from './model/description/tile.js';
export type { DeviceName, DeviceProfile } from './model/profiles/built-in.js';
export { type DeviceChoice, deviceNames, modelDevice, type TileDevice } from './model/profiles/device.js';
export type { RecordedMemory } from './model/profiles/recorded-memory.js';
export type {
  DriverIdentity,
  RecordedProfile,
} from './model/profiles/recorded-profile.js';
export { type Grid, type GridExtent, type GridTile, tileGrid } from './model/rules/grid.js';
export type { TileHeap, TileMemoryRequirements } from './model/rules/heap.js';
export { type AdviceOptions, adviseTiles, type TileAdvice } from './model/sizes/advice.js';
export { type DensityMap, type DensityOptions, densityMap, type Foveation } from './model/sizes/density.js';
export { type LadderOptions, resolutionLadder } from './model/sizes/ladder.js';
export {
  type Rung,
  type Suggestion,
  type SuggestOptions,
  suggestSizes,
} from './model/sizes/resolutions.js';
export { quantizeSwapchain, type Rect, type SnapRectOptions, snapRect, snapSize } from './model/sizes/snap.js';
export {
  type LeftOutResource,
  type PlacedResource,
  type Plan,
  type PlannedPass,
  type PlanOptions,
  planFrame,
} from './plan/plan.js';
export type { RunResult } from './plan/run-result.js';
export type { CppOptions } from './report/cpp/header.js';
export { hintAsCpp } from './report/cpp/hint.js';
export { planAsCpp } from './report/cpp/plan.js';
export {
  auditHtml,
  densitySvg,
  execHtml,
  gridSvg,
  type PageOptions,
  planHtml,
  tilesHtml,
  traceHtml,
} from './report/pages/pages.js';
export type { PagePicture } from './report/pages/plan-page.js';
export type { TraceFinding } from './trace/findings/finding.js';
export type { FrameSurface, Surface, Trace } from './trace/trace.js';
export { parseTrace, type TraceOptions, TraceReader } from './trace/trace-reader.js';
