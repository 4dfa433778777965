import { setTimeout as sleep } from 'node:timers/promises';
import { App } from '../app/app.js';
import { Adb } from '../link/adb.js';
import { adbError, type DeviceOptions } from '../options.js';
import { OWN_APP } from './app-site.js';

const POLL_MS = 1000;
const START_MS = 30_000;
/** A job may work on while the headset sleeps. One that says nothing for this long then is taken to be held. */
const SILENCE_MS = 20_000;

/** Starts tilekit's app for a job that awaits it, and sees to it that the job does not wait for ever. */
export class AppWatch {
  /** When the job last said anything. */
  heardAt = Date.now();
  readonly #options: DeviceOptions;
  readonly #controller = new AbortController();
  readonly #follow = (): void => this.#controller.abort(this.#options.signal?.reason);
  #connected = false;

  constructor(options: DeviceOptions) {
    this.#options = options;
    if (options.signal?.aborted) this.#follow();
    options.signal?.addEventListener('abort', this.#follow);
  }

  /** Aborts as the job's own does, and with the reason where the app cannot go on. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  hear(state: 'awaited' | 'connected'): void {
    if (state === 'connected') this.#connected = true;
    else this.#run({ ...this.#options, signal: this.signal }).catch((error) => this.#controller.abort(error));
  }

  close(): void {
    this.#options.signal?.removeEventListener('abort', this.#follow);
    this.#controller.abort();
  }

  async #run(options: DeviceOptions): Promise<never> {
    const pause = (): Promise<void> => sleep(POLL_MS, undefined, { signal: options.signal });
    const app = await App.find(new Adb(options), OWN_APP);
    await app.checkAwake();
    await app.start().catch((error) => {
      if (!this.#connected) throw error;
    });
    // A quick job's app may be gone before word of it has come, so its absence counts only after a pause.
    for (let [gone, until] = [false, Date.now() + START_MS]; ; gone = !(await app.isRunning())) {
      await pause();
      if (this.#connected) break;
      const crash = gone && (await app.crash());
      if (crash) throw adbError(`tilekit's app died at its start: it ${crash}.`);
      if (Date.now() < until) continue;
      await app.checkAwake();
      throw adbError(
        `tilekit's app did not start within ${START_MS / 1000} s. Put the headset on, close any dialog that it shows, and be in its owner's account. \`adb logcat -d\` may say more.`,
      );
    }
    for (;;) {
      await pause();
      if (Date.now() - this.heardAt > SILENCE_MS) await app.checkAwake();
    }
  }
}
