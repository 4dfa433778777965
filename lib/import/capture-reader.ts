import { TextStream } from '../base/text-stream.js';
import { invalid, TileKitError } from '../base/tilekit-error.js';
import { integer, optional, record, show } from '../base/validate.js';
import { Follower } from '../follower/follower.js';
import { type ImageListener, Objects } from '../follower/state/objects.js';
import { badCapture, cutOff, notACapture } from '../follower/steps/errors.js';
import type { Frame } from '../frame/frame.js';
import { withoutOtherFrames } from '../frame/parse/other-frames.js';
import { notedFrame } from '../frame/parse/parse.js';
import type { CapturedDriver } from '../model/profiles/captured-driver.js';
import type { Problem } from '../tile-memory/tile-report.js';
import { FrameFinder } from './frames/frame-finder.js';
import { refuseBinary } from './kinds.js';
import { buildFrame } from './output/build-frame.js';
import { capturedDriver } from './output/driver-tiles.js';
import { noteText } from './output/note-text.js';
import { driverNote, frameNotes } from './output/notes.js';
import { otherFramesOf } from './output/other-frames.js';
import { GfxReconstructSource } from './sources/gfxreconstruct-source.js';
import { RenderDocSource } from './sources/renderdoc-source.js';
import type { Source } from './sources/source.js';

export interface ImportedFrame {
  frame: Frame;
  /** Which frame this is, what was left out, and where the capture hides the truth. */
  notes: string[];
  /** Those of `notes` that say which frame this is, and how it compares with the others. A frame file has none. */
  frameNotes?: string[];
  /** The rules of tile memory that the calls break, in any frame. Absent where there are none. */
  problems?: Problem[];
  /** What may be a problem, and cannot be proved. */
  suspicions?: Problem[];
  /** The driver's own tiles for the frame's passes, which `auditFrame` and `planFrame` then give. */
  driver?: CapturedDriver;
}

export interface ImportOptions {
  /** Which frame to take, counted from 1. Default: the last whole one. */
  frame?: number;
}

/** Whatever is pushed is read in pieces of this length, so that none of the work on it grows with its size. */
const PIECE_LENGTH = 1 << 16;

const FRAME_START = /^(\{\s*)?\/[/*]|^\{\s*"(\$schema|version|resources|passes)"/;

function describeStart(text: string): string {
  const [line = ''] = text.slice(0, 40).split(/[\r\n]/);
  return /^[ -~\t]*$/.test(line) ? `it begins with ${show(line)}` : 'it is neither XML nor JSON';
}

/** A mistake in another frame only takes that frame's say away, and with it all certainty. */
function checked(frame: Frame, say: (frame: Frame) => Omit<ImportedFrame, 'frame'>): ImportedFrame {
  try {
    return notedFrame(frame, say(frame));
  } catch (error) {
    if (error instanceof TileKitError && frame.otherFrames) return checked(withoutOtherFrames(frame), say);
    if (!(error instanceof TileKitError) || error.code === 'LIMIT_EXCEEDED') throw error;
    throw badCapture(
      `The capture's frame breaks a rule of Vulkan, or is one that a frame file cannot say. ${error.message}`,
    );
  }
}

/** Reads RenderDoc's XML, GFXReconstruct's JSON or saved calls, plain or gzipped, in pieces of any size. */
export class CaptureReader {
  readonly #objects = new Objects();
  readonly #frames: FrameFinder;
  readonly #follower: Follower;
  readonly #bytes = new TextStream((text) => this.#pushText(text), refuseBinary);
  #source: Source | undefined;
  #blank = '';
  #closed = false;

  constructor(options: ImportOptions = {}) {
    const { frame } = record(options, 'options', ['frame']);
    const objects = this.#objects;
    const wanted = optional(frame, 'frame', (value, what) => integer(value, what, 1));
    this.#frames = new FrameFinder(wanted, objects.runtimeImages);
    this.#follower = new Follower(objects, this.#frames);
  }

  /** @internal */
  static withImages(options: ImportOptions, onImage: ImageListener | undefined): CaptureReader {
    const reader = new CaptureReader(options);
    reader.#objects.onImage = onImage;
    return reader;
  }

  push(piece: string | Uint8Array): this {
    if (typeof piece !== 'string' && !(piece instanceof Uint8Array))
      throw invalid(`A capture must be text or bytes, not ${show(piece)}.`);
    this.#close();
    for (let at = 0; at < piece.length; at += PIECE_LENGTH) {
      if (typeof piece === 'string') this.#pushText(piece.slice(at, at + PIECE_LENGTH));
      else this.#bytes.push(piece.subarray(at, at + PIECE_LENGTH));
    }
    this.#closed = false;
    return this;
  }

  finish(): ImportedFrame {
    this.#close();
    const whole = this.#bytes.finish();
    if (!whole && !this.#source?.mayBeCut) throw cutOff('in the middle of its gzip data');
    if (!this.#source) throw badCapture('The capture is empty.');
    const cut = !this.#source.finish() || !whole;
    this.#follower.finish();
    const found = this.#frames.finish(this.#source);
    const built = buildFrame(found);
    const { frame, notes } = built;
    const otherFrames = otherFramesOf(found, built);
    if (otherFrames.length > 0) frame.otherFrames = otherFrames;
    if (found.unjudged > 0) frame.unjudgedFrames = found.unjudged;
    if (cut) notes.push({ kind: 'cut-off' });
    const { problems, suspicions } = this.#follower.report;
    return checked(frame, (kept) => {
      const aboutFrames = frameNotes(found, kept).map(noteText);
      const driver = capturedDriver(this.#objects.devices.driver, kept, built.names);
      const aboutTiles = driver ? [noteText(driverNote(driver))] : [];
      return {
        ...(driver && { driver }),
        notes: [...aboutFrames, ...aboutTiles, ...notes.map(noteText), ...this.#follower.notes],
        frameNotes: aboutFrames,
        ...(problems.length > 0 && { problems }),
        ...(suspicions.length > 0 && { suspicions }),
      };
    });
  }

  /** A reader that has thrown stays closed, since it has lost its place. */
  #close(): void {
    if (this.#closed) throw new TileKitError('CLOSED', 'This CaptureReader has finished or failed. Make a new one.');
    this.#closed = true;
  }

  #pushText(text: string): void {
    if (this.#source) {
      this.#source.push(text);
      return;
    }
    const start = text.trimStart();
    this.#blank = (this.#blank + text.slice(0, text.length - start.length).replace(/[^\n]/g, '')).slice(
      0,
      PIECE_LENGTH,
    );
    if (start === '') return;
    if (/^\0?[<{[]\0/.test(start)) throw notACapture('it is UTF-16 with no byte-order mark, so save it as UTF-8');
    if (FRAME_START.test(start))
      throw badCapture('This is a frame file, not a capture. audit, plan and run take it as it is, but not gzipped.');
    if (start[0] === '<') this.#source = new RenderDocSource(this.#follower);
    else if (start[0] === '{' || start[0] === '[') this.#source = new GfxReconstructSource(this.#follower);
    else throw notACapture(describeStart(start));
    this.#source.push(this.#blank + start);
  }
}

/** One frame of a capture, from its text or bytes. */
export function importCapture(source: string | Uint8Array, options?: ImportOptions): ImportedFrame {
  if (typeof source === 'string' && /^[^<{[\n]{1,4096}\.(rdc|gfxr|xml|jsonl?|gz)$/.test(source))
    throw invalid(`${show(source)} is a path, and this takes a capture's text or bytes. Read it with readCapture().`);
  return new CaptureReader(options).push(source).finish();
}
