// Made-up traces in the forms that Turnip writes. A pass is `{ size, ms }`, and a copy `{ copy, ms }`.

const UNTILED = { tiledRender: false, tilingDisableReason: 'Autotune selected sysmem', drawCount: 10 };

/** The events of one pass or copy, each as `[ns from its start, name, parameters]`. */
function eventsOf({ size = '1920x1080', ms, copy, end = UNTILED }) {
  const ns = Math.round(ms * 1e6);
  if (copy)
    return [
      [0, `start_${copy}`, {}],
      [ns, `end_${copy}`, {}],
    ];
  const [width, height] = size.split('x');
  return [
    [0, 'start_render_pass', { maxSamples: 1, clearCPP: 4, loadCPP: 0, storeCPP: 4, hasDepth: false, width, height }],
    [0, 'start_draw_ib_sysmem', {}],
    [ns, 'end_draw_ib_sysmem', {}],
    [ns, 'end_render_pass', end],
  ];
}

const listed = (parameters) =>
  Object.entries(parameters)
    .map(([key, value]) => `${key}=${value}, `)
    .join('');

const FORMS = {
  print: (events, frame) =>
    `${events.map(([ns, name, all]) => `${`${ns}`.padStart(16, '0')}        +0: ${name}${listed(all) && ': '}${listed(all)}\n`).join('')}${frame === undefined ? '' : `END OF FRAME ${frame}\n`}`,
  csv: (events, frame = 0) => events.map(([ns, name, all]) => `${frame},0,${ns},${name},${listed(all)}\n`).join(''),
  json: (events, frame) =>
    `${frame === undefined ? '' : `{"frame": ${frame}, "batches": [\n`}${events.map(([ns, event, params]) => `${JSON.stringify({ event, time_ns: `${ns}`, params }, (_, value) => (typeof value === 'object' ? value : `${value}`))},\n`).join('')}`,
};

/** `frames` are lists of passes. Each begins `periodMs` after the last, or as soon as it can. */
export function turnipText(frames, { form = 'print', marked = true, periodMs = 0 } = {}) {
  let ns = 1e9;
  return frames
    .map((passes, frame) => {
      const start = ns;
      const events = passes.flatMap((pass) => {
        const own = eventsOf(pass).map(([at, ...rest]) => [ns + at, ...rest]);
        ns = Math.max(ns, own.at(-1)[0]) + 1000;
        return own;
      });
      ns = Math.max(ns, start + periodMs * 1e6);
      return FORMS[form](events, marked ? frame : undefined);
    })
    .join('');
}

export const times = (count, frame) => Array(count).fill(frame);
