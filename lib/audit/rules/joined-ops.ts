// The load and store ops that passes need once they are one.
import type { Access, Flow } from '../../frame/graph.js';
import { samePart } from '../../frame/parts.js';
import { isLeftAlone, opEffects } from '../../model/description/op-effects.js';
import type { Ops } from '../../model/description/pass.js';
import type { Auditor } from '../auditor.js';
import { bytesRead, bytesWritten } from '../frame-view.js';
import type { Change, NamedOp } from '../words/changes.js';
import type { Doubt } from '../words/doubts.js';

type FlowOp = [flow: Flow, op: NamedOp['op']];

/** One aspect of an attachment of joined passes. `writer` is the last of their flows that changes it. */
interface JoinedAspect {
  ops: Ops;
  writer: Flow | undefined;
}

export interface Joined {
  members: number[];
  attachments: { access: Access; aspects: JoinedAspect[] }[];
}

export interface Join {
  joined: Joined;
  savedBytes: number;
  ops: Change;
  /** The aspects that the earlier passes leave alone, and that the joined pass clears or discards as it begins. */
  unloads: Flow[];
  doubt: Doubt | undefined;
}

function aspectOf(flow: Flow): JoinedAspect {
  const ops = flow.ops as Ops;
  return { ops, writer: opEffects(ops).preserves ? undefined : flow };
}

export function alone({ view }: Auditor, position: number): Joined {
  const attachments = view.attachmentsOf(position).map((access) => ({ access, aspects: access.flows.map(aspectOf) }));
  return { members: [position], attachments };
}

/** Two aspects with the same op are named as one attachment. */
function named(ops: FlowOp[]): NamedOp[] {
  return ops.flatMap(([{ access, aspect }, op]) => {
    const alike = ops.filter(([flow, other]) => flow.access === access && other === op);
    if (alike.length < access.flows.length) return { resource: access.part.name, aspect, op };
    return aspect === access.flows[0]?.aspect ? { resource: access.part.name, op } : [];
  });
}

/** What comes of adding a pass to the end of `earlier`. */
export function join(auditor: Auditor, earlier: Joined, position: number): Join {
  const members = [...earlier.members, position];
  const attachments = [...earlier.attachments];
  const [loads, stores]: [FlowOp[], FlowOp[]] = [[], []];
  const unloads: Flow[] = [];
  let savedBytes = 0;
  let doubt: Doubt | undefined;
  const merge = (before: JoinedAspect, flow: Flow): JoinedAspect => {
    const own = aspectOf(flow);
    if (isLeftAlone(before.ops) && !isLeftAlone(own.ops) && !auditor.view.stated(flow.access).implied)
      loads.push([flow, own.ops.load]);
    if (!isLeftAlone(before.ops) && own.ops.load === 'clear')
      doubt = { kind: 'cleared-between', resource: flow.access.part.name };
    const writer = own.writer ?? before.writer;
    // NONE after a write discards it, so what the later pass only reads ends as the rest of the frame needs it.
    const wanted = writer && auditor.certainty.isWanted(writer, ({ access }) => members.includes(access.pass));
    const store = own.writer || !writer ? own.ops.store : wanted ? 'store' : 'dontCare';
    if (!auditor.view.stated(flow.access).implied) stores.push([flow, store]);
    return { ops: { load: (isLeftAlone(before.ops) ? own : before).ops.load, store }, writer };
  };
  for (const later of alone(auditor, position).attachments) {
    const index = attachments.findIndex(({ access }) => samePart(access.part, later.access.part));
    const before = attachments[index];
    if (!before) {
      attachments.push(later);
      continue;
    }
    const aspects = later.access.flows.map((flow, aspect) => merge(before.aspects[aspect] as JoinedAspect, flow));
    const begun = before.access.flows.filter(
      ({ ops }, aspect) => isLeftAlone(ops) && !['load', 'none'].includes(`${aspects[aspect]?.ops.load}`),
    );
    unloads.push(...begun);
    const moves = (all: JoinedAspect[]): number =>
      Number(all.some(({ ops }) => ops.load === 'load')) + Number(all.some(({ ops }) => ops.store === 'store'));
    const bytes = Math.max(
      ...[before.access, later.access].flatMap((access) => [bytesRead(access), bytesWritten(access)]),
    );
    savedBytes += bytes * (moves(before.aspects) + moves(later.aspects) - moves(aspects));
    attachments[index] = {
      access: bytes > 0 && bytesWritten(later.access) + bytesRead(later.access) === 0 ? before.access : later.access,
      aspects,
    };
  }
  const ops: Change = { kind: 'joined-ops', loads: named(loads), stores: named(stores) };
  return { joined: { members, attachments }, savedBytes, ops, unloads, doubt };
}
