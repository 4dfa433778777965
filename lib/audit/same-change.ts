// Compares what one finding advises with what the same rule advises in another frame.
import type { WhichFrames } from '../frame/which-frames.js';
import type { AuditFinding, Finding } from './finding.js';
import { describeAdvice } from './words/advice.js';
import type { Change } from './words/changes.js';

/** These only change what the passes do besides drawing. */
const KEEPING: Change['kind'][] = [
  'make-writable',
  'preserve',
  'keep-effects',
  'keep-any-transitions',
  'keep-dependencies',
  'keep-commands',
  'end-as',
  'move-command',
  'replace-wait',
  'also-in',
];

/** The changes that could lose something, one for each aspect. Those that name `passes` are judged by those passes. */
function editsIn(changes: Change[]): Set<string> {
  const edits = changes.flatMap((change): object[] => {
    if ('barriers' in change || 'passes' in change || KEEPING.includes(change.kind)) return [];
    if (change.kind === 'joined-ops')
      return [...change.loads.map((load) => ({ load })), ...change.stores.filter(({ op }) => op !== 'store')];
    return 'aspects' in change && change.aspects ? change.aspects.map((aspects) => ({ ...change, aspects })) : [change];
  });
  return new Set(edits.map((edit) => JSON.stringify(edit)));
}

/** The other frame may allow more, but must not need passes moved, layouts changed or commands kept that this one does not. */
export function isAllowedBy(theirs: Finding[], { changes }: Finding): boolean {
  const [wanted, allowed] = [changes, theirs.flatMap((finding) => finding.changes)];
  const needs = (all: Change[]): string[] =>
    all.flatMap((change) => {
      if (change.kind === 'make-writable') return change.pass;
      if (change.kind === 'keep-effects') return change.commands;
      return change.kind === 'move-passes' ? change.passes.map((pass) => `${change.side} ${pass}`) : [];
    });
  const edits = editsIn(allowed);
  return (
    theirs.length > 0 &&
    needs(allowed).every((need) => needs(wanted).includes(need)) &&
    [...editsIn(wanted)].every((edit) => edits.has(edit))
  );
}

/** The transitions and commands that a change gives a place to, each as a change of its own. */
function placingsIn(change: Change): Change[] {
  if (change.kind === 'move-command') return [{ ...change, outermost: false }];
  if (change.kind === 'replace-wait' || change.kind === 'keep-commands' || change.kind === 'keep-dependencies')
    return [change];
  if (change.kind === 'keep-effects')
    return change.transitions.map((each) => ({ ...change, transitions: [each], dependencies: false, commands: [] }));
  if (change.kind !== 'move-barriers' && change.kind !== 'drop-barriers') return [];
  return change.barriers.flatMap((each) => (each.from === each.to ? [] : { ...change, barriers: [each] }));
}

/** Adds to a finding's advice what it takes to follow it in other frames. */
export function extend(finding: AuditFinding, theirs: Finding[], which: WhichFrames): void {
  const told = new Set(finding.changes.flatMap(placingsIn).map((change) => JSON.stringify(change)));
  const untold = (change: Change): boolean => placingsIn(change).some((each) => !told.has(JSON.stringify(each)));
  const more = theirs.flatMap(({ changes }) => changes).filter(untold);
  if (more.length === 0) return;
  finding.changes.push({ kind: 'also-in', ...which }, ...more);
  finding.advice = describeAdvice(finding);
}
