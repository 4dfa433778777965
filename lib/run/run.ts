import { noFallback } from '../base/tilekit-error.js';
import { flag, integer, record } from '../base/validate.js';
import type { FrameGraph } from '../frame/graph.js';
import { type FrameSource, frameGraph } from '../frame/parse/parse.js';
import { Gpu } from '../gpu/gpu.js';
import type { TileMemory } from '../gpu/memory/tile-memory.js';
import { PLAN_LIMIT_KEYS, type Plan, type PlanLimits, planGraph, problemsOf } from '../plan/plan.js';
import type { RunResult } from '../plan/run-result.js';
import { Execution } from './execute/execution.js';
import { type Picture, picturesOf } from './pixels/pictures.js';
import { caveatOn, verify } from './pixels/verify.js';
import { planningDevice } from './prepare/planning-device.js';
import { readShaders } from './prepare/shaders.js';
import { fitToDevice } from './prepare/substitutes.js';
import { notesOnViews } from './prepare/views.js';
import { timeAgainstBaseline } from './timing/baseline-timing.js';

export interface RunOptions extends PlanLimits {
  /** Time this many runs in ordinary memory and as many as planned, turn about. */
  repeat?: number;
  /** Send the hint even where the tiles are modelled. */
  allowModelled?: boolean;
}

/** Takes each external image that the planned run wrote. */
type PictureTaker = (picture: Picture) => void;

const MAX_REPEAT = 100_000;

/** A tile allocation that the driver refused takes nothing from its tiles, so then the hint has no reserve. */
function sendHint(gpu: Gpu, { passes }: Plan, memory: TileMemory[], allowModelled: boolean): RunResult['hint'] {
  const main = passes.find((pass) => pass.main);
  const { available, reason } = gpu.support.hint;
  if (!available) return { status: 'skipped', reason };
  if (!main?.description) return { status: 'skipped', reason: 'No pass renders.' };
  const refused = memory[main.allocation ?? -1]?.source === 'emulated' && gpu.support.tileMemory.source === 'driver';
  return gpu.xr.setTileHint(refused ? planningDevice(gpu).tileProperties(main.description) : main.tiles, {
    allowModelled,
  });
}

/** The plan, with all that is known before anything is submitted. */
function prepared(
  gpu: Gpu,
  plan: Plan,
  memory: TileMemory[],
  allowModelled: boolean,
): Omit<RunResult, 'verified' | 'outputs'> {
  const emulated = memory.find(({ source }) => source === 'emulated');
  return {
    ...plan,
    gpu: gpu.driver?.deviceName ?? null,
    tileMemory: emulated ? { source: emulated.source, reason: emulated.reason } : { ...gpu.support.tileMemory },
    hint: sendHint(gpu, plan, memory, allowModelled),
    executed: gpu.support.execution.available,
  };
}

/** Executes any plan, however wrong. */
export async function runPlan(
  gpu: Gpu,
  graph: FrameGraph,
  plan: Plan,
  { repeat = 0, allowModelled = false }: RunOptions = {},
  takePicture?: PictureTaker,
): Promise<RunResult> {
  const shaders = readShaders(graph);
  const { available, reason = '' } = gpu.support.execution;
  if (!available && !Gpu.internalsOf(gpu).mayFallBack) throw noFallback(reason);
  if (!available) return { ...prepared(gpu, plan, [], allowModelled), verified: false, outputs: [], problem: reason };
  const ordinary = new Execution(gpu, graph, shaders);
  let planned: Execution | undefined;
  try {
    planned = new Execution(gpu, graph, shaders, plan);
    const result = prepared(gpu, plan, planned.resources.memory, allowModelled);
    const onViews = await notesOnViews(gpu, graph);
    const verdict = await verify(graph, ordinary, planned);
    if (takePicture) for await (const picture of picturesOf(graph, planned.resources)) takePicture(picture);
    return {
      ...result,
      ...verdict,
      ...caveatOn(graph),
      notes: [...planned.notes, ...onViews],
      ...(repeat > 0 && { timing: await timeAgainstBaseline(graph, shaders, ordinary, planned, repeat) }),
    };
  } finally {
    ordinary.close();
    planned?.close();
  }
}

/** `runFrame`, which also hands over the pictures. */
export async function runAndShow(
  gpu: Gpu,
  frame: FrameSource,
  options: RunOptions,
  takePicture: PictureTaker | undefined,
): Promise<RunResult> {
  const { device } = Gpu.internalsOf(gpu);
  const given = record(options, 'The options', [...PLAN_LIMIT_KEYS, 'repeat', 'allowModelled']);
  const checked = {
    repeat: integer(given.repeat ?? 0, 'repeat', 0, MAX_REPEAT),
    allowModelled: flag(given.allowModelled, 'allowModelled'),
  };
  const graph = frameGraph(frame);
  const substitutes = device?.queue ? fitToDevice(device, graph) : [];
  const result = await runPlan(
    gpu,
    graph,
    planGraph(graph, planningDevice(gpu), given, { ownSizes: true }),
    checked,
    takePicture,
  );
  return { ...result, ...problemsOf(frame), notes: [...substitutes, ...(result.notes ?? [])] };
}

/** Plans a frame, sends the hint, and executes it in ordinary memory and again as planned, to compare the two. */
export function runFrame(gpu: Gpu, frame: FrameSource, options: RunOptions = {}): Promise<RunResult> {
  return runAndShow(gpu, frame, options, undefined);
}
