import { invalid } from './tilekit-error.js';
import { show } from './validate.js';

/** A number of seconds, or text such as `0.5s` or `500ms`. */
export type Time = number | string;

export function milliseconds(time: unknown, what: string): number {
  if (typeof time === 'number' && time >= 0) return Math.round(time * 1000);
  const [, count, unit] = (typeof time === 'string' && /^(\d+\.?\d*|\.\d+)\s*(m?s)?$/.exec(time.trim())) || [];
  if (count === undefined) throw invalid(`${what} takes a time, such as 2, 0.5s or 500ms, not ${show(time)}.`);
  return Math.round(Number(count) * (unit === 'ms' ? 1 : 1000));
}
