// Seeded frames with every kind of waste in them, whose results never depend on undefined contents.
import { frameGraph } from '../../lib/frame/parse/parse.js';
import { seeded } from '../support/random.js';

const image = (more) => ({ size: [16, 8], format: 'rgba8', ...more });
const RESOURCES = {
  a: image(),
  b: image(),
  twin: image({ aliases: ['b'] }),
  pair: image({ layers: 2 }),
  left: { of: 'pair', layer: 0 },
  right: { of: 'pair', layer: 1 },
  depth: image({ format: 'd16' }),
  both: image({ format: 'd32s8' }),
  msaa: image({ samples: 4 }),
  history: image({ external: true }),
  screen: image({ external: true }),
  data: { bytes: 64 },
};
const COLORS = ['a', 'a', 'b', 'twin', 'left', 'right', 'history', 'screen'];
/** Debian 12's lavapipe puts a pass's resolve in layer 0, whichever layer is named. */
const RESOLVABLE = COLORS.filter((name) => name !== 'right');
const READABLE = [...COLORS, 'pair', 'depth', 'both', 'msaa', 'data'];
const DEPTHS = ['depth', 'both', 'both'];
const USES = ['none', 'none', 'test', 'write', 'write'];
const AREAS = [undefined, undefined, undefined, undefined, [0, 0, 8, 8], [8, 0, 8, 8]];

function candidate(random, passes, id, dynamicRendering) {
  const { pick, chance, next } = random;
  const value = (name) => (DEPTHS.includes(name) ? 0.5 + next() / 2 : [next(), next(), next(), 1]);
  const reads = [...new Set([pick(READABLE), pick(READABLE)])].filter(() => chance(0.5));
  const render = ({ color = [], depth, resolve }, area, loads, more) => {
    const drawsWith = (name) => (name && more.draws !== 0 ? pick(USES) : undefined);
    const [depthUse, stencilUse] = [drawsWith(depth), drawsWith(depth === 'both')];
    const aspectOps = (name, use) => {
      const load = name === resolve?.[0] ? 'dontCare' : pick(loads);
      const kept = use && use !== 'write' && load === 'load' && chance(0.4) ? 'none' : 'store';
      return [load, chance(0.85) ? kept : 'dontCare'];
    };
    const opsOf = (name) => {
      const [load, store] = aspectOps(name, name === depth && depthUse);
      const cleared =
        load === 'load' && store === 'store' && chance(0.1) ? [name === depth ? 'depth' : 'color'] : undefined;
      const ops = { load, store, cleared, ...((load === 'clear' || cleared) && { clear: value(name) }) };
      if (name !== 'both') return [name, ops];
      const [stencilLoad, stencilStore] = aspectOps(name, stencilUse);
      return [
        name,
        { ...ops, stencilLoad, stencilStore, ...(stencilLoad === 'clear' && { stencilClear: pick([0, 1, 2, 3]) }) },
      ];
    };
    const ops = Object.fromEntries([...color, depth, resolve?.[0]].filter(Boolean).map(opsOf));
    if (dynamicRendering && resolve?.[0]) ops[resolve[0]] = { load: 'dontCare', store: 'store', implied: true };
    const sampled = more.reads?.filter((name) => !(name in ops));
    return {
      subpasses: [{ name: id, color, depth, resolve, depthUse, stencilUse, ...more, reads: sampled }],
      ops,
      area,
      dynamicRendering,
    };
  };
  const anyTargets = () =>
    chance(0.25)
      ? { color: ['msaa'], resolve: chance(0.3) ? [pick(RESOLVABLE)] : undefined }
      : { color: chance(0.85) ? [pick(COLORS)] : [], depth: chance(0.6) ? pick(DEPTHS) : undefined };
  const draws = { reads, writes: chance(0.1) ? ['data'] : [], draws: pick([2, undefined]) };
  const resumed = pick(passes.slice(-3).filter(({ subpasses }) => subpasses));
  const cleared = pick([...COLORS, 'depth']);
  return pick([
    () => render(anyTargets(), pick(AREAS), ['clear', 'clear', 'load'], draws),
    () => render(anyTargets(), pick(AREAS), ['clear', 'load'], draws),
    () => resumed && render(resumed.subpasses[0], resumed.area, ['load'], draws),
    () => resumed && render({ color: resumed.subpasses[0].color }, pick(AREAS), ['load'], draws),
    () => render(anyTargets(), pick(AREAS), ['clear'], { draws: 0 }),
    () => ({ clear: cleared, value: value(cleared), area: pick(AREAS) }),
    () => ({ copy: { from: chance(0.7) ? 'msaa' : pick(COLORS), to: pick(RESOLVABLE) } }),
    () => ({ reads, writes: ['data'] }),
  ])();
}

/** Whether a pass uses both of the images that share memory, or reads from one what the other has since replaced. */
function misusesAlias(passes) {
  const whole = new Set();
  return passes.some(({ accesses }) => {
    const uses = accesses.filter(({ part }) => ['b', 'twin'].includes(part.name));
    const [name, other] = new Set(uses.map(({ part }) => part.name));
    if (other || uses.some(({ read }) => read && !whole.has(name))) return true;
    for (const { area } of uses.filter(({ by, write }) => write || by === 'attachment')) {
      whole.delete(name === 'b' ? 'twin' : 'b');
      if (!area) whole.add(name);
    }
    return false;
  });
}

/** Whether the last pass is legal, and its result defined. One that loads what is not must cover all of it. */
function judge(frame) {
  let passes;
  try {
    passes = frameGraph(frame).passes;
  } catch (error) {
    if (error.name !== 'TileKitError') throw error;
    return { sound: false };
  }
  const { accesses } = passes.at(-1);
  const blind = accesses.filter(({ flows }) => flows.some(({ read }) => read && !read.whollyDefined));
  const drawn = accesses.filter(({ by }) => by === 'attachment').map(({ part }) => part.resource);
  const feedback = accesses.some(({ by, part }) => by === 'shader' && drawn.includes(part.resource));
  const covered = blind.every(({ by }) => by === 'attachment') && !drawn.some(({ name }) => DEPTHS.includes(name));
  const discardsOutput = accesses.some(
    ({ by, part, write }) => by === 'attachment' && part.resource.external && !write,
  );
  return {
    sound: !feedback && !misusesAlias(passes) && !discardsOutput && (blind.length === 0 || covered),
    sparse: blind.length === 0,
  };
}

/** `sparse` holds the names of the subpasses that leave half of their pixels as they were. Odd seeds use dynamic rendering. */
export function wastefulFrame(seed) {
  const random = seeded(seed);
  const frame = { version: 1, resources: RESOURCES, passes: [] };
  const sparse = new Set();
  const add = (pass, name) => {
    const named = JSON.parse(JSON.stringify({ ...pass, name }));
    const verdict = judge({ ...frame, passes: [...frame.passes, named] });
    if (verdict.sound) frame.passes.push(named);
    if (verdict.sound && verdict.sparse) sparse.add(name);
  };
  let id = 0;
  while (frame.passes.length < 9) {
    const pass = candidate(random, frame.passes, `${++id}`, seed % 2 === 1);
    if (pass) add({ ...pass, newBatch: random.chance(0.05) }, `${id}`);
  }
  // Whatever this reads is needed, so a wrong finding about it shows in the picture.
  const defined = [...new Set(READABLE)].filter(
    (name) => judge({ ...frame, passes: [...frame.passes, { reads: [name], writes: ['data'] }] }).sound,
  );
  frame.resources = { ...RESOURCES, digest: { bytes: 256, external: true } };
  const kept = { load: 'load', store: 'none', stencilLoad: 'load', stencilStore: 'none' };
  // No shader samples a stencil, so a last draw shows it.
  const reveal = { name: `${++id}`, color: ['screen'], depth: 'both', depthUse: 'none', stencilUse: 'test' };
  if (random.chance(0.5))
    add({ subpasses: [reveal], ops: { screen: { load: 'load', store: 'store' }, both: kept } }, `${id}`);
  add({ reads: defined.filter(() => random.chance(0.6)), writes: ['digest'] }, `${++id}`);
  return { frame, sparse };
}

/** Ways in which one frame of an engine differs from the next. Each changes a copy of the passes. */
const DIFFERENCES = [
  (passes, at) => passes.splice(at, 1),
  (passes, at) => Object.assign(passes[at], { newBatch: true }),
  (passes, at, { pick }, name) => passes.splice(at + 1, 0, { name, reads: [pick(READABLE)], writes: ['digest'] }),
  (passes, at, { pick }, name) => {
    const target = pick(Object.keys(passes[at].ops ?? { a: 0 }));
    passes.splice(at + 1, 0, { name, reads: [target], writes: ['digest'] });
  },
  (passes, at, { pick }, name) => passes.splice(at, 0, { name, clear: pick(COLORS), value: [0.25, 0.5, 0.75, 1] }),
  (passes, at, { pick }) => passes[at].subpasses?.[0].reads?.push(pick(READABLE)),
  (passes, at) => {
    const [subpass] = passes[at].subpasses ?? [];
    if (subpass?.depthUse === 'none' && subpass.draws !== 0) subpass.depthUse = 'test';
  },
];

/** Whether every pass is sound, and covers what it did in the frame that it comes from. */
function isSound(frame, sparse) {
  return frame.passes.every(({ name, subpasses }, at) => {
    const verdict = judge({ ...frame, passes: frame.passes.slice(0, at + 1) });
    return verdict.sound && (verdict.sparse || !subpasses || !sparse.has(name));
  });
}

/** A wasteful frame with `otherFrames`: two that each differ from it in a few ways. */
export function wastefulRun(seed) {
  const { frame, sparse } = wastefulFrame(seed);
  const random = seeded(seed + 1_000_000);
  const otherFrames = [2, 3].map((number) => {
    let { passes } = frame;
    for (let tried = 0; tried < 4; tried++) {
      const changed = structuredClone(passes);
      random.pick(DIFFERENCES)(
        changed,
        random.pick([...changed.keys()].slice(0, -1)),
        random,
        `${1000 * number + tried}`,
      );
      if (isSound({ ...frame, passes: changed }, sparse)) passes = changed;
    }
    return { frames: [number], resources: frame.resources, passes };
  });
  return { frame: { ...frame, otherFrames }, sparse };
}
