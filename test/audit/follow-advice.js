// Changes a frame as a person would who read each finding's advice. Every op that it sets is taken from the words.
const OPS = { LOAD: 'load', CLEAR: 'clear', STORE: 'store', DONT_CARE: 'dontCare', NONE: 'none' };
const KEYS = {
  first: { load: 'load', store: 'store', clear: 'clear' },
  stencil: { load: 'stencilLoad', store: 'stencilStore', clear: 'stencilClear' },
};

/** The keys of the aspects that the words name, or of all. The frames state every stencil op that there is. */
function keysOf(ops, aspects) {
  const all = ops.stencilLoad ? ['depth', 'stencil'] : ['only'];
  return all.filter((aspect) => !aspects || aspects.includes(aspect)).map((aspect) => KEYS[aspect] ?? KEYS.first);
}

/** Follows each "set its … op to …". `from` has the clear values, where they are another pass's. */
function setOps(ops, advice, from = ops) {
  const sentences =
    /et (?:its|the) (load op|store op|load and store ops) to (\w+)(?: for ((?:depth|stencil| and )+))?/g;
  for (const [, which, value, aspects] of advice.matchAll(sentences)) {
    for (const { load, store, clear } of keysOf(ops, aspects)) {
      if (which === 'store op') ops[store] = OPS[value];
      else if (which === 'load op') Object.assign(ops, { [load]: OPS[value], [clear]: from[clear] });
      else Object.assign(ops, { [load]: 'dontCare', [store]: OPS[value] });
      if (which === 'load op' && value === 'CLEAR')
        ops.cleared = ops.cleared?.filter((aspect) => (aspect === 'stencil') !== (load === 'stencilLoad'));
    }
  }
}

/** The ops that a sentence such as `End with STORE for "a"; DONT_CARE for the depth of "z".` gives. */
function listedOps(advice, start) {
  const list = new RegExp(`${start} with (.*?)(, and the other|\\.( |$))`).exec(advice)?.[1] ?? '';
  return list
    .split('; ')
    .flatMap((clause) =>
      [...clause.matchAll(/(?:the (depth|stencil) of )?"(\w+)"/g)].map(([, aspect, name]) => [
        name,
        aspect,
        OPS[clause.split(' ')[0]],
      ]),
    );
}

function remove(passes, pass) {
  if (passes.includes(pass)) passes.splice(passes.indexOf(pass), 1);
}

function dropResolve(pass, subpass) {
  delete pass.ops[subpass.resolve[0]];
  delete subpass.resolve;
}

const FOLLOW = {
  'needless-store'({ pass, resource, advice }) {
    if (advice.includes('resolveMode to NONE')) dropResolve(pass, pass.subpasses[0]);
    else if (!pass.ops[resource].implied) setOps(pass.ops[resource], advice);
  },

  'needless-load'({ pass, resource, advice }) {
    // The frames draw every pixel of what they load undefined.
    setOps(pass.ops[resource], advice.replace(/CLEAR( for [a-z ]+)?, or to DONT_CARE/, 'DONT_CARE$1,'));
  },

  'clear-then-load'({ pass, resource, others, advice }, passes) {
    const values = pass.clear ? { clear: pass.value } : pass.ops[resource];
    for (const loader of others) setOps(loader.ops[resource], advice, values);
    if (!advice.includes('need not touch')) return;
    if (pass.ops) {
      const [subpass] = pass.subpasses;
      delete pass.ops[resource];
      subpass.color = subpass.color.filter((name) => name !== resource);
      if (subpass.depth === resource) for (const key of ['depth', 'depthUse', 'stencilUse']) delete subpass[key];
    }
    if (Object.keys(pass.ops ?? {}).length === 0) remove(passes, pass);
  },

  'idle-attachment'({ pass, resource, others, advice }) {
    setOps(pass.ops[resource], advice);
    for (const { ops } of others)
      for (const { store } of keysOf(ops[resource] ?? {})) ops[resource][store] = 'dontCare';
  },

  'dead-pass': ({ pass }, passes) => remove(passes, pass),

  'separate-resolve'({ pass, resource, others: [command], advice }, passes) {
    pass.subpasses[0].resolve = [command.copy.to];
    pass.ops[command.copy.to] = { load: 'dontCare', store: 'store' };
    if (advice.includes('DONT_CARE')) pass.ops[resource].store = 'dontCare';
    remove(passes, command);
  },

  'split-pass'({ pass: second, others: [start], advice }, passes) {
    let first = start;
    while (first.joinedTo) first = first.joinedTo;
    if (/Move .* before/.test(advice) && passes.includes(first) && passes.includes(second))
      passes.splice(passes.indexOf(second) - 1, 0, ...passes.splice(passes.indexOf(first), 1));
    // Dynamic rendering resolves only at its end. Further subpasses stand for draws with other pipelines.
    if (first.dynamicRendering && passes.includes(second))
      for (const subpass of first.subpasses)
        if (subpass.resolve && second.subpasses[0].color.includes(subpass.color[0])) dropResolve(first, subpass);
    if (passes.includes(second)) first.subpasses.push(...second.subpasses);
    if (passes.includes(second)) first.ops = { ...second.ops, ...first.ops };
    for (const [name, aspect, op] of listedOps(advice, 'Begin'))
      for (const { load, clear } of keysOf(first.ops[name], aspect))
        Object.assign(first.ops[name], { [load]: op, [clear]: second.ops[name][clear] });
    for (const [name, aspect, op] of listedOps(advice, 'End'))
      for (const { store } of keysOf(first.ops[name], aspect)) first.ops[name][store] = op;
    second.joinedTo = first;
    remove(passes, second);
  },
};

export const KINDS = Object.keys(FOLLOW);

/** The findings are about `chosen`. In another frame they change the passes that have the same names, if it has them. */
export function followAdvice(frame, findings, chosen = frame) {
  const { otherFrames: _, ...changed } = structuredClone(frame);
  const original = structuredClone(chosen.passes).map(
    (pass) => changed.passes.find(({ name }) => name === pass.name) ?? pass,
  );
  const inOrder = [...findings].sort(
    (a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || a.position - b.position,
  );
  for (const finding of inOrder) {
    const others = finding.others.map((position) => original[position]);
    FOLLOW[finding.kind]({ ...finding, pass: original[finding.position], others }, changed.passes);
  }
  return JSON.parse(JSON.stringify(changed));
}
