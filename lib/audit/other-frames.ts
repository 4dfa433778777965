// An engine cannot change an op from frame to frame, so a finding is certain only if it holds wherever its pass occurs.
// The same rules judge each other shape of frame, and follow there only what the chosen frame advises.
import { groupBy } from '../base/groups.js';
import type { Access, Flow, FrameGraph, OtherShape, UsedPass } from '../frame/graph.js';
import { imageOf, isBuffer } from '../frame/parts.js';
import { isLeftAlone } from '../model/description/op-effects.js';
import type { TileDevice } from '../model/profiles/device.js';
import { commandsIn } from './effects.js';
import type { AuditFinding, AuditFindingKind, Finding } from './finding.js';
import { findingsIn } from './findings.js';
import { extend, isAllowedBy } from './same-change.js';
import type { Doubt, OtherUse } from './words/doubts.js';

/** One finding that loses its certainty can take another's along, in the next round. */
const MAX_ROUNDS = 8;

/** These are about a pass, whichever of its attachments they name. */
const OF_WHOLE_PASS: AuditFindingKind[] = ['dead-pass', 'split-pass', 'untiled-pass'];

const usesDepth = ({ subpasses }: UsedPass): boolean =>
  subpasses.some(({ depthUse, stencilUse }) => depthUse !== 'none' || stencilUse !== 'none');

/** Whether an aspect has the op that the kind changes. Where none has, the engine tells the frames apart already. */
const HAS_OP: Partial<Record<AuditFindingKind, (flow: Flow, pass: UsedPass) => unknown>> = {
  'needless-store': ({ write }) => write,
  'needless-load': ({ read }) => read,
  'idle-attachment': ({ ops }, pass) => usesDepth(pass) || (ops?.load !== 'clear' && !isLeftAlone(ops)),
};

/** A finding, or as much of one as concerns one attachment. */
type Subject = Pick<Finding, 'kind' | 'resource' | 'aspect'>;
type Place = Pick<Finding, 'kind' | 'position' | 'resource'>;

/** Where a finding's pass comes in another shape. */
interface Occurrence extends Place {
  /** What the finding is about there. */
  flows: Flow[];
}

function keyOf({ kind, position, resource }: Place): string {
  return `${kind} ${position} ${OF_WHOLE_PASS.includes(kind) ? '' : resource}`;
}

/** It has the same name or the same place among the attachments, or else is one that the chosen pass lacks. */
function accessesLike(resource: string, own: UsedPass, pass: UsedPass): Access[] {
  const model = own.accesses.find(({ part, by }) => part.name === resource && by !== 'shader');
  const isDepth = ({ part }: Access): boolean => !isBuffer(part) && imageOf(part).format.depth;
  const like = pass.accesses.filter((access) => model && access.by === model.by && isDepth(access) === isDepth(model));
  const sameSlots = own.attachments.length === pass.attachments.length;
  const same = like.filter(
    ({ part, attachment }) => part.name === resource || (sameSlots && attachment === model?.attachment),
  );
  const isNew = ({ part }: Access): boolean => !own.attachments.some((other) => other.part.name === part.name);
  return same.length > 0 ? same : like.filter(isNew);
}

function hasOp(kind: AuditFindingKind, flows: Flow[], pass: UsedPass): boolean {
  return flows.some((flow) => (HAS_OP[kind] ?? Boolean)(flow, pass));
}

function occurrenceOf(
  { kind, resource, aspect }: Subject,
  own: UsedPass,
  position: number,
  pass: UsedPass,
): Occurrence[] {
  if (OF_WHOLE_PASS.includes(kind))
    return [{ kind, position, resource, flows: pass.accesses.flatMap(({ flows }) => flows) }];
  return accessesLike(resource, own, pass).flatMap(({ part, flows: all }) => {
    const flows = all.filter((flow) => flow.aspect === (aspect ?? flow.aspect));
    return hasOp(kind, flows, pass) ? [{ kind, position, resource: part.name, flows }] : [];
  });
}

/** What a finding comes to for one of its `others` that runs without its own pass. Absent where that cannot be. */
function aloneAs({ kind, resource, aspect, changes }: Finding): Subject[] | undefined {
  if (kind === 'clear-then-load') return [{ kind: 'needless-load', resource, aspect }];
  if (kind === 'idle-attachment') return [{ kind: 'needless-store', resource }];
  const stores = changes.flatMap((change) => (change.kind === 'joined-ops' ? change.stores : []));
  // What is moved ahead of the first pass may depend on it where the second is missing.
  const reorders = changes.some((change) => change.kind === 'move-passes' && change.side === 'before');
  return kind === 'split-pass' && !reorders
    ? stores.filter(({ op }) => op !== 'store').map((store) => ({ ...store, kind: 'needless-store' }) as Subject)
    : undefined;
}

/** What the other frame does that stands in a finding's way. */
function useAgainst({ kind, position, flows }: Occurrence, { passes }: FrameGraph): OtherUse {
  const useBy = (does: 'reads' | 'writes' | 'tests', { access }: Flow): OtherUse => ({
    does,
    pass: passes[access.pass]?.name as string,
    resource: access.part.name,
  });
  const [source] = flows.flatMap(({ sources }) => sources);
  const [reader] = flows.flatMap(({ readers }) => readers).slice(-1);
  const external = flows.find(({ access, write }) => write && access.part.resource.external)?.access.part.resource;
  if (kind === 'idle-attachment' && usesDepth(passes[position] as UsedPass) && flows[0])
    return useBy('tests', flows[0]);
  if (kind === 'needless-load' && source) return useBy('writes', source);
  if (kind === 'needless-store' || kind === 'dead-pass') {
    if (reader) return useBy('reads', reader);
    if (external) return { does: 'keeps', resource: external.name, because: external.externalBecause };
  }
  const between = flows
    .flatMap(({ sources }) => sources.flatMap(({ readers }) => readers))
    .find(({ access }) => access.pass < position);
  if (kind === 'split-pass' && between) return useBy('reads', between);
  const { name: pass, sideEffects, effects } = passes[position] as UsedPass;
  const [command] = commandsIn(effects);
  if (sideEffects === true) return { does: 'counts', pass };
  return command ? { does: 'records', pass, command } : { does: 'differs', pass };
}

/** Finds a chosen pass by its name. One that was renamed in only one frame of a file is found by its attachments. */
function placesAmong(passes: UsedPass[], chosen: UsedPass[]): (pass: UsedPass | undefined) => number[] {
  const names = new Set(chosen.map(({ name }) => name));
  const drawnTo = ({ attachments }: UsedPass): string => JSON.stringify(attachments.map(({ part }) => part.name));
  const named = groupBy(passes.keys(), (position) => passes[position]?.name);
  const strangers = passes.flatMap(({ name, attachments }, at) => (names.has(name) || !attachments.length ? [] : [at]));
  const alike = groupBy(strangers, (position) => drawnTo(passes[position] as UsedPass));
  return (pass) => named.get(pass?.name) ?? (pass && alike.get(drawnTo(pass))) ?? [];
}

/** Why each of the findings that does not hold in the shape does not. It uses the shape's graph up. */
function judge(
  findings: AuditFinding[],
  own: FrameGraph,
  shape: OtherShape,
  device: TileDevice,
): Map<Finding, Doubt[]> {
  const { graph, which, unfinished } = shape;
  const placesOf = placesAmong(graph.passes, own.passes);
  const passAt = (position: number): UsedPass => graph.passes[position] as UsedPass;
  const cases = findings.flatMap((finding) => {
    const [pass, ...others] = [finding.position, ...finding.others].map((position) => own.passes[position] as UsedPass);
    const missing = [pass, ...others].find((each) => placesOf(each).length === 0)?.name;
    if (unfinished && missing) return [];
    const occurrences = placesOf(pass).flatMap((at) => occurrenceOf(finding, pass as UsedPass, at, passAt(at)));
    const partners = others.flatMap((other) =>
      placesOf(other).map((at) => ({
        at,
        alone: aloneAs(finding)?.flatMap((subject) => occurrenceOf(subject, other, at, passAt(at))),
      })),
    );
    return occurrences.length + partners.length > 0 ? [{ finding, occurrences, partners, missing }] : [];
  });
  if (cases.length === 0) return new Map();

  const advised = new Set(
    cases
      .flatMap(({ occurrences, partners }) => [...occurrences, ...partners.flatMap(({ alone = [] }) => alone)])
      .map(keyOf),
  );
  const elsewhere = (use: OtherUse): Doubt => ({ kind: 'other-frames', ...which, ...use });
  const unadvised = [elsewhere({ does: 'doubts' })];
  const found = groupBy(
    findingsIn(graph, device, (place) => (advised.has(keyOf(place)) ? [] : unadvised)),
    keyOf,
  );
  const spoiled = new Map<Finding, Doubt[]>();
  const theirs = (at: Occurrence): Finding[] => found.get(keyOf(at)) ?? [];
  const certain = (at: Occurrence): Finding[] => theirs(at).filter((each) => each.certain);
  const against = (at: Occurrence, instead?: OtherUse | false): Doubt[] => {
    const doubts = theirs(at).find((each) => !each.certain)?.doubts;
    return doubts ? [...unadvised, ...doubts] : [elsewhere(instead || useAgainst(at, graph))];
  };
  for (const { finding, occurrences, partners, missing } of cases) {
    const failed = occurrences.find((at) => !isAllowedBy(certain(at), finding));
    const reached = new Set(occurrences.flatMap(certain).flatMap((each) => each.others));
    const left = partners.filter(({ at }) => !reached.has(at));
    const harmed = left.flatMap(({ alone = [] }) => alone).find((at) => hasOp(at.kind, at.flows, passAt(at.position)));
    const stray = left.find(({ alone }) => !alone);
    const lacks = (pass: string, other: string): OtherUse => ({ does: 'lacks', pass, other });
    if (failed)
      spoiled.set(
        finding,
        against(failed, missing !== undefined && finding.kind !== 'idle-attachment' && lacks(finding.pass, missing)),
      );
    else if (harmed) spoiled.set(finding, against(harmed));
    else if (stray) spoiled.set(finding, [elsewhere(lacks(passAt(stray.at).name, finding.pass))]);
    else extend(finding, occurrences.flatMap(certain), which);
  }
  return spoiled;
}

/** The findings of the chosen frame. It uses the graph up, and `again` gives another like it. */
export function findingsInAllFrames(first: FrameGraph, again: () => FrameGraph, device: TileDevice): AuditFinding[] {
  const vetoes = new Map<string, Doubt[]>();
  for (let [graph, round] = [first, 1]; ; [graph, round] = [again(), round + 1]) {
    const count = graph.unjudgedFrames;
    const onAll: Doubt[] =
      count > 0 ? [{ kind: 'unjudged-frames', count }] : round > MAX_ROUNDS ? [{ kind: 'other-finding' }] : [];
    const findings = findingsIn(graph, device, (place) => vetoes.get(keyOf(place)) ?? onAll);
    const certain = findings.filter((finding) => finding.certain);
    const before = vetoes.size;
    for (const shape of graph.others)
      for (const [finding, doubts] of judge(certain, graph, shape, device))
        if (!vetoes.has(keyOf(finding))) vetoes.set(keyOf(finding), doubts);
    if (vetoes.size === before) return findings;
  }
}
