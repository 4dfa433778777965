import { plural } from '../../base/words.js';
import type { TileDevice } from '../../model/profiles/device.js';
import type { Trace } from '../../trace/trace.js';
import { gridPicture } from '../pictures/grid-picture.js';
import { stageBars } from '../pictures/stage-bars.js';
import { traceBaselineBlocks } from '../text/baseline.js';
import { eyePasses, noFindings, problemBlocks, sizeTable, surfaceTable, traceFindings } from '../text/trace.js';
import { traceNotes } from '../text/trace-notes.js';
import { driverBlocks, frameTable, occasionalTable } from '../text/trace-passes.js';
import { traceHeadline } from '../text/trace-verdict.js';
import { findingCards, findingTag } from './finding-cards.js';
import { figure, fold, section, words } from './page.js';
import { countChart } from './pass-figures.js';

const MAX_PICTURED = 4;
const MAX_DETAILED = 200;

export function tracePage(trace: Trace, device: TileDevice | undefined): unknown[] {
  const found = traceFindings(trace);
  const charted = new Set<unknown>();
  const chart = stageBars(trace, (surface) =>
    [...found.places.keys()]
      .filter((finding) => finding.surface === surface)
      .map((finding) => {
        const isFirst = !charted.has(finding);
        charted.add(finding);
        return findingTag(found, finding, isFirst);
      }),
  );
  const eyes = eyePasses(trace).map((pass, index) => {
    const { tileSize, assumed, suggestions } = pass;
    const subject = assumed && { pass: assumed.pass, profile: assumed.device, source: 'model' as const, suggestions };
    return section(
      '',
      words([sizeTable(trace, pass)]),
      tileSize &&
        index < MAX_PICTURED &&
        figure(gridPicture(pass, { tileSize }), subject && countChart(subject, device)),
    );
  });
  const comparison = traceBaselineBlocks(trace);
  const detailed = trace.surfaces.slice(0, MAX_DETAILED);
  return [
    words([traceHeadline(trace)]),
    comparison.length > 0 && section('', words(comparison)),
    findingCards(found, (finding) => charted.has(finding)),
    words([noFindings(trace)]),
    chart && section('Where the time goes', chart),
    words([...driverBlocks(trace), frameTable(trace, true), occasionalTable(trace), ...traceNotes(trace)]),
    eyes,
    fold('Each surface in full', plural(detailed.length, 'surface'), words(detailed.map(surfaceTable))),
    words(problemBlocks(trace)),
  ];
}
