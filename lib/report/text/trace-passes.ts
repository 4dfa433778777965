// The passes of a trace, as tables.
import { groupsOf } from '../../base/groups.js';
import { sum } from '../../base/numbers.js';
import { abridged, formatMs, formatPercent, formatSize, listed, plural } from '../../base/words.js';
import { driversReason } from '../../trace/findings/advice.js';
import { isDirect } from '../../trace/surfaces/shape.js';
import type { Surface, Trace } from '../../trace/trace.js';
import { type Block, type Table, withoutEmptyColumns } from './blocks.js';
import { foldedName, foldRows, heaviest } from './folding.js';

const MOST_ROWS = 24;
const MOST_OCCASIONAL = 12;
const MOST_NAMED = 12;

/** Such as `colour 32, depth 24, 4×`: the bits that the profiler prints, and the samples. */
export function describeSurface({ colorBits, depthBits, samples, missing, turnip }: Surface): string {
  const bits = (word: string, count: number, unknown: boolean): string | false =>
    count > 0 ? `${word} ${count}` : turnip !== undefined && unknown && `${word} ?`;
  const parts = [
    bits('colour', colorBits, missing.includes('color')),
    bits('depth', depthBits, missing.includes('depth')),
    samples > 1 && `${samples}×`,
  ];
  return parts.filter(Boolean).join(', ') || '?';
}

/** Such as `54 of 72, 288×320`: bins rendered, bins in all, and their size. */
export function describeBins(surface: Surface): string {
  const { tileSize, bins, renderedBins, foveated } = surface;
  if (isDirect(surface)) return 'Direct';
  // The profiler sometimes counts one more than there are.
  const count = renderedBins === null ? `${bins}` : `${Math.min(renderedBins, bins)} of ${bins}`;
  if (!tileSize) return bins > 0 ? count : '-';
  return `${count}, ${formatSize(tileSize)}${foveated ? ', foveated' : ''}`;
}

export const describeTime = ({ missing, medianAppMs }: Surface): string =>
  missing.includes('time') ? '-' : formatMs(medianAppMs);

/** Its size, with what it is taken for. */
export const describeTarget = (surface: Surface): string =>
  `${formatSize(surface)}${surface.eyeBuffer ? ' eye' : surface.window ? ' window' : ''}`;

/** Such as `pass 2`, by its place in the frame. `several` is the word before the numbers of more than one. */
export function passName({ frame, surfaces }: Trace, surface: number, several: string = 'passes'): string {
  const places = frame.flatMap((pass, index) => (pass.surface === surface ? [index + 1] : []));
  if (places.length === 0) return `an occasional ${formatSize(surfaces[surface] as Surface)} pass`;
  return `${places.length > 1 ? several : 'pass'} ${listed(places)}`;
}

const HEADER = ['Size', 'Bits, MSAA', 'Bins rendered', 'Draws', 'Loads', 'Stores'];

/** Only Turnip gives the last three, of which two are bytes for each pixel. */
function columns(surface: Surface): string[] {
  const bytes = [surface.turnip?.loadedBytes, surface.turnip?.storedBytes].map((count) => (count ? `${count} B` : '-'));
  return [
    describeTarget(surface),
    describeSurface(surface),
    describeBins(surface),
    `${surface.draws ?? '-'}`,
    ...bytes,
  ];
}

/** A long frame has one row for like passes, unless `whole` is asked for. */
export function frameTable({ frame, frameMs, source }: Trace, whole: boolean = false): Table {
  const numbered = frame.map((pass, index) => ({ pass, number: index + 1 }));
  const isShort = whole || frame.length <= MOST_ROWS;
  const { rows, rest } = foldRows(
    numbered,
    isShort ? Infinity : MOST_ROWS,
    ({ pass, number }) => `${isShort ? number : columns(pass)}`,
    ({ pass }) => pass.medianAppMs,
  );
  const timeOf = (some: typeof numbered): number => sum(some.map(({ pass }) => pass.medianAppMs));
  const foot = [
    rest.length > 0 &&
      `And ${plural(rest.length, 'more pass', 'more passes')}${frameMs > 0 ? `, ${formatMs(timeOf(rest))} in all` : ''}, which --html and --json list.`,
    source === 'turnip' && 'Loads and stores are bytes for each pixel, as the pass asks for them.',
  ];
  return withoutEmptyColumns({
    title: 'The frame',
    header: ['Pass', ...HEADER, 'Time', 'Share'],
    rows: rows.map((like) => {
      const [{ pass, number }] = like;
      const time = pass.missing.includes('time')
        ? ['-', '-']
        : [formatMs(timeOf(like)), formatPercent(sum(like.map((one) => one.pass.share)))];
      return [foldedName(`${number}`, like.length), ...columns(pass), ...time];
    }),
    foot: foot.filter(Boolean).join(' '),
  });
}

/** The surfaces that `frame` leaves out, the costliest first. */
export function occasionalTable({ frame, surfaces }: Trace): Table {
  const regular = new Set(frame.map(({ surface }) => surface));
  const others = surfaces
    .filter((_, position) => !regular.has(position))
    .sort((a, b) => b.medianAppMs * b.executions - a.medianAppMs * a.executions);
  return withoutEmptyColumns({
    title: 'Not in every frame',
    header: ['Seen', ...HEADER, 'Time'],
    rows: others
      .slice(0, MOST_OCCASIONAL)
      .map((surface) => [plural(surface.executions, 'time'), ...columns(surface), describeTime(surface)]),
    foot: others.length > MOST_OCCASIONAL && `And ${others.length - MOST_OCCASIONAL} more, which --json lists.`,
  });
}

/** Such as `passes 1 and 3, and 2 occasional passes`. */
function namesOf({ frame }: Trace, surfaces: readonly number[]): string {
  const places = frame.flatMap(({ surface }, index) => (surfaces.includes(surface) ? [`${index + 1}`] : []));
  const others = surfaces.filter((surface) => !frame.some((pass) => pass.surface === surface)).length;
  const names = [
    places.length > 0 && `${places.length > 1 ? 'passes' : 'pass'} ${abridged(places, MOST_NAMED)}`,
    others > 0 && plural(others, 'occasional pass', 'occasional passes'),
  ];
  return names.filter(Boolean).join(', and ');
}

/** The driver's reason for each untiled pass that no finding gives it for. */
function untiledBlocks(trace: Trace): Block[] {
  const said = new Set(trace.findings.flatMap(({ kind, surface }) => (kind === 'direct-mode' ? [surface] : [])));
  const untiled = [...trace.surfaces.entries()].filter(([position, { untiledBy }]) => untiledBy && !said.has(position));
  return groupsOf(untiled, ([, { untiledReason }]) => `${untiledReason}`).map((like) => ({
    title: `Not tiled: ${namesOf(
      trace,
      like.map(([position]) => position),
    )}`,
    lead: driversReason(like[0][1].untiledReason),
    rows: [],
    foot:
      like.some(([, { eyeBuffer }]) => eyeBuffer) &&
      'Without tiles a density map foveates nothing, though VK_KHR_fragment_shading_rate can.',
  }));
}

/** Such as `off from draw 400 of 600: "Depth write + ALWAYS/NOT_EQUAL"`. */
export function describeLrz({ lrzReason, lrzWriteReason, lrzOffAtDraw, draws }: Surface): string | undefined {
  const from = lrzOffAtDraw && draws && draws > 1 ? ` from draw ${lrzOffAtDraw} of ${draws}` : '';
  if (lrzReason) return `off${from}: "${lrzReason}"`;
  return lrzWriteReason && `not written${from}: "${lrzWriteReason}"`;
}

/** With one draw there is next to nothing to reject. */
function lrzTable(trace: Trace): Table | false {
  const all = [...trace.surfaces.entries()].filter(([, pass]) => describeLrz(pass) && pass.draws !== 1);
  const [groups, rest] = heaviest(
    groupsOf(all, ([, pass]) => `${describeLrz(pass)}`),
    MOST_OCCASIONAL,
    (like) => sum(like.map(([, { medianAppMs, executions }]) => medianAppMs * executions)),
  );
  return (
    groups.length > 0 && {
      title: 'Early depth rejection (LRZ), by the driver',
      rows: groups.map((like) => [
        namesOf(
          trace,
          like.map(([position]) => position),
        ),
        `${describeLrz(like[0][1])}`,
      ]),
      foot: [
        rest.length > 0 && `And ${rest.length} more, which --json lists.`,
        'The draws after that shade more hidden fragments. Where the picture allows, move the draw that causes it to the end of its pass.',
      ],
    }
  );
}

/** What the driver says of its own decisions. */
export function driverBlocks(trace: Trace): Block[] {
  return [...untiledBlocks(trace), lrzTable(trace)];
}
