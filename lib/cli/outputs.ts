// A command line's guard, made from what its flags are declared to be.
import { filesOfCommand } from '../files/command-files.js';
import { resolveExample } from '../files/examples.js';
import { makeFolder, type OutputFile, Outputs } from '../files/outputs.js';
import { findProfile } from '../model/profiles/built-in.js';
import type { Arguments } from './arguments.js';

const STREAMS = ['standard input', 'standard output', 'standard error'];

const guards = new WeakMap<Arguments, Outputs>();

function inputsOf(args: Arguments): string[] {
  const named = args
    .naming('input')
    .flatMap((flag) => args.repeated(flag).filter((value) => args.flags[flag]?.value !== 'D' || !findProfile(value)));
  return [...args.operands, ...named].map(resolveExample);
}

export function outputsOf(args: Arguments): Outputs {
  const outputs =
    guards.get(args) ??
    new Outputs([
      ...inputsOf(args).map((file) => ({ file, role: 'an input of this command' })),
      ...(args.rest.length > 0 ? filesOfCommand(args.rest) : []),
      ...STREAMS.map((role, file) => ({ file, role })),
    ]);
  guards.set(args, outputs);
  return outputs;
}

/** The file of each output flag that was given. It may lie in a folder that another flag names. */
export function openOutputs(args: Arguments): { flag: string; file: OutputFile }[] {
  for (const flag of args.naming('folder')) makeFolder(args.text(flag) as string);
  return args.naming('output').map((flag) => ({ flag, file: outputsOf(args).open(args.text(flag) as string) }));
}
