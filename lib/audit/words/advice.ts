// A finding's statements as the sentences of its `advice` and its `doubt`.
import { show } from '../../base/validate.js';
import type { AuditFinding } from '../finding.js';
import { CHANGES } from './changes.js';
import { DOUBTS } from './doubts.js';
import { REASONS } from './reasons.js';
import { type Quote, write } from './statement.js';

type Statements = Pick<AuditFinding, 'reasons' | 'changes' | 'doubts'>;

export function describeDoubts({ doubts }: Statements, quote: Quote = show): string {
  return write(DOUBTS, doubts, quote).join(' ');
}

export function describeAdvice({ reasons, changes, doubts }: Statements, quote: Quote = show): string {
  return [...write(REASONS, reasons, quote), ...write(CHANGES, changes, quote), ...write(DOUBTS, doubts, quote)].join(
    ' ',
  );
}
