import { groupBy } from '../base/groups.js';
import { plural } from '../base/words.js';
import { type CheckReport, type CheckResult, runChecks } from '../check/check.js';
import { junitXml } from '../check/junit.js';
import type { Requirement } from '../check/require.js';
import type { Block, Headline } from '../report/text/blocks.js';
import { XR_FLAG } from './adb/flags.js';
import type { Command } from './command.js';
import { DEVICE_FLAGS, GPU_FLAGS, withGpu } from './device.js';

function headline({ driver, checks, passed, failed }: CheckReport): Headline {
  const where = driver ? `on ${driver.deviceName}` : 'with no GPU';
  if (failed > 0) return { figure: plural(failed, 'check'), words: `failed ${where}.`, rows: rowsOf(checks, 'failed') };
  if (passed > 0) return { figure: plural(passed, 'check'), words: `passed ${where}, and none failed.`, rows: [] };
  return { figure: 'Nothing was tested', words: `${where}: every check was skipped.`, rows: [] };
}

function rowsOf(checks: CheckResult[], wanted: 'passed' | 'failed'): string[][] {
  return checks
    .filter(({ status }) => status === wanted)
    .map(({ name, level, reason, detail }) => [
      wanted === 'failed' ? 'FAILED' : wanted,
      name,
      level,
      reason ?? detail ?? '',
    ]);
}

/** The failures come first. A device that lacks an extension skips many checks for one reason, which is said once. */
function checkBlocks(report: CheckReport): Block[] {
  const { checks, passed, failed, skipped } = report;
  const byReason = groupBy(
    checks.filter(({ status }) => status === 'skipped'),
    ({ reason = '' }) => reason,
  );
  return [
    headline(report),
    { title: 'Passed', rows: rowsOf(checks, 'passed').map((row) => row.slice(1)) },
    passed + failed > 0 && '"required" is what the specification demands, and "expected" what a sound driver does.',
    {
      title: 'Skipped',
      rows: [...byReason].flatMap(([reason, group]) => [
        ['Checks', group.map(({ name }) => name).join(', ')],
        ['Why', reason],
      ]),
    },
    `${passed} passed, ${failed} failed, ${skipped} skipped.`,
  ];
}

export const command: Command = {
  flags: {
    only: { value: 'NAME', many: true, help: 'Run only the checks with this in their name' },
    require: { value: 'WHAT', many: true, help: 'Exit 1 where one of these is missing: tiles, heap, hint' },
    junit: { value: 'FILE', output: true, help: 'Also write the results as JUnit XML' },
    ...DEVICE_FLAGS,
    'no-fallback': { help: 'Fail the checks of what the device lacks, and do not skip them' },
    ...XR_FLAG,
    ...GPU_FLAGS,
  },
  examples: [
    ['check', 'Every check that this device can take'],
    ['check --adb', 'The same, on the attached Android device'],
    ['check --adb --xr --require hint', "With the headset's OpenXR runtime, which must take the hint"],
    ['check --only contents alias --junit check.xml', 'Some of them, for CI'],
  ],
  run: (args) =>
    withGpu(args, { xr: true }, async (gpu) => {
      const report = await runChecks(gpu, { only: args.all('only'), require: args.all('require') as Requirement[] });
      return {
        json: report,
        blocks: checkBlocks(report),
        files: { junit: junitXml(report) },
        failed: report.failed > 0 || report.passed === 0,
      };
    }),
};
