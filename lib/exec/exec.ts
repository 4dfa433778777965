// Runs a program over the layer, and reports what it did with tile memory.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileError } from '../files/read.js';
import type { TileDevice } from '../model/profiles/device.js';
import { type Certainty, type Problem, TileReport } from '../tile-memory/tile-report.js';
import { LayerConnection } from './layer-connection.js';
import { layerEnvironment, layerLibrary, writeManifest } from './layer-files.js';
import { type Ending, runProgram, withSignals } from './program.js';
import { SavedCallsWriter } from './saved-calls-writer.js';
import { Watcher } from './watcher.js';

export interface ExecOptions {
  /** Who answers where the driver cannot. */
  device: TileDevice;
  /** It answers even where the driver can. */
  replacesDriver: boolean;
  /** The file for the calls. */
  save: string | undefined;
  /** Hears of each problem and suspicion when it is first found. */
  onFound(found: Problem, certainty: Certainty): void;
  /** The program has ended, and a process that it started still uses Vulkan. */
  onLingering(): void;
}

export interface ExecReport {
  problems: Problem[];
  suspicions: Problem[];
  binds: number;
  queries: number;
  notes: string[];
}

export interface ExecResult {
  status: number;
  report: ExecReport;
  /** Whether any device enabled one of the extensions, so that there was something to check. */
  checked: boolean;
}

/** A socket's path holds about 100 bytes. */
const LONGEST_TEMPORARY_PATH = 70;
const LINGERING_MS = 1000;

/** Only its owner can enter it, and so reach the socket. */
function privateFolder(): string {
  const given = resolve(tmpdir());
  const fits =
    process.platform === 'win32' || (Buffer.byteLength(given) <= LONGEST_TEMPORARY_PATH && !given.includes(':'));
  const prefix = join(fits ? given : '/tmp', 'tilekit-');
  try {
    return mkdtempSync(prefix);
  } catch (error) {
    throw fileError('write', `${prefix}…, a temporary folder`, error);
  }
}

async function waitForAll(connections: Set<LayerConnection>, onLingering: () => void): Promise<void> {
  const timer = setTimeout(onLingering, LINGERING_MS);
  const closed = async (): Promise<void> => {
    for (const connection of connections) await connection.closed;
  };
  await withSignals(() => connections.forEach((connection) => void connection.abandon()), closed());
  clearTimeout(timer);
}

function closingNotes({ enabled, answers }: Watcher, report: TileReport, processes: number, profile: string): string[] {
  if (processes === 0)
    return [
      'Vulkan never loaded the layer, so nothing was checked. The program may not use Vulkan, or may drop VK_INSTANCE_LAYERS from its environment; VK_LOADER_DEBUG=layer shows what the loader did.',
    ];
  if (enabled.size === 0)
    return ['Nothing used the tile extensions: no device enabled either of them, so there was nothing to check.'];
  if (answers.modelled) return [`The answers were modelled on ${profile}, and are not a driver's.`];
  return report.binds + report.queries > 0
    ? []
    : ['Nothing used the tile extensions: a device enabled them, and neither bound tile memory nor asked for tiles.'];
}

export async function exec(command: string[], options: ExecOptions): Promise<ExecResult> {
  const { device, replacesDriver, save } = options;
  const library = layerLibrary();
  const profile = device.profile.name;
  const lastResortTile = device.profile.tileAlignment;
  const settings = { profile, heap: device.tileHeap, lastResortTile, replacesDriver, watchesAll: save !== undefined };
  const saved = save === undefined ? undefined : new SavedCallsWriter(save, profile);
  const report = new TileReport(options.onFound);
  const watcher = new Watcher(device, report, saved);
  const connections = new Set<LayerConnection>();
  let processes = 0;
  let ending: Ending;

  const folder = privateFolder();
  // Windows lets only a pipe's owner, and administrators, write to it.
  const socket = process.platform === 'win32' ? `\\\\.\\pipe\\tilekit-${randomUUID()}` : join(folder, 'socket');
  const server = createServer((client) => {
    const connection = new LayerConnection(client, watcher, settings, join(folder, `spool-${++processes}`));
    connections.add(connection);
    void connection.closed.then(() => connections.delete(connection));
  });
  try {
    writeManifest(folder, library);
    await once(server.listen(socket), 'listening');
    ending = await runProgram(command, layerEnvironment(process.env, folder, socket));
    await waitForAll(connections, options.onLingering);
  } finally {
    server.close();
    rmSync(folder, { recursive: true, force: true });
  }

  watcher.finish();
  saved?.close();
  if (saved?.failure) watcher.fail(`The saved calls are not whole. ${saved.failure}`);
  const { problems, suspicions, binds, queries } = report;
  const notes = [
    ...(ending.signal ? [`The program was ended by ${ending.signal}. This is what came before.`] : []),
    ...closingNotes(watcher, report, processes, profile),
    ...watcher.notes,
  ];
  return {
    status: ending.status || Number(problems.length > 0 || watcher.failed),
    report: { problems, suspicions, binds, queries, notes },
    checked: watcher.enabled.size > 0,
  };
}
