// Made-up traces. A pass is the columns of its line; its time is the sum of its stages.

const pass = (size, color, depth, samples, bins, stages) => ({ size, color, depth, samples, bins, stages });

/** Passes with the tiles that a Quest 3 gives them. `bins` is their count, their size and how many are rendered. */
export const EYE = pass('1680x1760', 32, 24, 4, [63, '192x256', 63], { Binning: 0.5, Render: 4, StoreColor: 0.5 });
export const SHADOW = pass('4096x4096', 32, 24, 1, [44, '384x1024', 44], {
  Render: 1,
  StoreColor: 0.1,
  StoreDepthStencil: 0.2,
});
export const OUTPUT = pass('1680x1760', 32, 0, 1, [4, '864x896', 4], { Render: 0.7, StoreColor: 0.1 });
export const BLUR = pass('840x880', 32, 0, 1, [1, '864x896', 1], { Render: 0.3, StoreColor: 0.1 });
export const SMALL_BLUR = pass('420x440', 32, 0, 1, [1, '480x448', 1], { Render: 0.1, StoreColor: 0.02 });
export const PANEL = pass('800x800', 32, 0, 1, [1, '864x800', 1], { Render: 0.2, StoreColor: 0.02 });

export const plus = (base, stages, more = {}) => ({ ...base, stages: { ...base.stages, ...stages }, ...more });
export const direct = (base, ms) => ({ ...base, bins: undefined, stages: { Render: ms } });
export const timeOf = ({ stages }) => Object.values(stages).reduce((total, ms) => total + ms);
export const repeat = (passes, times) => Array.from({ length: times }, () => passes).flat();

export function lineOf({ size, color, depth, samples, bins, stages }, number = 0) {
  const [count, tile, rendered] = bins ?? [1, size, 1];
  const list = Object.entries(stages).map(([name, ms]) => `${name} : ${ms.toFixed(3)}ms`);
  return [
    `Surface ${number}`,
    size,
    `color ${color}bit, depth ${depth}bit, stencil 0 bit, MSAA ${samples}, Mode: ${bins ? '1 (HwBinning)' : '0 (Direct)'}`,
    `${count}  ${tile} bins ( ${rendered}  rendered)`,
    ` ${timeOf({ stages }).toFixed(2)} ms`,
    `${list.length} stages : ${list.join(' ')}`,
  ].join(' | ');
}

export const textOf = (passes) => `${passes.map(lineOf).join('\n')}\n`;

/** EYE shows no foveation, which is no concern of the tests of waste. */
export const wasteIn = (trace) => ({ ...trace, findings: trace.findings.filter(({ kind }) => kind !== 'unfoveated') });

/** The loads and stores for which no other pass is named as a possible use, as `load 0` or `store 2`. */
export const unusedIn = ({ findings }) =>
  findings
    .filter(({ advice }) =>
      /If it builds on a copy|is seen to use it\. (\w+ is in .*? ms\. )?If a shader samples/.test(advice),
    )
    .map(({ kind, surface }) => `${kind.replace('needless-', '')} ${surface}`);
