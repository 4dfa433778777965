// One pass of a frame or a capture, for `tiles FRAME`.

import { didYouMean } from '../base/nearest.js';
import { invalid } from '../base/tilekit-error.js';
import { show } from '../base/validate.js';
import { abridged } from '../base/words.js';
import { graphFor } from '../frame/captured-device.js';
import { noteText } from '../import/output/note-text.js';
import { driverNote } from '../import/output/notes.js';
import type { PassDescription } from '../model/description/pass.js';
import type { TileDevice } from '../model/profiles/device.js';
import type { Arguments } from './arguments.js';
import type { FrameInput } from './frame-input.js';

/** A pass, and what was chosen for it that the user might not expect. */
export interface ChosenPass {
  pass: PassDescription;
  notes: string[];
}

const MOST_LISTED = 12;

export function framePass(args: Arguments, input: FrameInput, device: TileDevice): ChosenPass {
  const [file, { passes, main }] = [input.name, graphFor(input, device)];
  const wanted = args.text('pass');
  const pass = wanted === undefined ? passes[main ?? -1] : passes.find(({ name }) => name === wanted);
  if (pass?.description) {
    const which = wanted === undefined ? `, the main one of ${file}. --pass names another` : ` of ${file}`;
    const agreement = input.driver ? [noteText(driverNote(input.driver))] : [];
    return { pass: pass.description, notes: [`This is the pass ${show(pass.name)}${which}.`, ...agreement] };
  }
  const names = passes.filter(({ description }) => description).map(({ name }) => name);
  if (wanted === undefined || names.length === 0) throw invalid(`No pass of ${file} renders, so none has tiles.`);
  const fault = pass
    ? `The pass ${show(wanted)} does not render, so it has no tiles.`
    : `${file} has no pass ${show(wanted)}.${didYouMean(wanted, names)}`;
  throw invalid(`${fault} Those that render are ${abridged(names.map(show), MOST_LISTED, MOST_LISTED)}.`);
}
