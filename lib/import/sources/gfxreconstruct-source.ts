// GFXReconstruct's JSON. Version 0.9 has a call under `vkFunc`; 1.0 has it under `function`, beside markers.
// Saved calls have the same form, under a header of their own.

import type { Follower, Handler } from '../../follower/follower.js';
import { type Fields, isStruct, struct, whole, word } from '../../follower/state/fields.js';
import { notACapture, notVulkan } from '../../follower/steps/errors.js';
import { JsonRecords } from './json-records.js';
import { isSavedCalls } from './saved-calls.js';
import type { Source } from './source.js';

const RECORD_KEYS = ['header', 'index', 'vkFunc', 'function', 'method', 'annotation', 'meta', 'state', 'frame'];

/** A call as the tool writes it, up to its arguments. The groups are its index, its name and its result. */
const CALL_START =
  /\{\s*"index":\s*(\d{1,15}),\s*"(?:vkFunc|function)":\s*\{\s*"name":\s*"(\w+)",\s*(?:"thread":\s*\d+,\s*)?(?:"return":\s*"(\w+)",\s*)?(?:"\w+_index":\s*\d+,\s*)?"args":\s*(?=\{)/y;

const SPACE = ' '.charCodeAt(0);

/** The position of a closing brace that only white space parts from `position`, or else -1. */
function closingBefore(text: string, position: number): number {
  let at = position - 1;
  while (text.charCodeAt(at) <= SPACE) at--;
  return text[at] === '}' ? at : -1;
}

/** A present to a window that has changed still ends its frame. */
function failed(result: unknown): boolean {
  if (result === undefined || result === 'VK_SUCCESS') return false;
  return /^VK_(ERROR_(?!OUT_OF_DATE)|NOT_READY|TIMEOUT)/.test(word(result));
}

export class GfxReconstructSource implements Source {
  readonly oneFrame = false;
  readonly #follower: Follower;
  readonly #records = new JsonRecords(
    (record) => this.#read(struct(record)),
    (text, start, last) => this.#readQuickly(text, start, last),
  );
  #saved = false;
  #recognised = false;
  #hasVulkan = false;
  #hasDirect3D = false;
  /** Between the markers that enclose the state of a trimmed capture, nothing is part of a frame. */
  #inState = false;

  constructor(follower: Follower) {
    this.#follower = follower;
  }

  push(text: string): void {
    this.#records.push(text);
  }

  get mayBeCut(): boolean {
    return this.#saved;
  }

  finish(): boolean {
    if (this.#saved && this.#records.cut) return false;
    this.#records.finish();
    if (this.#hasDirect3D && !this.#hasVulkan) throw notVulkan('Direct3D 12');
    return true;
  }

  #read(record: Fields): void {
    const call = record.vkFunc ?? record.function;
    this.#follower.call = typeof record.index === 'number' ? whole(record.index) : undefined;
    if (isStruct(call)) this.#call(word(call.name), call);
    else if (record.header) this.#saved = isSavedCalls(struct(record.header));
    else if (record.method) this.#hasDirect3D = true;
    else if (record.frame) this.#follower.endFrame();
    else if (record.state) {
      this.#inState = struct(record.state).marker_type === 'BeginMarker';
      if (!this.#inState) this.#follower.beginCapture();
    }
    this.#recognised ||= RECORD_KEYS.some((key) => key in record);
    if (!this.#recognised) throw notACapture('it is JSON, with neither a header nor a call at its start');
  }

  /** Most calls do not matter, and of the rest only the arguments do, so no more than that is parsed. */
  #readQuickly(text: string, start: number, last: number): boolean {
    CALL_START.lastIndex = start;
    const found = this.#hasVulkan ? CALL_START.exec(text) : null;
    if (!found) return false;
    const end = closingBefore(text, closingBefore(text, last));
    if (end < CALL_START.lastIndex) return false;
    const handler = this.#handlerFor(found[2] as string, found[3]);
    if (!handler) return true;
    let args: Fields;
    try {
      args = JSON.parse(text.slice(CALL_START.lastIndex, end + 1));
    } catch {
      return false;
    }
    this.#follower.call = Number(found[1]);
    handler(args);
    return true;
  }

  #call(name: string, call: Fields): void {
    this.#hasVulkan ||= name.startsWith('vk');
    this.#hasDirect3D ||= /D3D1|DXGI/.test(name);
    this.#handlerFor(name, call.return)?.(struct(call.args));
  }

  #handlerFor(name: string, result: unknown): Handler | null {
    return failed(result) || (this.#inState && name.startsWith('vkQueue')) ? null : this.#follower.handlerFor(name);
  }
}
