// Follows the layer's connections, wherever its processes run and whoever started them, and reports what they did.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { invalid } from '../base/tilekit-error.js';
import { optional, text } from '../base/validate.js';
import { type OutputFile, Outputs, type Protected } from '../files/outputs.js';
import { isProfilePath, loadProfile } from '../files/profile.js';
import { TILE_MEMORY_HEAP } from '../gpu/device/vulkan-values.js';
import { profileDevice } from '../model/profiles/device.js';
import { TileReport } from '../tile-memory/tile-report.js';
import type { ExecFlags, ExecReport, ExecResult } from './exec-api.js';
import { LayerConnection } from './layer-connection.js';
import { readSavedRun } from './placing/saved-run.js';
import { SavedCallsWriter } from './saving/saved-calls-writer.js';
import { Watcher } from './watcher.js';
import type { Settings } from './wire/protocol.js';

export const DEFAULT_FALLBACK = 'adreno830';
const SECRET_BYTES = 16;

/**
 * Where the processes run. Those on this machine share a private folder, which holds the calls that they have not yet
 * sent, and have `files` that no output may replace. An app is on a device, where any other could connect too, and its driver answers for itself.
 */
export type Venue = { folder: string; files: Protected[] } | { app: true };

export interface Conclusion {
  /** The program's own. */
  status?: number;
  /** The run was stopped before its processes ended. */
  cutShort?: boolean;
  /** About the processes. They come first. */
  notes?: string[];
}

export const reportText = (report: ExecReport): string => `${JSON.stringify(report, null, 2)}\n`;

/** Checks the outputs against each other and the `others`, and gives the report's file. */
function openReport(flags: ExecFlags, others: Protected[]): OutputFile | undefined {
  const inputs = [...[flags.device, flags.fallback].filter(isProfilePath), flags.plan ?? []].flat();
  const outputs = new Outputs([...inputs.map((file) => ({ file, role: 'an input' })), ...others]);
  const open = (path: unknown, what: string): OutputFile => outputs.open(text(path, what));
  // The calls are written as they come, by their own writer.
  optional(flags.save, 'save', open);
  return optional(flags.report, 'report', open);
}

export class ExecSession {
  /** How many have loaded the layer and greeted. */
  processes = 0;
  /** Settles when the first has. */
  readonly connected: Promise<void>;
  readonly #folder: string | undefined;
  readonly #secrets: { token: string; proof: string };
  #onConnected = (): void => {};
  #accepted = 0;
  readonly #reportFile: OutputFile | undefined;
  readonly #settings: Settings;
  readonly #report: TileReport;
  readonly #saved: SavedCallsWriter | undefined;
  readonly #watcher: Watcher;
  readonly #connections = new Set<LayerConnection>();
  /** What `onFound` threw, which is the caller's to hear of and no fault of a call's. */
  #thrown: { error: unknown } | undefined;

  constructor(flags: ExecFlags, venue: Venue) {
    if (flags.device !== undefined && flags.fallback !== undefined)
      throw invalid(
        '--device answers in place of the driver, and --fallback only where it cannot. Give one or the other.',
      );
    const save = optional(flags.save, 'save', text);
    const device = profileDevice(loadProfile(flags.device ?? flags.fallback ?? DEFAULT_FALLBACK));
    const planned = optional(flags.plan, 'plan', (path, what) => readSavedRun(text(path, what)));
    const app = 'app' in venue;
    const secret = (): string => (app ? randomBytes(SECRET_BYTES).toString('hex') : '');
    this.#folder = app ? undefined : venue.folder;
    this.#secrets = { token: secret(), proof: secret() };
    this.connected = new Promise((resolve) => {
      this.#onConnected = resolve;
    });
    this.#reportFile = openReport(flags, app ? [] : venue.files);
    this.#settings = {
      profile: device.profile.name,
      // A profile with no heap borrows one only where it stands in for a driver that has none either.
      heap: flags.device === undefined || device.tileHeap.onDevice ? device.tileHeap : { ...device.tileHeap, size: 0 },
      lastResortTile: device.profile.tileAlignment,
      lends: !app || (flags.device ?? flags.fallback) !== undefined,
      replacesDriver: flags.device !== undefined,
      watchesAll: app || save !== undefined,
      places: planned !== undefined,
    };
    this.#report = new TileReport((found, certainty) => {
      try {
        flags.onFound?.(found, certainty);
      } catch (error) {
        this.#thrown ??= { error };
      }
    });
    this.#saved = save === undefined ? undefined : new SavedCallsWriter(save, device.profile.name);
    this.#watcher = new Watcher(device, this.#report, this.#saved, planned);
  }

  /** Whether a process is connected now. */
  get busy(): boolean {
    return [...this.#connections].some(({ greeted }) => greeted);
  }

  /** How many calls have submitted work. */
  get submits(): number {
    return this.#watcher.submits;
  }

  /** The text of an app's link file. An `address` that begins with `@` is that of an abstract socket. */
  link(address: string): string {
    return `${address}\n${this.#secrets.token}\n${this.#secrets.proof}\n`;
  }

  /** Takes a connection to the caller's server. */
  accept(socket: Duplex): void {
    const spool = this.#folder === undefined ? '' : join(this.#folder, `spool-${++this.#accepted}`);
    const connection = new LayerConnection(socket, this.#watcher, this.#settings, { spool, ...this.#secrets }, () => {
      this.processes++;
      this.#onConnected();
    });
    this.#connections.add(connection);
    void connection.closed.then(() => this.#connections.delete(connection));
  }

  /** Settles once no process is connected, and all that they sent has been followed. */
  async idle(): Promise<void> {
    while (this.busy) await [...this.#connections].find(({ greeted }) => greeted)?.closed;
  }

  /** Hangs up on the processes, which run on. */
  abandon(): void {
    for (const connection of this.#connections) connection.abandon();
  }

  /** Hangs up, closes the saved calls, and gives the report. */
  async finish({ status = 0, cutShort = false, notes = [] }: Conclusion = {}): Promise<ExecResult> {
    this.abandon();
    await this.idle();
    const watcher = this.#watcher;
    watcher.finish();
    const kept = await this.#saved?.close(status !== 0 || cutShort);
    if (this.#saved?.failure) watcher.fail(`The saved calls are not whole. ${this.#saved.failure}`);
    if (this.#thrown) throw this.#thrown.error;
    const { problems, suspicions, placed, refused, binds, queries, uses } = this.#report;
    const evidence = uses + queries > 0 || (this.#settings.watchesAll && watcher.calls > 0);
    const checked = evidence && !cutShort;
    const report = {
      problems,
      suspicions,
      checked,
      binds,
      queries,
      placed,
      refused,
      notes: [
        ...notes,
        ...(evidence || this.processes === 0 || (this.#settings.places && placed.length === 0)
          ? []
          : [this.#whyUnchecked()]),
        ...(this.#settings.heap.size === 0 && this.processes > 0
          ? [`${this.#settings.profile} has no tile heap, so ${TILE_MEMORY_HEAP} was not offered.`]
          : []),
        ...(kept ? [kept] : []),
        ...(watcher.answers.modelled
          ? [`The answers were modelled on ${this.#settings.profile}, and are not a driver's.`]
          : []),
        ...watcher.notes,
        ...(this.#settings.places && !this.#settings.lends && evidence && !watcher.enabled.has(TILE_MEMORY_HEAP)
          ? [
              `The device's driver has no tile heap. To check the plan all the same, add --fallback ${DEFAULT_FALLBACK}.`,
            ]
          : []),
      ],
    };
    this.#reportFile?.write(reportText(report));
    return { status: status || Number(problems.length > 0 || !checked || watcher.failed), ...report };
  }

  #whyUnchecked(): string {
    if (this.#watcher.calls === 0) return 'Nothing was checked: the program loaded Vulkan, and made no device.';
    return this.#watcher.enabled.size === 0
      ? 'Nothing was checked: no device enabled either of the tile extensions. For a capture of such a program, add --save.'
      : 'Nothing was checked: no submitted command used a resource in tile memory, and no tiles were queried.';
  }
}
