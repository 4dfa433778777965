// Collects findings, and follows each certain one in the frame, so that those after it are judged with it.
import type { Access, Flow, FrameGraph } from '../frame/graph.js';
import type { LoadOp } from '../model/description/pass.js';
import { Certainty } from './certainty.js';
import { allowLoadOps } from './effects.js';
import type { Finding } from './finding.js';
import { FrameView, passesOf, type Span } from './frame-view.js';
import type { Change } from './words/changes.js';
import type { Doubt } from './words/doubts.js';
import type { Reason } from './words/reasons.js';

/** A finding as a rule gives it. */
export interface Draft extends Pick<Finding, 'kind' | 'bytes'> {
  at: Access;
  reasons: (Reason | false | undefined)[];
  changes: (Change | false | undefined)[];
  others?: number[];
  /** The aspects that it is about. Default: all. */
  flows?: Flow[];
  /** The passes that the change reaches. Default: those of `at` and `others`. */
  span?: Span;
  /** The accesses that it reaches besides `at`. */
  reaches?: Access[];
  /** The flows whose load op it makes CLEAR or DONT_CARE. */
  unloads?: Flow[];
  /** It holds only once the accesses that other findings take out of its span are gone. */
  reorders?: boolean;
  doubt?: Doubt | false;
  /** A doubt that rests on what a pass may do unseen. */
  guess?: Doubt | false;
}

/** These save work besides traffic, so they are worth following even in tile memory, where nothing moves. */
const OF_WORK: Finding['kind'][] = ['dead-pass', 'needless-samples', 'untiled-pass'];

const given = <T>(items: (T | false | undefined)[]): T[] => items.filter((item): item is T => Boolean(item));

/** Further doubts about a finding that its own frame leaves certain. */
export type Veto = (place: Pick<Finding, 'kind' | 'position' | 'resource'>) => Doubt[];

export class Auditor {
  readonly view: FrameView;
  readonly certainty: Certainty;
  findings: Finding[] = [];
  /** Accesses that a certain finding has dealt with, and that no other is to change. */
  readonly settled = new Set<Access>();
  /** For a flow, those that read what it writes, until a finding took the read away. */
  readonly formerReaders = new Map<Flow, Flow[]>();
  /** Passes whose findings change the order of work. */
  readonly reshaped = new Set<number>();
  readonly #veto: Veto;

  /** It takes the graph over, and changes its flows. */
  constructor(graph: FrameGraph, veto: Veto) {
    this.#veto = veto;
    this.view = new FrameView(graph);
    this.certainty = new Certainty(this.view);
  }

  /** Whether it is certain. */
  report(draft: Draft): boolean {
    const { kind, at, bytes, others = [], flows = at.flows, reaches = [], guess } = draft;
    if (bytes === 0 && at.part.resource.inTileMemory && !OF_WORK.includes(kind)) return false;
    const { span = [Math.min(at.pass, ...others), Math.max(at.pass, ...others)] } = draft;
    const [{ name, call }, { handle }] = [this.view.at(at.pass), at.part.resource];
    const layouts = allowLoadOps(this.view, draft.unloads ?? []);
    const doubts = given([draft.doubt || guess, layouts.doubt, this.certainty.unmodelled(span, [at, ...reaches])]);
    if (doubts.length === 0) doubts.push(...this.#veto({ kind, position: at.pass, resource: at.part.name }));
    const after = draft.reorders
      ? [...this.reshaped].filter((pass) => pass >= span[0] && pass <= span[1]).sort((a, b) => a - b)
      : [];
    const first: Change | false = after.length > 0 && { kind: 'follow-first', passes: this.view.names(after) };
    const aspect = flows.length < at.flows.length ? flows[0]?.aspect : undefined;
    this.findings.push({
      kind,
      pass: name,
      resource: at.part.name,
      bytes,
      certain: doubts.length === 0,
      reasons: given(draft.reasons),
      changes: given([...draft.changes, ...layouts.changes, first]),
      doubts,
      position: at.pass,
      others,
      ...(guess && { guess: true }),
      ...(first && { after }),
      ...(aspect && aspect !== 'color' && { aspect }),
      ...(call !== undefined && { call }),
      ...(handle !== undefined && { handle }),
    });
    return doubts.length === 0;
  }

  /** The flow no longer reads anything. An attachment has this load op instead. */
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

  /** The pass neither loads nor stores the aspect, so whatever wanted its result now wants what it had read. */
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
    flow.ops = { load: 'none', store: 'none' };
  }

  remove(access: Access): void {
    for (const flow of access.flows) {
      this.dropRead(flow);
      this.dropWrite(flow);
    }
    this.view.removed.add(access);
    this.reshaped.add(access.pass);
  }

  /** The names of the passes that read what the flows write, and need not. */
  formerReadersOf(flows: Flow[]): string[] {
    return this.view.names(passesOf(flows.flatMap((flow) => this.formerReaders.get(flow) ?? [])));
  }
}
