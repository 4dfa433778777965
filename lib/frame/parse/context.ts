// The keys that say what surrounds a pass in a capture: its call, its barriers, and what tilekit does not model.
import { invalid } from '../../base/tilekit-error.js';
import { flag, oneOf, show, text } from '../../base/validate.js';
import { type CaptureId, EFFECT_TIMES, UNTILED_CAUSES } from '../frame.js';
import type { UsedBarrier, UsedEffect, UsedPass } from '../graph.js';
import type { Cursor } from './cursor.js';
import type { Uses } from './uses.js';

const MAX_NAMES = 64;
export const MAX_BARRIERS = 4096;

/** Any kind of pass takes them. */
export const CONTEXT_KEYS = ['call', 'barriers', 'unmodelled', 'unmodelledBefore', 'sideEffects'];
/** A copy or a clear does not. */
export const WORK_CONTEXT_KEYS = ['untiledBy', 'settings', 'writesAfter', 'effects', 'dynamicRendering', 'localReads'];

export function captureId(value: unknown, what: string): CaptureId {
  if (typeof value === 'string' || Number.isFinite(value)) return value as CaptureId;
  throw invalid(`${what} must be a number or text, not ${show(value)}.`);
}

export function readNames(list: Cursor): string[] {
  return list.items(MAX_NAMES).map((item) => item.read(text));
}

function readBarrier(entry: Cursor, uses: Uses, moreKeys: string[] = []): UsedBarrier {
  entry.keys(['command', 'resource', 'from', 'to', ...moreKeys]);
  const resource = entry.at('resource');
  return {
    command: entry.at('command').optional(text),
    part: resource.given ? uses.mention(resource).part : undefined,
    from: entry.at('from').optional(text),
    to: entry.at('to').optional(text),
  };
}

function readEffect(entry: Cursor, uses: Uses): UsedEffect {
  return {
    ...readBarrier(entry, uses, ['at']),
    at: entry.at('at').read((value, what) => oneOf(value, what, EFFECT_TIMES)),
  };
}

/** The position of the last of the `earlier` passes that has the name. */
function readEarlier(name: Cursor, earlier: UsedPass[]): number | undefined {
  if (!name.given) return undefined;
  const position = earlier.map((pass) => pass.name).lastIndexOf(name.read(text));
  if (position < 0) throw name.error(`${name.name} must name an earlier pass, not ${show(name.value)}.`);
  return position;
}

export function readContext(
  entry: Cursor,
  uses: Uses,
  earlier: UsedPass[],
): Pick<
  UsedPass,
  | 'call'
  | 'barriers'
  | 'unmodelled'
  | 'unmodelledBefore'
  | 'sideEffects'
  | 'untiledBy'
  | 'settings'
  | 'writesAfter'
  | 'effects'
  | 'dynamicRendering'
  | 'localReads'
> {
  return {
    call: entry.at('call').optional(captureId),
    barriers: entry
      .at('barriers')
      .items(MAX_BARRIERS)
      .map((item) => readBarrier(item, uses)),
    unmodelled: readNames(entry.at('unmodelled')),
    unmodelledBefore: readNames(entry.at('unmodelledBefore')),
    sideEffects:
      entry.at('sideEffects').optional((value, what) => (value === 'unordered' ? value : flag(value, what))) ?? false,
    writesAfter: readEarlier(entry.at('writesAfter'), earlier),
    effects: entry
      .at('effects')
      .items(MAX_BARRIERS)
      .map((item) => readEffect(item, uses)),
    dynamicRendering: entry.at('dynamicRendering').optional(flag) ?? false,
    localReads: entry.at('localReads').optional(flag) ?? false,
    settings: readNames(entry.at('settings')),
    untiledBy: entry
      .at('untiledBy')
      .items(MAX_NAMES)
      .map((item) => item.read((value, what) => oneOf(value, what, UNTILED_CAUSES))),
  };
}
