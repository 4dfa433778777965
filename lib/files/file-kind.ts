// What a user's file is, by its first bytes, whatever its name.
import { constants, gunzipSync } from 'node:zlib';
import { Decoder } from '../base/decoder.js';
import { isGzip } from '../base/text-stream.js';
import { invalid, TileKitError } from '../base/tilekit-error.js';
import { show } from '../base/validate.js';
import { isCapture } from '../import/kinds.js';
import { recogniseTrace } from '../trace/sources/recognise.js';

export type FileKind = 'capture' | 'frame' | 'profile' | 'report' | 'trace';

/** Enough of a file to tell its kind. */
export const HEAD_BYTES = 16384;

const READERS: Record<FileKind, string> = {
  capture: 'This is a capture. `tilekit audit`, `plan`, `run` and `import` read it, as does readCapture().',
  frame: 'This is a frame file. `tilekit audit`, `plan` and `run` read it, as does readFrame().',
  profile: "This is a device's profile. Give it as the device, as in `tilekit tiles --device FILE`.",
  report: 'This is the report of `tilekit exec`. The explorer shows it, as does execHtml(). For an audit, add --save.',
  trace: 'This is a trace. `tilekit trace` reads it, as does parseTrace().',
};

/** The first bytes of what is in a gzip file, and of any other file its own. */
function unpacked(head: Uint8Array): Uint8Array {
  const start = head.subarray(0, HEAD_BYTES);
  try {
    return isGzip(start) ? gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, HEAD_BYTES) : start;
  } catch {
    // Its reader says what is wrong with it.
    return start;
  }
}

/** The kind of a file that begins with `head`, or undefined where those bytes show none. 16 KiB are enough. */
export function fileKind(head: Uint8Array): FileKind | undefined {
  if (!(head instanceof Uint8Array)) throw invalid(`fileKind takes the first bytes of a file, not ${show(head)}.`);
  if (head.length === 0) return undefined;
  const start = unpacked(head);
  const text = new Decoder().decode(start, false);
  if (isCapture(start) && (!/^\s*</.test(text) || text.includes('<rdc'))) return 'capture';
  if (/"format"\s*:\s*"tilekit-profile"/.test(text)) return 'profile';
  if (/^\s*\{\s*"(problems|binds|status)"\s*:/.test(text) && /"(suspicions|vuid)"\s*:/.test(text)) return 'report';
  if (/^\s*(\{|\/[/*])/.test(text) && /\b(resources|passes)["']?\s*:/.test(text)) return 'frame';
  return recogniseTrace(text)?.kind === 'trace' ? 'trace' : undefined;
}

/** What reads such a file, or why nothing does. Undefined where its kind is unknown, or is among those `taken`. */
function otherReader(taken: FileKind[], head: Uint8Array): string | undefined {
  const kind = fileKind(head);
  if ((kind === 'frame' || kind === 'profile') && isGzip(head))
    return `It is gzipped, so unpack it first. ${READERS[kind]}`;
  if (kind) return taken.includes(kind) ? undefined : READERS[kind];
  const other = recogniseTrace(unpacked(head));
  return other?.kind === 'other' ? other.message : undefined;
}

/** Where `read` refuses a file that is of none of the kinds that it `takes`, the error says what the file is. */
export function readAs<T>(takes: FileKind[], head: Uint8Array, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof TileKitError)) throw error;
    const message = otherReader(takes, head);
    throw message ? new TileKitError(error.code, message, { cause: error }) : error;
  }
}
