// Writes calls as they come, as a capture that the importer reads.
import { existsSync } from 'node:fs';
import { packageVersion } from '../../addon/package.js';
import type { Fields } from '../../follower/state/fields.js';
import { SAVED_CALLS_HEADER } from '../../import/sources/saved-calls.js';
import type { Type } from '../wire/types.js';
import { JsonBytes } from './json-bytes.js';
import { type LineWriter, lineWriter } from './line-writers.js';
import { PiecewiseFile } from './piecewise-file.js';

const MOST_WAITING_BYTES = 1 << 21;
const MOST_WAITING_MS = 500;
/** Of calls that wait for the program to prove itself. */
const MOST_HELD_BYTES = 1 << 26;

export class SavedCallsWriter {
  readonly #path: string;
  readonly #file: PiecewiseFile;
  readonly #waiting = new JsonBytes();
  #timer: NodeJS.Timeout | undefined;
  /** How far the program has come. An earlier file stays as it is until a pass or a dispatch is submitted. */
  #stage: 'no calls' | 'starting' | 'recorded' | 'working' = 'no calls';

  constructor(path: string, profile: string) {
    this.#path = path;
    this.#file = new PiecewiseFile(path);
    const header = { ...SAVED_CALLS_HEADER, 'tilekit-version': packageVersion(), device: profile };
    this.#waiting.text(`${JSON.stringify({ header })}\n`);
  }

  /** Why the file is not whole, if it is not. */
  get failure(): string | undefined {
    return this.#file.failure;
  }

  /** Gives a function that saves one kind of call. */
  of(name: string, call: Type): (index: number, args: Fields) => void {
    let write: LineWriter | undefined;
    return (index, args) => {
      write ??= lineWriter(name, call);
      write(this.#waiting, index, args);
      if (this.#stage !== 'working') this.#advance(name);
      if (this.#stage !== 'working') return;
      if (this.#waiting.length > MOST_WAITING_BYTES) this.#flush();
      else this.#timer ??= setTimeout(() => this.#flush(), MOST_WAITING_MS);
    };
  }

  /** Gives a note where nothing was saved. */
  async close(programFailed: boolean): Promise<string | undefined> {
    const earlier = this.#stage !== 'working' && existsSync(this.#path);
    if (this.#stage === 'no calls' || (earlier && programFailed))
      return `Nothing was saved, since the program drew nothing.${earlier ? ` ${this.#path} is as it was.` : ''}`;
    this.#flush();
    await this.#file.close();
    return undefined;
  }

  #advance(name: string): void {
    if (this.#stage === 'no calls') this.#stage = 'starting';
    if (/^vkCmd(BeginRender|Dispatch)/.test(name)) this.#stage = 'recorded';
    const submitted = this.#stage === 'recorded' && name.startsWith('vkQueueSubmit');
    if (submitted || this.#waiting.length > MOST_HELD_BYTES) this.#stage = 'working';
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#waiting.length === 0) return;
    const piece = this.#waiting.take();
    this.#file.add(piece, () => this.#waiting.recycle(piece));
  }
}
