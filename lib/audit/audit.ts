import { groupBy } from '../base/groups.js';
import { sum } from '../base/numbers.js';
import { record } from '../base/validate.js';
import { deviceFor, graphFor } from '../frame/captured-device.js';
import type { CaptureId, CaptureProblem } from '../frame/frame.js';
import type { UsedPass, UsedResource } from '../frame/graph.js';
import { type FrameSource, frameGraph, isNoted } from '../frame/parse/parse.js';
import { tilesOf } from '../frame/pass-tiles.js';
import { movedBy, type Traffic, trafficOf } from '../frame/traffic/traffic.js';
import type { PassDescription } from '../model/description/pass.js';
import type { Tile } from '../model/description/tile.js';
import type { DeviceChoice, TileDevice } from '../model/profiles/device.js';
import { type Grid, tileCount } from '../model/rules/grid.js';
import type { AuditFinding } from './finding.js';
import { findingsInAllFrames } from './other-frames.js';

export interface AuditOptions {
  /** A built-in name, a recorded profile or an open `Gpu`. Default `quest3`. It changes the tiles, and no bytes. */
  device?: DeviceChoice;
}

/** What one pass does with one resource. Attachments load and store; shaders, copies and clears read and write. */
export interface ResourceUse extends Traffic {
  /** The image or buffer, and the names that the pass has for the parts of it that it uses. */
  resource: string;
  names: string[];
  attachment: boolean;
  /** It is an attachment, or the pass writes to it. */
  target: boolean;
}

export interface AuditedPass {
  name: string;
  kind: UsedPass['kind'];
  batch: number;
  /** Of its attachments; 0 for a pass that has none. */
  width: number;
  height: number;
  tileCount: number;
  loadedBytes: number;
  storedBytes: number;
  /** By its shaders, or by the copy or clear that it is. */
  readBytes: number;
  writtenBytes: number;
  call?: CaptureId;
  tiles: (Tile & { grid: Grid })[];
  /** As `tileProperties` takes it. Only a render pass has one. */
  description?: PassDescription;
  uses: ResourceUse[];
}

export interface AuditedResource {
  name: string;
  external: boolean;
  externalBecause?: string;
  /** The app has already bound it to tile memory. */
  inTileMemory: boolean;
  handle?: CaptureId;
}

export interface Audit {
  /** All that the frame loads, stores, reads and writes. A resource in tile memory moves nothing. */
  movedBytes: number;
  /** By attachments, in one frame. */
  loadedBytes: number;
  storedBytes: number;
  /** What the certain findings save together. */
  needlessBytes: number;
  passes: AuditedPass[];
  resources: AuditedResource[];
  /** Largest first, but guesses last. */
  findings: AuditFinding[];
  /** The name of the profile behind any tiles that are not the driver's. */
  profile: string;
  /** The driver often draws a pass without tiles, as Turnip does, and the bytes hold only for one that it tiles. */
  onlyIfTiled?: true;
  /** For a capture, how many whole frames it holds. With one, the findings assume that the next is alike. */
  capturedFrames?: number;
  /** How many of those had no say, since they are past the limit on shapes. No finding is then certain. */
  unjudgedFrames?: number;
  /** Those of what `readCapture` gave. */
  notes?: string[];
  frameNotes?: string[];
  problems?: CaptureProblem[];
  /** What may be such a problem, and cannot be proved. */
  suspicions?: CaptureProblem[];
}

function usesOf({ accesses }: UsedPass): ResourceUse[] {
  return [...groupBy(accesses, ({ part }) => part.resource.name)].map(([resource, group]) => {
    const names = [...new Set(group.map(({ part }) => part.name))];
    const attachment = group.some(({ by }) => by === 'attachment');
    return { resource, names, attachment, target: attachment || group.some(({ write }) => write), ...trafficOf(group) };
  });
}

function auditPass(pass: UsedPass, device: TileDevice): AuditedPass {
  const { name, kind, batch, description, accesses, call } = pass;
  const { width = 0, height = 0 } = description ?? {};
  const tiles = tilesOf(device, description, description?.reserve ?? 0);
  return {
    name,
    kind,
    batch,
    width,
    height,
    tileCount: tileCount(tiles),
    ...trafficOf(accesses),
    ...(call !== undefined && { call }),
    tiles,
    ...(description && { description }),
    uses: usesOf(pass),
  };
}

function auditResource({ name, external, externalBecause, inTileMemory, handle }: UsedResource): AuditedResource {
  return {
    name,
    external,
    ...(externalBecause && { externalBecause }),
    inTileMemory,
    ...(handle !== undefined && { handle }),
  };
}

/** The tiles, loads and stores of each pass of a frame, and what of that is needless. docs/audit.md has the rules. */
export function auditFrame(frame: FrameSource, options: AuditOptions = {}): Audit {
  const device = deviceFor(frame, record(options, 'The options', ['device']).device);
  const graph = graphFor(frame, device);
  const passes = graph.passes.map((pass) => auditPass(pass, device));
  const findings = findingsInAllFrames(graph, () => frameGraph(frame), device);
  return {
    movedBytes: sum(passes.map(movedBy)),
    loadedBytes: sum(passes.map(({ loadedBytes }) => loadedBytes)),
    storedBytes: sum(passes.map(({ storedBytes }) => storedBytes)),
    needlessBytes: sum(findings.map(({ certain, bytes }) => (certain ? bytes : 0))),
    passes,
    resources: graph.resources.map(auditResource),
    findings,
    profile: device.profile.name,
    ...(device.profile.turnip && { onlyIfTiled: true }),
    ...(graph.capturedFrames && { capturedFrames: graph.capturedFrames }),
    ...(graph.unjudgedFrames > 0 && { unjudgedFrames: graph.unjudgedFrames }),
    ...(isNoted(frame) && Array.isArray(frame.notes) && { notes: [...frame.notes] }),
    ...(isNoted(frame) && Array.isArray(frame.frameNotes) && { frameNotes: [...frame.frameNotes] }),
    ...(isNoted(frame) && Array.isArray(frame.problems) && { problems: [...frame.problems] }),
    ...(isNoted(frame) && Array.isArray(frame.suspicions) && { suspicions: [...frame.suspicions] }),
  };
}
