// Runs the rules in an order in which each certain finding can clear the way for the next.
import type { FrameGraph } from '../frame/graph.js';
import type { TileDevice } from '../model/profiles/device.js';
import { Auditor, type Veto } from './auditor.js';
import type { AuditFinding, Finding } from './finding.js';
import { clearsThenLoads } from './rules/clear-then-load.js';
import { deadPass } from './rules/dead-pass.js';
import { idleAttachment } from './rules/idle-attachment.js';
import { needlessCopy } from './rules/needless-copy.js';
import { needlessLoad } from './rules/needless-load.js';
import { needlessStore } from './rules/needless-store.js';
import { couldBeSubpass, needlessSamples } from './rules/redesigns.js';
import { separateResolves } from './rules/separate-resolve.js';
import { splitPasses } from './rules/split-pass.js';
import { storedSamples } from './rules/stored-samples.js';
import { untiledPass } from './rules/untiled-pass.js';
import { describeAdvice, describeDoubts } from './words/advice.js';

/** From the last pass to the first, since what a pass need not read, an earlier one need not write. */
function sweep(auditor: Auditor, rules: (typeof needlessStore)[]): void {
  const { view, settled } = auditor;
  for (let position = view.passes.length - 1; position >= 0; position--) {
    for (const rule of rules)
      for (const access of view.attachmentsOf(position)) if (!settled.has(access)) rule(auditor, access);
    // Its ops are judged first, since a pass may be kept for a reason that no frame shows.
    deadPass(auditor, position);
  }
}

/** Largest first, but guesses last. It uses the graph up. */
export function findingsIn(graph: FrameGraph, device: TileDevice, veto: Veto): AuditFinding[] {
  const auditor = new Auditor(graph, veto);
  sweep(auditor, [needlessStore, needlessLoad]);
  auditor.findings = auditor.findings.filter(({ certain }) => certain);
  clearsThenLoads(auditor);
  sweep(auditor, [needlessStore, needlessLoad, idleAttachment]);
  splitPasses(auditor, separateResolves(auditor));
  for (const position of graph.passes.keys())
    for (const rule of [needlessCopy, couldBeSubpass, needlessSamples, untiledPass]) rule(auditor, position, device);
  storedSamples(auditor);

  // A load or store that another change removes for certain needs no guess about it as well.
  const curing = auditor.findings.filter(
    ({ certain, kind }) => certain && (kind === 'split-pass' || kind === 'idle-attachment'),
  );
  const cured = new Set(
    curing.map(({ kind, position, resource }) => `${position} ${kind === 'split-pass' ? 'needless-load' : resource}`),
  );
  const isCured = ({ kind, position, resource }: Finding): boolean =>
    cured.has(`${position} ${kind}`) ||
    (['needless-load', 'needless-store'].includes(kind) && cured.has(`${position} ${resource}`));
  return auditor.findings
    .filter((finding) => finding.certain || !isCured(finding))
    .sort((a, b) => Number(a.guess ?? false) - Number(b.guess ?? false) || b.bytes - a.bytes || a.position - b.position)
    .map((finding) => ({
      ...finding,
      advice: describeAdvice(finding),
      ...(!finding.certain && { doubt: describeDoubts(finding) }),
    }));
}
