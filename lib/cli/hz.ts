// `--hz`, which the commands that report a saving share.
import { numberIn, optional } from '../base/validate.js';
import { MAX_HZ, type ReportOptions } from '../report/text/saving.js';
import type { Arguments } from './arguments.js';

export const HZ_FLAG = {
  hz: { value: 'RATE', help: "The refresh rate at which to give a saving in GB/s (default: the device's, or 60)" },
};

export function reportOptions(args: Arguments): ReportOptions {
  return { refreshHz: optional(args.number('hz'), '--hz', (value, what) => numberIn(value, what, 1, MAX_HZ)) };
}
