// Writes calls as they come, as a capture that the importer reads.
import { closeSync, existsSync, openSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { packageVersion } from '../addon/package.js';
import { fileError } from '../files/read.js';
import type { Fields } from '../follower/state/fields.js';
import { SAVED_CALLS_HEADER } from '../import/sources/saved-calls.js';

const MOST_WAITING_CHARACTERS = 1 << 20;
const MOST_WAITING_MS = 500;
/** Of calls that wait for the program to prove itself. */
const MOST_HELD_CHARACTERS = 1 << 26;

export class SavedCallsWriter {
  /** Why the file is not whole, if it is not. */
  failure: string | undefined;
  readonly #path: string;
  #file: number | undefined;
  #waiting: string;
  #timer: NodeJS.Timeout | undefined;
  /** How far the program has come. An earlier file stays as it is until a pass or a dispatch is submitted. */
  #stage: 'no calls' | 'starting' | 'recorded' | 'working' = 'no calls';

  constructor(path: string, profile: string) {
    this.#path = path;
    const header = { ...SAVED_CALLS_HEADER, 'tilekit-version': packageVersion(), device: profile };
    this.#waiting = `${JSON.stringify({ header })}\n`;
  }

  add(index: number, name: string, args: Fields): void {
    this.#waiting += `{"index":${index},"function":{"name":"${name}","args":${JSON.stringify(args)}}}\n`;
    if (this.#stage !== 'working') this.#advance(name);
    else if (this.#waiting.length > MOST_WAITING_CHARACTERS) this.#flush();
    if (this.#stage === 'working') this.#timer ??= setTimeout(() => this.#flush(), MOST_WAITING_MS);
  }

  /** Gives a note where nothing was saved. */
  async close(programFailed: boolean): Promise<string | undefined> {
    const earlier = this.#stage !== 'working' && existsSync(this.#path);
    if (this.#stage === 'no calls' || (earlier && programFailed))
      return `Nothing was saved, since the program drew nothing.${earlier ? ` ${this.#path} is as it was.` : ''}`;
    this.#flush();
    if (this.#file !== undefined) closeSync(this.#file);
    return undefined;
  }

  #advance(name: string): void {
    if (this.#stage === 'no calls') this.#stage = 'starting';
    if (/^vkCmd(BeginRender|Dispatch)/.test(name)) this.#stage = 'recorded';
    const submitted = this.#stage === 'recorded' && name.startsWith('vkQueueSubmit');
    if (submitted || this.#waiting.length > MOST_HELD_CHARACTERS) this.#stage = 'working';
  }

  /** Each piece is whole lines, and a gzip member of its own, so the file is sound whenever tilekit is stopped. */
  #flush(): void {
    const text = this.#waiting;
    this.#waiting = '';
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.failure || !text) return;
    try {
      this.#file ??= openSync(this.#path, 'w');
      writeFileSync(this.#file, /\.gz$/i.test(this.#path) ? gzipSync(text, { level: 3 }) : text);
    } catch (error) {
      this.failure = fileError('write', this.#path, error).message;
    }
  }
}
