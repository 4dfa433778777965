// The words for an import's notes.
import { show } from '../../base/validate.js';
import { abridged, formatBytes, listed, plural } from '../../base/words.js';
import { describeUnjudged } from '../../frame/which-frames.js';
import type { Sign } from '../frames/frame-finder.js';
import { isHeavier, type Weight } from '../frames/frame-weights.js';
import { EXTERNAL_BECAUSE } from './external-causes.js';
import type { Note } from './notes.js';

const MAX_LISTED = 4;

const SIGNS: Record<Sign, string> = {
  present: 'Frames were found by their presents.',
  marker: 'Frames were found by their frame markers.',
  runtime: "No present or frame marker ends it, so frames were found by the repeating use of the runtime's images.",
  wait: 'The app has no window, headset or frame markers, so a frame ends where it waits for the GPU.',
  capture: 'It has no present or frame marker, so the whole capture is taken as the frame.',
};

const some = (names: string[]): string => abridged(names.map(show), MAX_LISTED, MAX_LISTED);
const passes = (count: number): string => plural(count, 'pass', 'passes');
const weighed = (weight: Weight): string =>
  `${passes(weight.passes)} and ${formatBytes(weight.bytes)} of loads and stores`;

function difference({ number, count, weight, heaviest, asMany }: Extract<Note, { kind: 'frames-differ' }>): string {
  if (!isHeavier(heaviest, weight))
    return `The capture's frames differ, and none is heavier than frame ${number}, with ${weighed(weight)}.`;
  const others =
    heaviest.passes === weight.passes
      ? ''
      : ` ${asMany} of the ${count} frames ${asMany === 1 ? 'has' : 'have'} ${passes(heaviest.passes)}.`;
  return `The capture's frames differ. The heaviest is frame ${heaviest.number}, with ${weighed(heaviest)}; this one has ${weighed(weight)}.${others} Take the heaviest with --frame ${heaviest.number}.`;
}

export function noteText(note: Note): string {
  switch (note.kind) {
    case 'frame':
      return note.count === 1
        ? `This is the capture's one whole frame, so tilekit assumes that the next is alike. ${SIGNS[note.sign]}`
        : `This is frame ${note.number} of the capture's ${note.count}. ${SIGNS[note.sign]}`;
    case 'frames-differ':
      return difference(note);
    case 'unjudged':
      return `${describeUnjudged(note.count)}, so no advice is certain. Capture a shorter stretch.`;
    case 'doubt':
      return `In ${some(note.passes)}: ${note.doubt.note}`;
    case 'guessed-external':
      return `Taken as external, because ${EXTERNAL_BECAUSE[note.cause]}: ${some(note.images)}.`;
    case 'substitute-format':
      return `${show(note.image)} is ${show(note.format)}, which tilekit does not model in this use, so it is counted as ${note.countedAs}.`;
    case 'driver-tiles':
      if (note.total === 0)
        return `The calls were made on ${note.deviceName}, whose driver gave no tiles for this frame.`;
      return `The calls hold the tiles that the driver of ${note.deviceName} gave for ${passes(note.total)} of this frame. The model of ${note.device} agrees on ${note.builtIn} of ${note.total}.`;
    case 'storage':
      return 'Where the capture does not show what a shader does, its storage images and buffers count as both read and written.';
    case 'left-out': {
      const counts = Object.entries({ texture: note.textures, buffer: note.buffers }).filter(([, count]) => count > 0);
      return `Left out, since passes only read them: ${listed(counts.map(([what, count]) => plural(count, what)))}.`;
    }
    case 'cut-off':
      return 'The saved calls are cut off, as after a crash. All the whole calls before the cut were read.';
  }
}
