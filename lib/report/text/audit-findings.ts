// How an audit's findings are measured, told apart and placed.
import type { Audit } from '../../audit/audit.js';
import type { AuditFinding } from '../../audit/finding.js';
import { describeAdvice } from '../../audit/words/advice.js';
import { show } from '../../base/validate.js';
import { abridged, formatBytes } from '../../base/words.js';
import { type ArrangedFindings, arrangeFindings } from './findings.js';
import type { ShortNames } from './names.js';

export function auditFindings(
  { findings, passes, movedBytes }: Audit,
  names: ShortNames,
): ArrangedFindings<AuditFinding> {
  const othersOf = ({ others }: AuditFinding): string[] => others.map((position) => `${passes[position]?.name}`);
  const target = ({ resource, aspect }: AuditFinding): string => `${names.of(resource)}${aspect ? ` (${aspect})` : ''}`;
  return arrangeFindings(findings, {
    amount: ({ bytes }) => bytes,
    format: formatBytes,
    whole: movedBytes,
    header: ['Pass', 'With', 'Resource', 'Call', 'Handle'],
    cells: (finding) => [
      names.of(finding.pass),
      abridged(othersOf(finding).map(names.of), 3),
      target(finding),
      `${finding.call ?? ''}`,
      `${finding.handle ?? ''}`,
    ],
    where: ({ pass, call, resource, handle }) =>
      `${show(names.of(pass))}${call === undefined ? '' : `, which begins at call ${call}`}${handle === undefined ? '' : `; ${show(names.of(resource))} has the handle ${handle}`}`,
    // A name that the row gives counts by its column. Any other name keeps two findings apart.
    likeness(finding) {
      const inRow = [finding.pass, finding.resource, ...othersOf(finding).slice(0, 3)];
      return describeAdvice(finding, (name) => (inRow.includes(name) ? `${inRow.indexOf(name)}` : show(name)));
    },
  });
}
