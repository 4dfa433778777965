// Every function and method of the public API, each with arguments that are usually right.
import { readFileSync } from 'node:fs';
import * as kit from 'tilekit';
import { ROOT } from '../support/environment.js';
import { randomFrame } from '../support/frames.js';
import { commandArguments, randomImage } from './command-calls.js';

const read = (path) => readFileSync(`${ROOT}/${path}`, 'utf8');
const EXEC_REPORT = {
  problems: [{ code: 'TILE_CONTENTS_LOST', message: 'a', count: 1 }],
  suspicions: [],
  checked: true,
  binds: 1,
  queries: 0,
  placed: [{ name: 'a', handle: '0x1', offset: 0, size: 4096 }],
  refused: [],
  notes: ['a'],
};
const TRACE = read('examples/trace.txt');
const PROFILE = JSON.parse(read('test/data/profile-v1.json'));
const SIZE = { width: 96, height: 64 };
const TILE = {
  tileSize: { width: 32, height: 16, depth: 1 },
  apronSize: { width: 0, height: 0 },
  origin: { x: -3, y: 0 },
};
const PASS = {
  width: 640,
  height: 480,
  color: ['rgba8'],
  depth: 'd16',
  samples: 4,
  views: 2,
  resolve: true,
  subpasses: [{ color: [0] }],
  reserve: 0,
};
const FRAME = {
  version: 1,
  resources: { a: { size: [16, 16], format: 'rgba8' }, b: { bytes: 64, external: true } },
  passes: [
    { name: 'draw', color: ['a'], main: true },
    { reads: ['a'], writes: ['b'] },
  ],
};
const DENSITY = { ...SIZE, tile: TILE, radii: [0.2, 0.5], centers: [{ x: 0.5, y: 0.5 }], texelSize: 16, views: 2 };
const ADVICE = kit.adviseTiles(PASS, { foveation: { level: 'low' } });
const PLAN = kit.planFrame(FRAME, { device: 'adreno830' });
const AUDIT = kit.auditFrame(FRAME);
const CAPTURE_PATH = `${ROOT}/examples/captures/zink-gears.jsonl.gz`;
const CAPTURE = readFileSync(CAPTURE_PATH);
const REPORT = {
  driver: PROFILE.driver,
  checks: [{ name: 'a', level: 'required', claim: 'b', status: 'failed', reason: 'c', ms: 1 }],
  passed: 0,
  failed: 1,
  skipped: 0,
};

/**
 * Rows of weight, owner, name and a maker of arguments. `any(kind)` gives an object that an earlier call made.
 * No row has a raw handle that is well formed: those are the caller's own risk.
 */
export function callsOf(random, any) {
  const device = () => random.pick(['quest2', 'adreno830', PROFILE, any('Gpu')]);
  const tile = () =>
    random.chance(0.5) ? undefined : { memory: any('TileMemory') ?? null, offset: random.pick([0, 0, 61_440]) };
  const image = () => ({ ...randomImage(random, SIZE), name: 'image', tile: tile() });
  const some = (kind) => (random.chance(0.6) ? [any(kind)] : []);
  const { render, dispatch, copy, clear } = commandArguments(random, any);
  return [
    [
      0.3,
      kit,
      'open',
      () => [{ xr: random.chance(0.5), fallback: random.pick([true, false, 'adreno830']), gpu: 0, timeoutMs: 60_000 }],
    ],
    [1, kit, 'adopt', () => [{ vulkan: { instance: 1, physicalDevice: 2, device: 3, extensions: [], features: [] } }]],
    [0.2, kit, 'runFrame', () => [any('Gpu'), FRAME, { repeat: 1, allowModelled: true, timeLimitMs: 5 }]],
    [0.1, kit, 'runChecks', () => [any('Gpu'), { only: ['count'] }]],
    [0.004, kit, 'recordProfile', () => [any('Gpu'), { sizes: [SIZE], passes: [PASS] }]],
    [1, kit, 'junitXml', () => [REPORT]],
    [1, kit, 'fileKind', () => [new TextEncoder().encode('{ "version": 1, "passes": [] }')]],
    [1, kit, 'readFrame', () => [`${ROOT}/test/data/frame-v1.jsonc`]],
    [2, kit, 'parseFrame', () => [random.pick([FRAME, JSON.stringify(FRAME)])]],
    [
      2,
      kit,
      'planFrame',
      () => [
        random.pick([FRAME, randomFrame(random.int(0, 99), 6)]),
        { device: device(), maxTileGrowth: 2, timeLimitMs: 5 },
      ],
    ],
    [
      0.3,
      kit,
      'adviseTiles',
      () => [PASS, { device: 'quest2', ladder: { min: 0.9, max: 1 }, foveation: { level: 'low' } }],
    ],
    [0.3, kit, 'suggestSizes', () => [PASS, { device: 'quest3', aspectTolerance: 0.01 }]],
    [0.3, kit, 'resolutionLadder', () => [PASS, { min: 0.9, max: 1.1 }]],
    [2, kit, 'densityMap', () => [DENSITY]],
    [1, kit, 'modelDevice', () => [device()]],
    [0.1, kit, 'deviceNames', () => []],
    [1, kit, 'tileGrid', () => [SIZE, TILE]],
    [1, kit, 'snapSize', () => [SIZE, TILE, 'up']],
    [1, kit, 'snapRect', () => [{ x: 1, y: 2, ...SIZE }, TILE, { direction: 'inward', bounds: SIZE }]],
    [1, kit, 'quantizeSwapchain', () => [SIZE, TILE, SIZE]],
    [1, kit, 'auditFrame', () => [random.pick([FRAME, randomFrame(random.int(0, 99), 6)]), { device: device() }]],
    [0.5, kit, 'auditHtml', () => [AUDIT, { title: 'a' }]],
    [0.5, kit, 'planAsCpp', () => [PLAN, { namespace: 'a' }]],
    [0.5, kit, 'isCapture', () => [CAPTURE]],
    [0.05, kit, 'importCapture', () => [CAPTURE, { frame: 1 }]],
    [0.05, kit, 'readCapture', () => [CAPTURE_PATH, { frame: 1, onProgress() {} }]],
    [0.1, { CaptureReader: (...args) => new kit.CaptureReader(...args) }, 'CaptureReader', () => [{ frame: 1 }]],
    [0.05, 'CaptureReader', 'push', () => [CAPTURE]],
    [0.05, 'CaptureReader', 'finish', () => []],
    [1, kit, 'hintAsCpp', () => [ADVICE]],
    [1, kit, 'gridSvg', () => [SIZE, TILE]],
    [1, kit, 'densitySvg', () => [ADVICE.densityMap]],
    [1, kit, 'tilesHtml', () => [ADVICE, { title: 'a' }]],
    [1, kit, 'planHtml', () => [PLAN, { device: 'adreno830' }]],
    [0.5, kit, 'compareAudits', () => [AUDIT, AUDIT]],
    [0.3, kit, 'compareTraces', () => [kit.parseTrace(TRACE), kit.parseTrace(TRACE)]],
    [0.5, kit, 'execHtml', () => [EXEC_REPORT, { title: 'a' }]],
    [0.3, kit, 'traceHtml', () => [kit.parseTrace(TRACE), {}]],
    [
      0.3,
      kit,
      'execHtml',
      () => [{ problems: [], suspicions: [], checked: true, binds: 1, queries: 0, notes: [] }, {}],
    ],
    [0.3, kit, 'parseTrace', () => [TRACE, { device: 'quest3', aspectTolerance: 0 }]],
    [0.3, { TraceReader: (...args) => new kit.TraceReader(...args) }, 'TraceReader', () => [{ device: 'quest3' }]],
    [1, 'TraceReader', 'push', () => [TRACE]],
    [0.3, 'TraceReader', 'finish', () => []],
    [
      6,
      'Gpu',
      'tileProperties',
      () => [random.chance(0.8) ? PASS : { ...PASS, width: random.int(1, 500), dynamic: random.chance(0.5) }],
    ],
    [1, 'Gpu', 'framebufferTileProperties', () => [7, PASS]],
    [1, 'Gpu', 'cmdBindTileMemory', () => [7, any('TileMemory')]],
    [3, 'Gpu', 'tileMemoryRequirements', () => [image()]],
    [3, 'Gpu', 'allocateTileMemory', () => [random.pick([0, 61_440, 122_880, 122_880])]],
    [6, 'Gpu', 'createImage', () => [image()]],
    [4, 'Gpu', 'createBuffer', () => [{ bytes: 1024, usage: ['storage'], tile: tile() }]],
    [6, 'Gpu', 'commands', () => [{ secondary: random.chance(0.2) }]],
    [
      6,
      'Gpu',
      'submit',
      () => [
        [[any('CommandList')], some('CommandList')],
        { timed: random.chance(0.2), timeEach: random.chance(0.1), allowLostContents: random.chance(0.5) },
      ],
    ],
    [0.1, 'Gpu', 'close', () => []],
    [2, 'Xr', 'setTileHint', () => [[TILE], { allowModelled: true }]],
    [1, 'Xr', 'clearTileHint', () => []],
    [2, 'Xr', 'recommendedResolution', () => [{ ...SIZE, views: 2, tiles: [TILE] }]],
    [0.02, 'Xr', 'close', () => []],
    [5, 'CommandList', 'bindTileMemory', () => [any('TileMemory') ?? null]],
    [8, 'CommandList', 'render', () => [{ ...render()[0], tiles: random.chance(0.1) ? [TILE] : undefined }]],
    [6, 'CommandList', 'dispatch', dispatch],
    [4, 'CommandList', 'copy', copy],
    [2, 'CommandList', 'clear', clear],
    [1, 'GpuImage', 'part', () => [{ mip: random.int(0, 1), mips: 1, layer: 0, layers: 1 }]],
    [2, 'CommandList', 'execute', () => [any('CommandList')]],
    ...['GpuImage', 'GpuBuffer'].flatMap((kind) => [
      [1, kind, 'read', () => []],
      [1, kind, 'write', () => [new Uint8Array(random.pick([1024, 96 * 64 * 4]))]],
    ]),
    ...['GpuImage', 'GpuBuffer', 'TileMemory', 'CommandList'].map((kind) => [
      0.5,
      kind,
      random.pick(['close', Symbol.dispose]),
      () => [],
    ]),
  ];
}
