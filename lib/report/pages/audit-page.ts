import type { Audit } from '../../audit/audit.js';
import { plural } from '../../base/words.js';
import type { PassDescription } from '../../model/description/pass.js';
import { auditChart } from '../pictures/audit-chart.js';
import { auditHeadline, auditNames, noteTable, passTable } from '../text/audit.js';
import { auditFindings } from '../text/audit-findings.js';
import { auditBaselineBlocks } from '../text/baseline.js';
import { withoutEmptyColumns } from '../text/blocks.js';
import { problemTables } from '../text/problems.js';
import type { ReportOptions } from '../text/saving.js';
import { findingCards, findingTag } from './finding-cards.js';
import { fold, foldedAndWhole, foldedTable, section, words } from './page.js';
import { passFigure } from './pass-figures.js';

/** Only the passes with the most tiles are pictured. */
const MAX_PICTURED = 3;

export function auditPage(audit: Audit, options: ReportOptions): unknown[] {
  const names = auditNames(audit);
  const findings = auditFindings(audit, names);
  const chart = auditChart(audit, names, (finding, target) => findingTag(findings, finding, target));
  const externals = withoutEmptyColumns({
    title: 'External resources, which are used outside the frame',
    header: ['Resource', 'Handle', 'External because'],
    rows: audit.resources.flatMap(({ name, handle = '', externalBecause }) =>
      externalBecause ? [[name, `${handle}`, externalBecause]] : [],
    ),
  });
  const grids = audit.passes
    .filter(({ tileCount }) => tileCount > 1)
    .sort((a, b) => b.tileCount - a.tileCount)
    .slice(0, MAX_PICTURED)
    .map(({ name, description, tiles }) => passFigure(name, description as PassDescription, tiles));
  const comparison = auditBaselineBlocks(audit);
  return [
    words([
      auditHeadline(audit, names, options),
      ...problemTables(audit.problems),
      ...problemTables(audit.suspicions, 'Suspected'),
    ]),
    comparison.length > 0 && section('', words(comparison)),
    findingCards(findings, (finding) => chart.charted.has(finding)),
    section('The frame', chart.markup),
    section('Passes', foldedAndWhole(passTable(audit, names), passTable(audit, names, Infinity))),
    [externals, noteTable(audit)].map((table) => table.rows.length > 0 && foldedTable(table)),
    grids.length > 0 && fold('Tile grids', plural(grids.length, 'pass', 'passes'), grids),
  ];
}
