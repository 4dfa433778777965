// Tells a trace from the files of other profilers, which people have to hand and tilekit does not read.
import { Decoder } from '../../base/decoder.js';

export const HOW_TO_RECORD = {
  quest:
    'On a Quest, record one with `tilekit trace --adb --app PACKAGE -o trace.txt`; or run `adb shell ovrgpuprofiler -e`, restart the app, and run `adb shell ovrgpuprofiler -t > trace.txt`.',
  turnip:
    'On Turnip, run the app with MESA_GPU_TRACES=print and MESA_GPU_TRACEFILE=trace.txt; on Android, setprop debug.mesa.gpu.traces and debug.mesa.gpu.tracefile first.',
  anywhere:
    'On a phone or a laptop, capture a Vulkan frame with RenderDoc or GFXReconstruct, and give that to `tilekit audit`.',
};

const ON_ANY_DEVICE = `${HOW_TO_RECORD.anywhere} ${HOW_TO_RECORD.turnip} ${HOW_TO_RECORD.quest}`;
const NO_PASSES = 'and none for a render pass, so tilekit cannot tell from it where the time goes.';

const PERFETTO = `This is a Perfetto trace. tilekit does not read those, since what they say of a render pass differs with the driver; ui.perfetto.dev opens them. ${ON_ANY_DEVICE}`;

const OTHERS: [sign: RegExp, message: string][] = [
  [
    /\bFPS=\d+(?:\/\d+)?,\s*Prd=|\bVrApi\b.*\bFPS=\d/,
    `This is a VrApi log from logcat. It has totals for each second, ${NO_PASSES} Its App= is the app's GPU time a frame, and TW= the compositor's. ${HOW_TO_RECORD.quest}`,
  ],
  [
    /\b(?:average_frame_rate|app_gpu_time_microseconds|stale_frame_count)"?[,;\t]/,
    `This is a CSV file of OVR Metrics Tool. It has totals for each second, ${NO_PASSES} Its app_gpu_time_microseconds is the app's GPU time a frame. ${HOW_TO_RECORD.quest}`,
  ],
  [
    /\bTimestampStart"?[,;\t] ?"?TimestampEnd\b|\bProcess"?[,;\t] ?"?Category"?[,;\t] ?"?Metric\b/,
    `This is an export of Snapdragon Profiler. tilekit does not read those, since no description of their layout was found to build a reader on; its own Rendering Stages view shows each surface's loads and stores. ${ON_ANY_DEVICE}`,
  ],
  [/^\s*\{\s*"traceEvents"\s*:|^# tracer: \w+|^\s*(?:packet \{|trusted_packet_sequence_id:)/m, PERFETTO],
];

const OVRGPUPROFILER = /\b(?:Surface|Compute) ?\d+\s*\||\d\s*[x×]\s*\d.*\bMSAA\s+\d/;
/** The head of a batch or an event of `print`, the header or a row of `print_csv`, and the start of `print_json`. */
const TURNIP =
  /^\+-{5} NS -{5}\+|^\d{16} +[+-]\d+: +(?:start|end)_\w|^"?frame"?,"?batch"?,"?time_ns\b|^\d+,\d+,\d+,(?:start|end)_\w|"frame":\s*\d+,\s*"batches":|"event":\s*"(?:start|end)_\w+",\s*"time_ns"/m;

/** Protocol buffers: a run of packets, each the byte 10 and a length. Text may begin so, but has no control bytes. */
function isPerfetto(head: Uint8Array): boolean {
  let at = 0;
  while (at < head.length) {
    if (head[at++] !== 10) return false;
    let length = 0;
    for (let scale = 1, more = true; more && at < head.length; scale *= 128) {
      const byte = head[at++] as number;
      length += (byte & 127) * scale;
      more = byte > 127;
    }
    if (length === 0 && at < head.length) return false;
    at += length;
  }
  return head.some((byte) => byte > 0 && byte < 9);
}

export type Recognised =
  | { kind: 'trace' }
  /** `message` says what the file is, why tilekit does not read it, and what to record. */
  | { kind: 'other'; message: string };

/** What a file is, by its first bytes or any part of its text. Undefined where they show nothing. */
export function recogniseTrace(head: Uint8Array | string): Recognised | undefined {
  if (typeof head !== 'string' && isPerfetto(head)) return { kind: 'other', message: PERFETTO };
  const text = typeof head === 'string' ? head : new Decoder().decode(head, false);
  if (TURNIP.test(text)) return { kind: 'trace' };
  const message = OTHERS.find(([sign]) => sign.test(text))?.[1];
  if (message && !/\bSurface ?\d+\s*\|/.test(text)) return { kind: 'other', message };
  return OVRGPUPROFILER.test(text) ? { kind: 'trace' } : undefined;
}
