// One pass of a frame or a capture, for `tiles FRAME`.

import { didYouMean } from '../base/nearest.js';
import { invalid } from '../base/tilekit-error.js';
import { show } from '../base/validate.js';
import { abridged } from '../base/words.js';
import { frameGraph } from '../frame/parse/parse.js';
import type { PassDescription } from '../model/description/pass.js';
import type { Arguments } from './arguments.js';
import { frameOperand } from './frame-input.js';

const MOST_LISTED = 12;

export async function framePass(args: Arguments): Promise<{ pass: PassDescription; notes: string[] }> {
  const input = await frameOperand(args);
  const [file, { passes, main }] = [input.name, frameGraph(input)];
  const wanted = args.text('pass');
  const pass = wanted === undefined ? passes[main ?? -1] : passes.find(({ name }) => name === wanted);
  if (pass?.description) {
    const which = wanted === undefined ? `, the main one of ${file}. --pass names another` : ` of ${file}`;
    return { pass: pass.description, notes: [`This is the pass ${show(pass.name)}${which}.`] };
  }
  const names = passes.filter(({ description }) => description).map(({ name }) => name);
  if (wanted === undefined || names.length === 0) throw invalid(`No pass of ${file} renders, so none has tiles.`);
  const fault = pass
    ? `The pass ${show(wanted)} does not render, so it has no tiles.`
    : `${file} has no pass ${show(wanted)}.${didYouMean(wanted, names)}`;
  throw invalid(`${fault} Those that render are ${abridged(names.map(show), MOST_LISTED, MOST_LISTED)}.`);
}
