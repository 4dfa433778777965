import { type Markup, markup } from '../base/markup.js';
import { formatBytes } from '../base/words.js';
import type { Plan } from '../frame/plan.js';
import { placedResources } from './plan.js';
import { shorten, svg, text, ticks } from './svg.js';

const PLOT = { left: 70, right: 950, top: 28, bottom: 348 };
const MIB = 1024 * 1024;
/** A generous width for one character. */
const CHARACTER = 8;
const NARROWEST_LABEL = 60;

/** The heap as offset against pass: a box for each resource, and a dashed line at what each pass binds. */
export function heapPicture(plan: Plan): Markup {
  const { left, right, top, bottom } = PLOT;
  const { passes, allocations, heap } = plan;
  const column = (right - left) / passes.length;
  const x = (pass: number): number => left + pass * column;
  const y = (offset: number): number => bottom - (offset / heap.size) * (bottom - top);
  const boxes = placedResources(plan).map(
    ([
      name,
      {
        offset,
        size,
        lifetime: [first, last],
      },
    ]) => {
      const [width, height] = [x(last + 1) - x(first), y(offset) - y(offset + size)];
      const label =
        height >= 14 &&
        width >= 3 * CHARACTER &&
        text(
          x(first) + width / 2,
          y(offset) - height / 2 + 4,
          shorten(`${name}, ${formatBytes(size)}`, Math.floor(width / CHARACTER)),
          'middle',
          '',
        );
      return markup`<g><title>${name}: ${size} bytes at offset ${offset}</title><rect class="box" x="${x(first)}" y="${y(offset + size)}" width="${width}" height="${height}"/>${label}</g>`;
    },
  );
  const every = Math.ceil(NARROWEST_LABEL / column);
  const names = passes.map(
    ({ name }, index) =>
      index % every === 0 && text(x(index + 0.5), bottom + 18, shorten(name, Math.floor((every * column) / CHARACTER))),
  );
  const bound = passes.map(
    ({ allocation }, index) =>
      markup`${index === 0 ? 'M' : 'L'}${x(index)} ${y(allocations[allocation ?? -1]?.size ?? 0)}H${x(index + 1)}`,
  );
  const offsets = ticks(heap.size / MIB, 0.1).filter((tick) => tick * MIB <= heap.size);
  return svg(
    right + 20,
    bottom + 50,
    'The tile heap, as offset against pass',
    markup`${text(left, 14, `The tile heap, ${formatBytes(heap.size)}: offset against pass`, 'start', '')}
${offsets.map((tick) => markup`<path class="rule" d="M${left} ${y(tick * MIB)}H${right}"/>${text(left - 8, y(tick * MIB) + 4, `${Number(tick.toFixed(1))} MiB`, 'end')}`)}
<rect class="line" x="${left}" y="${top}" width="${right - left}" height="${bottom - top}"/>${boxes}<path class="mark bold dashed" d="${bound}"/>${names}
${text(left, bottom + 42, 'Dashed: the size that each pass binds.', 'start')}`,
  );
}
