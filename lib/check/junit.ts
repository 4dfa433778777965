import { markup, writeUp } from '../base/markup.js';
import type { CheckReport } from './check.js';

/** A report as JUnit XML. A case's class is its level: `tilekit.required` or `tilekit.expected`. */
export function junitXml(report: CheckReport): string {
  return writeUp('runChecks()', report, () => {
    const { driver, checks, failed, skipped } = report;
    const counts = markup`tests="${checks.length}" failures="${failed}" errors="0" skipped="${skipped}"`;
    const properties = Object.entries(driver ?? {}).map(
      ([name, value]) => markup`      <property name="${name}" value="${value}"/>\n`,
    );
    const cases = checks.map(({ name, level, claim, status, reason, ms }) => {
      const body =
        status === 'failed'
          ? markup`<failure message="${reason}">${claim}</failure>`
          : status === 'skipped' && markup`<skipped message="${reason}"/>`;
      return markup`    <testcase classname="tilekit.${level}" name="${name}" time="${ms / 1000}">${body}</testcase>\n`;
    });
    return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="tilekit" ${counts}>
  <testsuite name="tilekit check" ${counts}>
    <properties>
${properties}    </properties>
${cases}  </testsuite>
</testsuites>
`;
  });
}
