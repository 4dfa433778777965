import type { Audit, AuditedPass } from '../audit/audit.js';
import { fromResult } from '../base/markup.js';
import { sum } from '../base/numbers.js';
import { type Comparison, changeIn, compareFindings, comparePasses, outcomeOf, type PlacedFinding } from './compare.js';

const TOTALS = ['loadedBytes', 'storedBytes', 'needlessBytes'] as const;

export interface ComparedAudit extends Audit {
  baseline: Audit;
  /** `movedBytes` is the loads, the stores and the copies together. */
  change: Record<(typeof TOTALS)[number] | 'movedBytes', number>;
  comparison: Comparison;
}

/** Copies count, so that a resolve which moves into its pass is seen to gain. What shaders read is not known in bytes. */
export function movedBy({ kind, loadedBytes, storedBytes, readBytes, writtenBytes }: AuditedPass): number {
  return kind === 'render' || kind === 'compute' ? loadedBytes + storedBytes : readBytes + writtenBytes;
}

export const movedIn = ({ passes }: Audit): number => sum(passes.map(movedBy));

/** A capture with no labels numbers its passes, and those numbers move when one comes or goes. */
const label = ({ name }: AuditedPass): string =>
  /^(pass|copy|blit|resolve|clear|compute|dispatch) \d+$/.test(name) ? '' : name;
const unnumbered = (name: string): string => name.replace(/\d+/g, '').trim();
const targets = ({ uses }: AuditedPass): string[] =>
  uses.flatMap(({ resource, attachment, writtenBytes }) => (attachment || writtenBytes > 0 ? [resource] : [])).sort();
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
  const change = { ...changeIn(TOTALS, audit, baseline), movedBytes: movedIn(audit) - movedIn(baseline) };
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
