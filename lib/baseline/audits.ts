import type { Audit, AuditedPass } from '../audit/audit.js';
import { fromResult } from '../base/markup.js';
import { movedBy } from '../frame/traffic/traffic.js';
import { type Comparison, changeIn, compareFindings, comparePasses, outcomeOf, type PlacedFinding } from './compare.js';

const TOTALS = ['movedBytes', 'loadedBytes', 'storedBytes', 'needlessBytes'] as const;

export interface ComparedAudit extends Audit {
  baseline: Audit;
  change: Record<(typeof TOTALS)[number], number>;
  comparison: Comparison;
}

/** A capture with no labels numbers its passes, and those numbers move when one comes or goes. */
const label = ({ name }: AuditedPass): string =>
  /^(pass|copy|blit|resolve|clear|compute|dispatch) \d+$/.test(name) ? '' : name;
const unnumbered = (name: string): string => name.replace(/\d+/g, '').trim();
const targets = ({ uses }: AuditedPass): string[] =>
  uses.flatMap(({ resource, target }) => (target ? [resource] : [])).sort();
const size = ({ kind, width, height }: AuditedPass): unknown[] => [kind, width, height];

const KEYS: ((pass: AuditedPass) => unknown[] | false)[] = [
  (pass) => [label(pass), size(pass), targets(pass)],
  (pass) => [unnumbered(label(pass)), size(pass), targets(pass)],
  (pass) => label(pass) !== '' && [label(pass), pass.kind],
  (pass) => [size(pass), targets(pass)],
  (pass) => [unnumbered(label(pass)), size(pass), targets(pass).map(unnumbered)],
  (pass) => [unnumbered(label(pass)), pass.kind, targets(pass).map(unnumbered)],
  (pass) => pass.kind === 'render' && [unnumbered(label(pass)), size(pass)],
];

const placed = ({ findings }: Audit): PlacedFinding[] => findings.map(({ kind, position }) => [kind, position]);

/** Bytes are counted and not measured, so any difference is a change. */
function compare(audit: Audit, baseline: Audit): ComparedAudit {
  const passes = comparePasses(audit.passes, baseline.passes, { keys: KEYS, cost: movedBy, noise: () => 0 });
  const change = changeIn(TOTALS, audit, baseline);
  const findings = compareFindings(placed(audit), placed(baseline), passes);
  return {
    ...audit,
    baseline,
    change,
    comparison: { outcome: outcomeOf(change.movedBytes, 0), noise: 0, passes, findings },
  };
}

/** What `audit --baseline --json` prints: the audit `now`, with what got better, worse, came and went. */
export function compareAudits(now: Audit, baseline: Audit): ComparedAudit {
  return fromResult('auditFrame() for both of its arguments', [now, baseline], () => compare(now, baseline));
}
