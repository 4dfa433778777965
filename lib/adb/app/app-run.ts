import { setTimeout as sleep } from 'node:timers/promises';
import { TileKitError } from '../../base/tilekit-error.js';
import type { Conclusion, ExecSession } from '../../exec/exec-session.js';
import { disconnected } from '../link/adb.js';
import type { DeviceOptions } from '../options.js';
import type { App } from './app.js';
import type { InstalledLayer } from './installed-layer.js';

const STEP_MS = 25;
/** How often the device is asked whether an app that has submitted nothing still runs. */
const ASK_MS = 400;
/** How often one whose connection has closed must be found running. */
const TIMES_ASKED = 5;
/** An app that is gone sooner has died at its start. */
const START_MS = 3000;
/** How long an app gets to submit something, unless the duration is longer. */
const PATIENCE_MS = 10_000;

const failure = (note: string): Conclusion => ({ cutShort: true, notes: [note] });

/** One start of an app that has the layer in it, up to the end of the run. */
export class AppRun {
  readonly #app: App;
  readonly #layer: InstalledLayer;
  readonly #session: ExecSession;
  readonly #device: DeviceOptions;

  constructor(app: App, layer: InstalledLayer, session: ExecSession, device: DeviceOptions) {
    this.#app = app;
    this.#layer = layer;
    this.#session = session;
    this.#device = device;
  }

  /** Throws only where the app could not be started: once it has been, what it sent is worth a report. */
  async follow(durationMs: number): Promise<Conclusion> {
    const { signal } = this.#device;
    try {
      return (await this.#awaitWork(durationMs)) ?? (await this.#awaitEnd(durationMs));
    } catch (error) {
      if (signal?.aborted) return this.#hasWorked ? {} : failure(`The run was stopped, and ${this.#noVulkan}`);
      if (error instanceof TileKitError && error.code === 'DEVICE_LOST')
        return failure(`${error.message} This is what came before.`);
      throw error;
    }
  }

  get #hasWorked(): boolean {
    return this.#session.submits > 0;
  }

  get #noVulkan(): string {
    const { name } = this.#app;
    return `${name} has submitted no work to Vulkan. Unless it is still loading, it draws with OpenGL ES: choose Vulkan as its graphics API, or on a Quest use \`tilekit trace --adb --app ${name}\`.`;
  }

  /** Gives a conclusion where the app will submit nothing. */
  async #awaitWork(durationMs: number): Promise<Conclusion | undefined> {
    const app = this.#app;
    // Android may go on waiting for a window long after the app has begun to draw.
    const restart = app.restart();
    let hasAnswered = false;
    const note = (): void => {
      hasAnswered = true;
    };
    restart.then(note, note);
    await this.#until(() => hasAnswered || this.#hasWorked);
    if (!this.#hasWorked) await restart;

    const start = performance.now();
    const patienceMs = durationMs === Infinity ? PATIENCE_MS : Math.max(PATIENCE_MS, durationMs);
    let [hasWarned, wasGone] = [false, false];
    while (!(await this.#until(() => this.#hasWorked, ASK_MS))) {
      const age = performance.now() - start;
      // The calls of a short life may still be on their way, so it must be found gone twice.
      const isGone = !this.#session.busy && !(await app.isRunning());
      if (isGone && wasGone && !this.#hasWorked)
        return failure(age < START_MS || (await app.crash()) ? (await app.diedAtStart()).message : this.#noVulkan);
      wasGone = isGone;
      if (age < patienceMs || hasWarned) continue;
      await app.checkAwake();
      if (durationMs !== Infinity) return failure(`${this.#noVulkan} A longer --duration waits longer.`);
      this.#device.onNote?.(`${this.#noVulkan} Still waiting.`);
      hasWarned = true;
    }
    return undefined;
  }

  async #awaitEnd(durationMs: number): Promise<Conclusion> {
    const { name } = this.#app;
    const end = durationMs === Infinity ? 'until it ends' : `for ${durationMs / 1000} s`;
    this.#device.onProgress?.({ step: `Restarted ${name} with the layer. Following it ${end}, or until Ctrl-C` });
    if (!(await this.#until(() => !this.#session.busy, durationMs))) return {};
    const crash = await this.#app.crash();
    // A cable that was pulled closes the app's connection too.
    if (this.#layer.isGone) throw disconnected();
    if (crash) return { status: 1, notes: [`${name} ${crash}. This is what came before.`] };
    const cause = 'either the link stalled, or the process that drew has ended';
    return (await this.#runsOn())
      ? failure(`${name} still runs, but its calls stopped coming: ${cause}. This is what came before.`)
      : {};
  }

  /** A process closes its connection a moment before it is gone. */
  async #runsOn(): Promise<boolean> {
    for (let asked = 0; asked < TIMES_ASKED; asked++) {
      if (!(await this.#app.hasMainProcess())) return false;
      await this.#until(() => false, ASK_MS);
    }
    return true;
  }

  /** Tells whether it came true in time. */
  async #until(isSo: () => boolean, ms: number = Infinity): Promise<boolean> {
    const { signal } = this.#device;
    for (const end = performance.now() + ms; !isSo(); ) {
      // A terminal's Ctrl-C reaches adb too, perhaps first, so the signal is given a step in which to come.
      const { isGone } = this.#layer;
      if (performance.now() >= end) return false;
      await sleep(STEP_MS, undefined, { signal });
      if (isGone) throw disconnected();
    }
    return true;
  }
}
