import { formatSize, plural } from '../base/words.js';
import type { Explanation, Surface } from '../trace/explain.js';
import type { Trace } from '../trace/reader.js';
import { type Block, describeGrid, describeSuggestion, SUGGESTION_KINDS, type Table } from './blocks.js';

const ms = (time: number): string => `${time.toFixed(2)} ms`;

function describeExplanations(explanations: Explanation[]): string {
  const devices = new Map<string, string[]>();
  for (const { device, views, foveated } of explanations) {
    const how = `${plural(views, 'view')}${foveated ? ', foveated' : ''}`;
    devices.set(how, [...(devices.get(how) ?? []), device]);
  }
  return [...devices].map(([how, names]) => `${names.join(', ')} with ${how}`).join('; ');
}

export function surfaceTable(surface: Surface): Table {
  const { colorBits, depthBits, stencilBits, samples, mode, tileSize, grid, needless, assumed } = surface;
  const preempted =
    surface.medianAppMs < surface.medianMs ? `; ${ms(surface.medianAppMs)} without the compositor's preemption` : '';
  const rows = [
    ['Time', `${ms(surface.medianMs)}, the median of ${plural(surface.executions, 'execution')}${preempted}`],
  ];
  if (tileSize && grid) rows.push(['Tiles', `${describeGrid(tileSize, grid)}${surface.foveated ? '; foveated' : ''}`]);
  if (needless.stages.length > 0)
    rows.push([
      'Looks needless',
      `${ms(needless.medianMs)} in ${needless.stages.join(', ')}: clear in place of a load, and discard depth`,
    ]);
  if (assumed) rows.push(['Explained by', describeExplanations(surface.explainedBy)]);
  else rows.push(['No advice', `${surface.reason}`]);
  for (const suggestion of surface.suggestions)
    rows.push([
      SUGGESTION_KINDS[suggestion.kind],
      `${describeSuggestion(surface, suggestion)} (${suggestion.source === 'model' ? 'modelled' : 'captured'} as ${assumed?.device})`,
    ]);
  const bits = `colour ${colorBits}, depth ${depthBits}, stencil ${stencilBits ?? 'unknown'}`;
  return { title: `${formatSize(surface)}, ${bits}, MSAA ${samples}${mode ? `, ${mode}` : ''}`, rows };
}

export function problemBlocks({ problems, problemCount }: Trace): Block[] {
  const more = problemCount - problems.length;
  return [
    { title: 'Lines that could not be read', rows: problems.map(({ line, message }) => [`Line ${line}`, message]) },
    more > 0 && `And ${more} more.`,
  ];
}

export function traceBlocks(trace: Trace): Block[] {
  return [...trace.surfaces.map(surfaceTable), ...problemBlocks(trace)];
}
