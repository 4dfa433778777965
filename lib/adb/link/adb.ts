import { TileKitError } from '../../base/tilekit-error.js';
import { findAdb } from '../android-tools.js';
import { adbError, type DeviceOptions, fullDisk } from '../options.js';
import { type Ended, lastWords, type ProgramOptions, runProgram } from '../program.js';
import { whyUnreachable } from './device-list.js';

const TIDY_TIMEOUT_MS = 10_000;

/** How adb and the device's programs say it. */
const FULL_DISK = /No space left on device|ENOSPC|Disk quota exceeded/i;

/** One device, through the `adb` program. Its scripts hold only words of tilekit's own, and checked names. */
export class Adb {
  readonly #program = findAdb();
  readonly #serial: string | undefined;
  readonly #signal: AbortSignal | undefined;
  #hasAnswered = false;

  constructor({ serial, signal }: DeviceOptions) {
    this.#serial = serial || process.env.ANDROID_SERIAL || undefined;
    this.#signal = signal;
  }

  /** Runs a script, however it ends. Without a terminal, adb keeps standard error apart and changes no bytes. */
  attempt(script: string, options?: ProgramOptions): Promise<Ended> {
    return this.#run(['shell', '-T', script], options);
  }

  /** What a script that must succeed prints. */
  async shell(script: string): Promise<string> {
    return (await this.#succeeded(await this.attempt(script))).stdout;
  }

  async push(from: string, to: string): Promise<void> {
    await this.#succeeded(await this.#run(['push', from, to]));
  }

  /** Runs a script that undoes something, even after an abort. Tells whether it could. */
  tidy(script: string): Promise<boolean> {
    return this.attempt(script, { signal: AbortSignal.timeout(TIDY_TIMEOUT_MS) }).then(
      ({ status }) => status === 0,
      () => false,
    );
  }

  /** Notes that the device was there, so that its absence is later called a disconnection. */
  answered(): void {
    this.#hasAnswered = true;
  }

  /** Why a call failed. The list of devices says more, and more steadily between versions, than adb's own message. */
  async failure(ended: Ended, cutOff: boolean = false): Promise<TileKitError> {
    const said = lastWords(ended);
    if (FULL_DISK.test(said)) return fullDisk();
    const list = await runProgram([this.#program, 'devices', '-l'], { signal: this.#signal });
    const unreachable = list.status === 0 ? whyUnreachable(list.stdout, this.#serial) : undefined;
    if (cutOff || (unreachable && this.#hasAnswered))
      return new TileKitError(
        'DEVICE_LOST',
        'The device was disconnected midway: it was unplugged, or it restarted. Check its cable and battery, and try again.',
      );
    return adbError(unreachable ?? `${this.#program} failed${said ? `: ${said}` : ', and gave no reason.'}`);
  }

  #run(args: string[], options?: ProgramOptions): Promise<Ended> {
    const device = this.#serial === undefined ? [] : ['-s', this.#serial];
    return runProgram([this.#program, ...device, ...args], { signal: this.#signal, ...options });
  }

  async #succeeded(ended: Ended): Promise<Ended> {
    if (ended.status !== 0) throw await this.failure(ended);
    this.answered();
    return ended;
  }
}
