// Remarks on a trace's frame as a whole.
import { sum } from '../../base/numbers.js';
import { formatMs, listed, plural } from '../../base/words.js';
import { sameSize } from '../../model/description/tile.js';
import { looksLikeCopy } from '../../trace/surfaces/eye-buffer.js';
import { drawsNothing, stageCost } from '../../trace/surfaces/measurements.js';
import { type Column, mayHave, sameAttachments } from '../../trace/surfaces/shape.js';
import type { Trace } from '../../trace/trace.js';

/** A stage that would be printed as 0.00 ms. */
const NEGLIGIBLE_MS = 0.005;

const COLUMN_WORDS: Record<Column, string> = {
  color: 'colour bits',
  depth: 'depth bits',
  samples: 'MSAA',
  bins: 'bins',
  time: 'times',
  stages: 'stages',
};

function stageNote({ frame }: Trace): string | false {
  const totals = [...new Set(frame.flatMap(({ stages }) => Object.keys(stages)))]
    .map((name) => ({ name, ms: sum(frame.map((pass) => stageCost(pass, [name]))) }))
    .filter(({ ms }) => ms >= NEGLIGIBLE_MS)
    .sort((a, b) => b.ms - a.ms);
  const own = totals.filter(({ name }) => name !== 'Preempt').map(({ name, ms }) => `${name} ${formatMs(ms)}`);
  return own.length > 0 && `By stage: ${own.join(', ')}.`;
}

function postProcessingNote({ frame, findings }: Trace): string | false {
  const at = frame.findIndex((pass) => pass.eyeBuffer && mayHave(pass, 'color') && !drawsNothing(pass));
  const scene = frame[at];
  const isEffect = findings.some(({ kind, surface }) => kind === 'idle-attachment' && surface === scene?.surface);
  if (!scene || isEffect) return false;
  const later = frame
    .slice(at + 1)
    .filter(
      (pass) =>
        looksLikeCopy(pass, scene) &&
        !sameAttachments(pass, scene) &&
        !(pass.eyeBuffer && pass.samples > 1 && pass.depthBits > 0),
    );
  const ms = sum(later.map(({ medianAppMs }) => medianAppMs));
  const outputs = later.some((pass) => sameSize(pass, scene));
  const count = plural(later.length, 'pass', 'passes');
  return (
    ms > 0 &&
    `After the scene, what looks like post-processing takes ${formatMs(ms)} in ${count}.${outputs ? " Tone mapping and colour grading need no pass of their own: they can be done in the scene's shaders, or in a subpass." : ''}`
  );
}

function layerNote({ frame, source }: Trace): string | false {
  return (
    source !== 'turnip' &&
    frame.every(({ eyeBuffer }) => !eyeBuffer) &&
    frame.some(({ window }) => !window) &&
    'No pass has the shape of an eye buffer. These are taken for layers or other off-screen targets, whose sizes are theirs to choose.'
  );
}

/** A short trace is not divided into stretches, and some have no frame that repeats. */
function strayNote({ surfaces, frame, frameCount }: Trace): string | false {
  return (
    sum(surfaces.map(({ executions }) => executions)) > 2 * frame.length * (frameCount + 1) &&
    "Most of the trace's passes are not of this frame. If it is not the one that you want, cut the file down to the part that matters: it may begin and end at any line."
  );
}

export function traceNotes(trace: Trace): (string | false)[] {
  const missing = [...new Set(trace.frame.flatMap((pass) => pass.missing))];
  return [
    stageNote(trace),
    postProcessingNote(trace),
    layerNote(trace),
    strayNote(trace),
    missing.length > 0 &&
      trace.source !== 'turnip' &&
      `Some lines lack their ${listed(missing.map((column) => COLUMN_WORDS[column]))}. The whole of the profiler's output would tell more.`,
  ];
}
