import { existsSync } from 'node:fs';
import { didYouMean } from '../base/nearest.js';
import { invalid, TileKitError } from '../base/tilekit-error.js';
import { show } from '../base/validate.js';
import { explainFullDisk } from '../files/read.js';
import { Arguments, type Flag } from './arguments.js';
import type { Command } from './command.js';
import { OUTPUT_NAME, outputStream, writeOutput } from './standard-output.js';
import { table } from './table.js';
import { printable, say, wrap } from './terminal.js';
import { paragraphs, render } from './text.js';

/** Each command loads on demand, so that a quick one starts quickly. */
const COMMANDS = new Map<string, [summary: string, load: () => Promise<{ command: Command }>]>([
  ['doctor', ['Show what is here, what falls back and why, and how to mend it', () => import('./doctor.js')]],
  ['tiles', ['Give the tiles of one render pass, and better sizes for it', () => import('./tiles.js')]],
  ['import', ['Turn a RenderDoc or GFXReconstruct capture into a frame file', () => import('./import.js')]],
  ['audit', ['Find what a frame or a capture loads and stores for nothing', () => import('./audit.js')]],
  ['plan', ['Choose what in a frame should live in tile memory', () => import('./plan.js')]],
  ['run', ['Plan a frame, query its tiles, send the hint, execute it and verify the pixels', () => import('./run.js')]],
  ['trace', ['Explain a GPU trace from ovrgpuprofiler or Turnip, or record one', () => import('./trace.js')]],
  ['profile', ["Record a driver's answers as a profile", () => import('./profile.js')]],
  ['check', ['Test the real driver and OpenXR runtime', () => import('./check.js')]],
  ['on-device', ['Run a script or a test of your own on an Android device', () => import('./on-device.js')]],
  ['exec', ['Run any Vulkan program with the tile extensions in software, and check it', () => import('./exec.js')]],
  ['devices', ['List the built-in devices', () => import('./devices.js')]],
  ['formats', ['List the formats, with their short names and sizes', () => import('./formats.js')]],
]);

function flagsOf({ flags, rest }: Command): Record<string, Flag> {
  return {
    ...flags,
    ...(!rest && { json: { help: 'Print one JSON document and nothing else' } }),
    help: { short: 'h', help: 'Show this help' },
  };
}

const BAD_INPUT_CODES = ['INVALID_ARGUMENT', 'INVALID_FILE', 'LIMIT_EXCEEDED', 'TILE_RULE'];

function overview(): string {
  return paragraphs(
    'tilekit: tiled rendering on Quest and Snapdragon',
    'Usage: tilekit COMMAND [options]\n       tilekit FILE [options]     (audits a frame or a capture, or explains a trace)',
    table([...COMMANDS].map(([name, [summary]]) => [name, summary])),
    'Examples:\n  tilekit audit example:godot-mobile --device quest3\n  tilekit tiles --device quest3\n  tilekit run --fallback adreno830\n  tilekit check --adb',
    wrap(
      '`tilekit COMMAND --help` lists the options. Exit status: 0 done, 1 a check or the device failed, 2 bad input.',
    ),
  );
}

function help(name: string, summary: string, command: Command): string {
  const { operand, rest, examples } = command;
  const rows = Object.entries(flagsOf(command)).map(([flag, { short, aliases = [], value, many, help }]) => [
    `${short ? `-${short}, ` : ''}--${[flag, ...aliases].join(', --')}${value ? ` ${value}` : ''}${many ? '…' : ''}`,
    help,
  ]);
  return paragraphs(
    wrap(`${summary}.`),
    `Usage: tilekit ${name}${operand ? ` ${operand}` : ''} [options]${rest ? ` -- ${rest}` : ''}`,
    table(rows),
    `Examples:\n${examples.map(([args, purpose]) => `  # ${purpose}\n  tilekit ${args}`).join('\n')}`,
  );
}

function checkArguments(name: string, { operand, rest }: Command, args: Arguments): void {
  const refuse = (fault: string): Error => invalid(`tilekit ${name} ${fault}. See \`tilekit ${name} --help\`.`);
  const extra = args.operands[operand ? 1 : 0];
  if (extra !== undefined)
    throw refuse(`did not expect ${show(extra)}${rest ? `: put -- before ${rest.replace(/^\[(.*)\]$/, '$1')}` : ''}`);
  if (operand && !operand.startsWith('[') && args.operands.length === 0) throw refuse(`needs a ${operand}`);
  if (rest && !rest.startsWith('[') && args.rest.length === 0) throw refuse(`needs -- ${rest}`);
  const alone = args.naming('needs').find((flag) => !args.has(args.flags[flag]?.needs as string));
  if (alone) throw invalid(`--${alone} needs --${args.flags[alone]?.needs}.`);
}

const print = (text: string): void => writeOutput(`${printable(text)}\n`);
const printJson = (value: object): void => writeOutput(`${JSON.stringify(value, null, 2)}\n`);

/** What looks like a path counts even where it is missing, so that the error is about the file. */
const namesFile = (word: string): boolean => /^(-$|example:|(?!-).*[./\\])/.test(word) || existsSync(word);

export async function readCommandLine(
  name: string,
  words: string[],
): Promise<{ summary: string; command: Command; args: Arguments }> {
  const [summary, load] = COMMANDS.get(name) ?? [''];
  if (!load)
    throw invalid(`There is no command ${show(name)}.${didYouMean(name, COMMANDS.keys())} See \`tilekit --help\`.`);
  const { command } = await load();
  return { summary, command, args: new Arguments(words, flagsOf(command), command.rest !== undefined) };
}

async function dispatch([name = 'help', ...rest]: string[]): Promise<number> {
  if (name === 'help' && rest.length > 0) return dispatch([...rest, '--help']);
  if (['help', '--help', '-h', '--version', '-v'].includes(name)) {
    print(name.includes('v') ? (await import('../addon/package.js')).packageVersion() : overview());
    return 0;
  }
  if (!COMMANDS.has(name) && namesFile(name))
    return dispatch([...(await import('./operand.js')).commandForFile(name), name, ...rest]);
  const { summary, command, args } = await readCommandLine(name, rest);
  if (args.has('help')) {
    print(help(name, summary, command));
    return 0;
  }
  checkArguments(name, command, args);
  const outputs = args.naming('output').length > 0 ? (await import('./outputs.js')).openOutputs(args) : [];
  // Such a command writes to the stream itself.
  if (command.rest) outputStream();
  const outcome =
    args.naming('onDevice').length > 0
      ? await (await import('./adb/run-command.js')).runThroughAdb(name, rest, args)
      : await command.run(args);
  const written = outputs.filter(({ flag }) => outcome.files?.[flag] !== undefined);
  for (const { flag, file } of written) file.write(outcome.files?.[flag] || '');
  if ('json' in outcome) {
    if (args.has('json')) printJson(outcome.json);
    else print(render(outcome.blocks));
  }
  if (!args.has('json'))
    for (const { flag } of written) process.stderr.write(`Wrote ${printable(args.text(flag) as string)}.\n`);
  return 'status' in outcome ? outcome.status : Number(outcome.failed ?? false);
}

/** Prints an error, and gives the exit status. Only a fault of tilekit's own goes on, to be shown with its stack. */
export function fail(thrown: unknown, asJson: boolean = false): number {
  const error = explainFullDisk(thrown);
  if (!(error instanceof TileKitError)) throw error;
  say(error.message);
  if (asJson && error.path !== OUTPUT_NAME) printJson({ error: { ...error, message: error.message } });
  return BAD_INPUT_CODES.includes(error.code) ? 2 : 1;
}

/** Runs a command line, and gives the exit status. */
export function main(args: string[]): Promise<number> {
  const asJson = args.find((arg) => arg === '--json' || arg === '--') === '--json';
  return dispatch(args).catch((error) => fail(error, asJson));
}
