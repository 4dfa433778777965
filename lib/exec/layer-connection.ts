// The layer of one process: splits what it sends into records, and replies to those that wait.
import { timingSafeEqual } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import { invalid, messageOf } from '../base/tilekit-error.js';
import { removeIfPossible, temporaryFolderError } from './private-folder.js';
import type { CallKind, Watcher } from './watcher.js';
import type { Handles } from './wire/handles.js';
import {
  type Admission,
  greeting,
  HEADER,
  longWords,
  PROTOCOL_VERSION,
  RECORD,
  type Settings,
  SPOOL,
  words,
} from './wire/protocol.js';

export class LayerConnection {
  /** Settles once the process has gone, and all that it left has been taken. */
  readonly closed: Promise<void>;
  /** It has shown itself to be the layer. */
  greeted = false;
  readonly #socket: Duplex;
  readonly #watcher: Watcher;
  readonly #settings: Settings;
  readonly #admission: Admission;
  readonly #onGreeted: () => void;
  /** By the device's number in its process. */
  readonly #devices = new Map<number, Handles>();
  /** The start of a record that has not all come, and how many bytes are still to come before it is looked at. */
  readonly #pieces: Buffer[] = [];
  #lacking = 0;
  #received = 0;
  #sound = true;

  constructor(socket: Duplex, watcher: Watcher, settings: Settings, admission: Admission, onGreeted: () => void) {
    this.#socket = socket;
    this.#watcher = watcher;
    this.#settings = settings;
    this.#admission = admission;
    this.#onGreeted = onGreeted;
    this.#lacking = HEADER.end + admission.token.length;
    socket.on('data', (bytes) => this.#guard(() => this.#receive(bytes)));
    // A process that is killed resets the connection, which then closes like any other.
    socket.on('error', () => {});
    this.closed = new Promise<void>((resolve) => socket.on('close', () => resolve())).then(() => {
      if (!admission.spool) return;
      if (this.#sound && this.greeted) this.#guard(() => this.#takeUnsent());
      removeIfPossible(admission.spool);
    });
  }

  /** Stops waiting for the process, which runs on. */
  abandon(): void {
    this.#socket.destroy();
  }

  #guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#sound = false;
      this.#watcher.fail(`A process could not be watched to its end: ${messageOf(error)}`);
      this.abandon();
    }
  }

  #takeUnsent(): void {
    const spool = readFileSync(this.#admission.spool);
    const [start, used] = [SPOOL.start, SPOOL.used].map((at) => Number(spool.readBigUInt64LE(at))) as [number, number];
    if (this.#received >= start)
      this.#receive(spool.subarray(SPOOL.records + this.#received - start, SPOOL.records + used));
  }

  /** Only a record that lies across two pieces is copied. */
  #receive(piece: Buffer): void {
    this.#received += piece.length;
    let rest = piece;
    while (this.#lacking > 0) {
      const part = rest.subarray(0, this.#lacking);
      rest = rest.subarray(part.length);
      this.#pieces.push(part);
      this.#lacking -= part.length;
      if (this.#lacking > 0) return;
      const whole = Buffer.concat(this.#pieces.splice(0));
      if (this.greeted) this.#split(whole);
      else this.#greet(whole);
    }
    if (this.greeted) this.#split(rest);
  }

  #split(bytes: Buffer): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = 0; at < bytes.length; ) {
      const size = bytes.length - at < HEADER.end ? HEADER.end : view.getUint32(at + HEADER.size, true);
      if (size < HEADER.end) throw invalid('It sent something that is not a record.');
      if (at + size > bytes.length) {
        this.#lacking = at + size - bytes.length;
        this.#pieces.push(bytes.subarray(at));
        return;
      }
      this.#take(bytes, view, at, size);
      at += size;
    }
  }

  #take(bytes: Buffer, view: DataView, at: number, size: number): void {
    const record = bytes[at + HEADER.kind];
    const device = view.getUint32(at + HEADER.device, true);
    const kind = this.#watcher.kinds[view.getUint16(at + HEADER.call, true)] as CallKind;
    if (record === RECORD.call) {
      kind.take(bytes, at + HEADER.end, this.#handlesOf(device));
      if (kind.name === 'vkDestroyDevice') this.#devices.delete(device);
    } else if (record === RECORD.question) {
      const values = kind.answer(bytes, at + HEADER.end, this.#handlesOf(device));
      this.#reply(longWords(values.length, ...values));
    } else {
      const described = this.#watcher.describe(bytes.toString('latin1', at + HEADER.end, at + size));
      this.#reply(words(described.number, described.type.index, described.moment));
    }
  }

  #handlesOf(device: number): Handles {
    let handles = this.#devices.get(device);
    if (!handles) {
      handles = this.#watcher.newHandles();
      this.#devices.set(device, handles);
    }
    return handles;
  }

  /** The layer sends nothing more until it is answered. A stranger is told nothing, and leaves no trace. */
  #greet(hello: Buffer): void {
    const { spool, token } = this.#admission;
    const shown = hello.subarray(HEADER.end);
    if (!timingSafeEqual(shown, Buffer.from(token))) {
      this.abandon();
      return;
    }
    this.greeted = true;
    this.#onGreeted();
    if (hello.readUInt16LE(HEADER.call) !== PROTOCOL_VERSION)
      throw invalid('Its layer is of another version of tilekit. Build it again.');
    try {
      // Written out in full, so that a full disk fails here and not in the program.
      if (spool) writeFileSync(spool, Buffer.alloc(SPOOL.end), { mode: 0o600 });
    } catch (error) {
      throw temporaryFolderError(error);
    }
    this.#reply(greeting(this.#settings, this.#admission, this.#watcher.plan));
  }

  #reply(bytes: Uint8Array): void {
    if (this.#socket.writable) this.#socket.write(bytes);
  }
}
