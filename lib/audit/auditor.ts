// Collects findings, and follows each certain one in the frame, so that those after it are judged with it.
import { listed } from '../base/words.js';
import type { Access, Flow, FrameGraph } from '../frame/graph.js';
import type { LoadOp } from '../model/description/pass.js';
import { Certainty } from './certainty.js';
import type { AuditFinding } from './finding.js';
import { FrameView, passesOf, type Span } from './frame-view.js';

/** A finding as a rule gives it. */
export interface Draft extends Pick<AuditFinding, 'kind' | 'bytes' | 'advice'> {
  at: Access;
  others?: number[];
  /** The aspects that it is about. Default: all. */
  flows?: Flow[];
  /** The passes that the change reaches. Default: those of `at` and `others`. */
  span?: Span;
  /** The accesses that it reaches besides `at`. */
  reaches?: Access[];
  /** It holds only once the accesses that other findings take out of its span are gone. */
  reorders?: boolean;
  doubt?: string | false;
  /** A doubt that rests on what a pass may do unseen. */
  guess?: string | false;
}

export class Auditor {
  readonly view: FrameView;
  readonly certainty: Certainty;
  findings: AuditFinding[] = [];
  /** Accesses that a certain finding has dealt with, and that no other is to change. */
  readonly settled = new Set<Access>();
  /** For a flow, the passes that took what it leaves, and that a finding has relieved of that. */
  readonly formerReaders = new Map<Flow, Flow[]>();
  /** Passes whose findings change the order of work. */
  readonly reshaped = new Set<number>();

  /** It takes the graph over, and changes its flows. */
  constructor(graph: FrameGraph) {
    this.view = new FrameView(graph);
    this.certainty = new Certainty(this.view);
  }

  /** Whether it is certain. */
  report(draft: Draft): boolean {
    const { kind, at, bytes, others = [], flows = at.flows, reaches = [], guess } = draft;
    const { span = [Math.min(at.pass, ...others), Math.max(at.pass, ...others)] } = draft;
    const [{ name, call }, { handle }] = [this.view.at(at.pass), at.part.resource];
    const doubt = [draft.doubt || guess, this.certainty.unmodelled(span, [at, ...reaches])].filter(Boolean).join(' ');
    const after = draft.reorders
      ? [...this.reshaped].filter((pass) => pass >= span[0] && pass <= span[1]).sort((a, b) => a - b)
      : [];
    const first = after.length > 0 && `Follow the certain findings about ${this.view.names(...after)} first.`;
    const aspect = flows.length < at.flows.length ? flows[0]?.aspect : undefined;
    this.findings.push({
      kind,
      pass: name,
      resource: at.part.name,
      bytes,
      certain: !doubt,
      advice: [draft.advice, first, doubt].filter(Boolean).join(' '),
      position: at.pass,
      others,
      ...(doubt && { doubt }),
      ...(guess && { guess: true }),
      ...(first && { after }),
      ...(aspect && aspect !== 'color' && { aspect }),
      ...(call !== undefined && { call }),
      ...(handle !== undefined && { handle }),
    });
    return !doubt;
  }

  /** The flow no longer takes anything. An attachment has this load op instead. */
  dropRead(flow: Flow, load: LoadOp = 'dontCare'): void {
    for (const source of flow.sources) {
      source.readers = source.readers.filter((reader) => reader !== flow);
      this.formerReaders.set(source, [...(this.formerReaders.get(source) ?? []), flow]);
    }
    Object.assign(flow, { read: undefined, sources: [], ops: flow.ops && { ...flow.ops, load } });
  }

  dropWrite(flow: Flow): void {
    for (const reader of flow.readers) reader.sources = reader.sources.filter((source) => source !== flow);
    Object.assign(flow, { write: undefined, readers: [], ops: flow.ops && { ...flow.ops, store: 'dontCare' } });
  }

  /** The pass neither loads nor stores the aspect, so whatever wanted its result now wants what it had taken. */
  leaveAlone(flow: Flow): void {
    const { read, write, sources, readers } = flow;
    for (const source of sources) {
      source.readers = [...new Set([...source.readers, ...readers])];
      if (!source.write || !write) continue;
      source.write.until = Math.max(source.write.until, write.until);
      source.write.outlastsFrame ||= write.outlastsFrame;
      source.write.readNextFrame ||= write.readNextFrame;
      source.write.hiddenReader ??= write.hiddenReader;
    }
    for (const reader of readers) {
      reader.sources = [...new Set([...reader.sources, ...sources])];
      if (reader.read && read?.fromBefore) reader.read.fromBefore = true;
    }
    this.dropRead(flow);
    this.dropWrite(flow);
    flow.ops = { load: 'dontCare', store: 'none' };
  }

  remove(access: Access): void {
    for (const flow of access.flows) {
      this.dropRead(flow);
      this.dropWrite(flow);
    }
    this.view.removed.add(access);
    this.reshaped.add(access.pass);
  }

  /** Words for the passes that took what the flows leave, and need not. */
  formerReadersOf(flows: Flow[]): string | undefined {
    const passes = passesOf(flows.flatMap((flow) => this.formerReaders.get(flow) ?? []));
    return passes.length > 0 ? this.view.names(...passes) : undefined;
  }
}

/** As `load op to CLEAR`, with the aspects where the attachment has two. */
export function opTo(op: 'load op' | 'store op' | 'load and store ops', value: string, flows: Flow[]): string {
  const aspects = flows[0]?.access.flows.length === 1 ? '' : ` for ${listed(flows.map(({ aspect }) => aspect))}`;
  return `${op} to ${value}${aspects}`;
}
