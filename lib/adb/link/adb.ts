import { TileKitError } from '../../base/tilekit-error.js';
import { findAdb } from '../android-tools.js';
import { adbError, type DeviceOptions, fullDisk } from '../options.js';
import { type Ended, lastWords, type ProgramOptions, runProgram } from '../program.js';
import { whyUnreachable } from './device-list.js';
import { FOUND_MARKER, SOCKET_PREFIX, SWEEP } from './leftovers.js';
import { MarkedLines } from './marked-lines.js';

const TIDY_TIMEOUT_MS = 10_000;

const UNDONE = 'Cleared the layer and the settings that an earlier tilekit exec left on the device.';
const CLOSED = 'Cleared the socket that an earlier tilekit exec left on the device.';
const STUCK =
  'An earlier tilekit exec left its layer in the settings of the device, which did not let it be cleared. Its app may not start until you run `adb shell settings delete global gpu_debug_layers`.';

/** How adb and the device's programs say it. */
const FULL_DISK = /No space left on device|ENOSPC|Disk quota exceeded/i;

export function disconnected(): TileKitError {
  return new TileKitError(
    'DEVICE_LOST',
    'The device was disconnected midway: it was unplugged, or it restarted. Check its cable and battery, and try again.',
  );
}

/** One device, through the `adb` program. Its scripts hold only words of tilekit's own, and checked names. */
export class Adb {
  readonly #program = findAdb();
  readonly #serial: string | undefined;
  readonly #signal: AbortSignal | undefined;
  readonly #onNote: DeviceOptions['onNote'];
  #hasAnswered = false;
  #hasSwept = false;

  constructor({ serial, signal, onNote }: DeviceOptions) {
    this.#serial = serial || process.env.ANDROID_SERIAL || undefined;
    this.#signal = signal;
    this.#onNote = onNote;
  }

  /** Runs a script, however it ends. Without a terminal, adb keeps standard error apart and changes no bytes. */
  attempt(script: string, options?: ProgramOptions): Promise<Ended> {
    return this.#hasSwept ? this.#run(['shell', '-T', script], options) : this.#sweepAndAttempt(script, options);
  }

  /** What a script that must succeed prints. */
  async shell(script: string): Promise<string> {
    return (await this.#succeeded(await this.attempt(script))).stdout;
  }

  async push(from: string, to: string): Promise<void> {
    await this.#succeeded(await this.#run(['push', from, to]));
  }

  /** Opens an abstract socket on the device, which leads to an address of adb's form on the computer. */
  async reverse(socket: string, to: string): Promise<void> {
    await this.#succeeded(await this.#run(['reverse', `localabstract:${socket}`, to]));
  }

  closeReverse(socket: string): Promise<boolean> {
    return this.#undo(['reverse', '--remove', `localabstract:${socket}`]);
  }

  /** Runs a script that undoes something, even after an abort. Tells whether it could. */
  tidy(script: string): Promise<boolean> {
    return this.#undo(['shell', '-T', script]);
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
    if (cutOff || (unreachable && this.#hasAnswered)) return disconnected();
    return adbError(unreachable ?? `${this.#program} failed${said ? `: ${said}` : ', and gave no reason.'}`);
  }

  /** The first script clears what an earlier run has left, so that this costs no further call of adb. */
  async #sweepAndAttempt(script: string, options: ProgramOptions = {}): Promise<Ended> {
    this.#hasSwept = true;
    const kept: Buffer[] = [];
    const sockets: string[] = [];
    const onFound = (found: string): unknown =>
      found.startsWith(SOCKET_PREFIX) ? sockets.push(found) : this.#onNote?.(found === 'undone' ? UNDONE : STUCK);
    const lines = new MarkedLines(FOUND_MARKER, onFound, options.onStderr ?? ((bytes) => kept.push(bytes)));
    const ended = await this.attempt(`${SWEEP}; ${script}`, { ...options, onStderr: (bytes) => lines.push(bytes) });
    lines.end();
    for (const socket of sockets) if (await this.closeReverse(socket)) this.#onNote?.(CLOSED);
    return { ...ended, stderr: Buffer.concat(kept) + ended.stderr };
  }

  /** A second Ctrl-C must not end it. */
  #undo(args: string[]): Promise<boolean> {
    return this.#run(args, { signal: AbortSignal.timeout(TIDY_TIMEOUT_MS), detached: true }).then(
      ({ status }) => status === 0,
      () => false,
    );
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
