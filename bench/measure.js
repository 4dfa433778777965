// How the benchmarks time things, and what they report.
import { median } from '../dist/esm/base/numbers.js';

/** @typedef {{ what: string, figures: string, result: string, target?: string, met?: boolean }} Row */

/**
 * @param {() => unknown} action
 * @returns {number}
 */
export function elapsedMs(action) {
  const start = performance.now();
  action();
  return performance.now() - start;
}

/**
 * Runs the contenders turn about, so that a busy machine slows all of them alike. The first round only warms up.
 * @param {number} rounds
 * @param {(() => unknown)[]} contenders
 * @returns {number[]} The median of each, in milliseconds.
 */
export function race(rounds, ...contenders) {
  const times = Array.from({ length: rounds + 1 }, () => contenders.map(elapsedMs)).slice(1);
  return contenders.map((_, index) => median(times.map((round) => round[index] ?? NaN)));
}

/**
 * @param {number} ms
 * @returns {string}
 */
export function duration(ms) {
  const [value, unit] =
    ms < 1e-3 ? [ms * 1e6, 'ns'] : ms < 1 ? [ms * 1e3, 'µs'] : ms < 1e3 ? [ms, 'ms'] : [ms / 1e3, 's'];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

/**
 * @param {number} ratio
 * @param {number} target
 * @returns {Pick<Row, 'result' | 'target' | 'met'>}
 */
export function asFast(ratio, target) {
  return { result: `${ratio.toFixed(1)}× as fast`, target: `${target}×`, met: ratio >= target };
}

/**
 * @param {number} ratio
 * @param {number} target
 * @param {string} measure
 * @returns {Pick<Row, 'result' | 'target' | 'met'>}
 */
export function atMost(ratio, target, measure = 'as long') {
  return { result: `${ratio.toFixed(2)}× ${measure}`, target: `at most ${target}×`, met: ratio <= target };
}
