// The tile heap through the frame. Passes run down the page, so that names have room however many there are.
import { Markup, markup } from '../../base/markup.js';
import { formatBytes } from '../../base/words.js';
import type { Plan } from '../../plan/plan.js';
import type { ShortNames } from '../text/names.js';
import { placedResources } from '../text/plan-tables.js';
import { nameLabel } from './name-label.js';
import { ticks } from './svg.js';

const ROW = 22;
const MIB = 1024 * 1024;
const KIB = 1024;

const STYLE = new Markup(`<style>
.heap{display:grid;grid-template-columns:fit-content(30%) 1fr;column-gap:10px;font-size:13px;line-height:${ROW}px}.heap>*{min-width:0;position:relative}
.heap .axis{grid-column:2;height:${ROW}px;color:var(--soft);position:sticky;top:0;z-index:1;background:var(--paper)}.axis span{position:absolute;transform:translateX(-100%);white-space:nowrap;padding-right:3px;border-right:1px solid var(--rule)}
.heap .pass{display:flex;gap:6px;height:${ROW}px}.pass b{color:var(--mark);margin-left:auto;white-space:nowrap}
.plot{background:repeating-linear-gradient(var(--rule) 0 1px,transparent 1px ${ROW}px);border:solid var(--rule);border-width:0 1px 1px}.plot>*{position:absolute;box-sizing:border-box}
.plot .bound{left:0;height:${ROW}px;border-right:2px dashed var(--mark);pointer-events:none}
.plot .box{min-width:2px;border:1px solid var(--deep);border-radius:3px;background:var(--fill);overflow:hidden;container-type:inline-size;display:flex;flex-direction:column;justify-content:center;line-height:18px}
.box>*{padding:0 5px;white-space:pre}@container (max-width:52px){.box>*{display:none!important}}
@media (max-width:600px){.axis span:nth-last-child(even){display:none}}
</style>`);

/** The part of the heap that is used, as offset against the passes that use it. Absent where nothing is placed. */
export function heapPicture(plan: Plan, names: ShortNames): Markup | undefined {
  const { allocations, heap } = plan;
  const placed = placedResources(plan);
  if (placed.length === 0) return undefined;
  const first = Math.min(...placed.map(({ lifetime }) => lifetime[0]));
  const passes = plan.passes.slice(first, Math.max(...placed.map(({ lifetime }) => lifetime[1])) + 1);
  const used = Math.max(...allocations.map(({ size }) => size));
  const [unit, unitName] = used < MIB ? [KIB, 'KiB'] : [MIB, 'MiB'];
  const offsets = ticks(used / unit, 0.1);
  const across = (bytes: number): number => (100 * bytes) / unit / (offsets.at(-1) as number);

  const axis = offsets
    .slice(1)
    .map((tick) => markup`<span style="left:${across(tick * unit)}%">${Number(tick.toFixed(1))} ${unitName}</span>`);
  const labels = passes.map(({ name, tileCount, tileCountWithoutReserve }) => {
    const added = tileCount - tileCountWithoutReserve;
    return markup`<div class="pass" title="${name}">${nameLabel(names.of(name))}${added > 0 && markup`<b>+${added}</b>`}</div>`;
  });
  const boxes = placed.map(({ name, offset, size, lifetime }, index) => {
    const rows = lifetime[1] - lifetime[0] + 1;
    return markup`<div class="box" id="place-${index}" title="${name}: ${size} bytes at offset ${offset}" style="left:${across(offset)}%;width:${across(size)}%;top:${(lifetime[0] - first) * ROW + 1}px;height:${rows * ROW - 1}px">${nameLabel(names.of(name))}${rows > 1 && markup`<span class="soft">${formatBytes(size)}</span>`}</div>\n`;
  });
  const bound = passes.map(
    ({ reserve }, index) =>
      reserve > 0 && markup`<i class="bound" style="top:${index * ROW}px;width:${across(reserve)}%"></i>`,
  );
  return markup`${STYLE}<div class="heap" role="img" aria-label="The tile heap, as offset against pass"><div class="axis">${axis}</div><div>${labels}</div><div class="plot">${boxes}${bound}</div></div>
<p class="key">Each box is a resource, at its offset and over the passes that use it. The dashed line is the size that a pass binds, out of the heap's ${formatBytes(heap.size)}. A number beside a pass is the tiles that this adds.</p>\n`;
}
