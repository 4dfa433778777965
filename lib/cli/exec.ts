import { invalid } from '../base/tilekit-error.js';
import { plural } from '../base/words.js';
import { type ExecResult, exec } from '../exec/exec.js';
import { loadProfile } from '../files/profile.js';
import { profileDevice } from '../model/profiles/device.js';
import type { Certainty, Problem } from '../tile-memory/tile-report.js';
import type { Command } from './command.js';
import { say } from './terminal.js';

const DEFAULT_FALLBACK = 'adreno830';

function sayFound({ message, vuid }: Problem, certainty: Certainty): void {
  say(`${certainty}: ${message}${vuid ? ` (${vuid})` : ''}`);
}

function counted(found: Problem[], noun: string): string {
  const times = found.reduce((total, { count }) => total + count, 0);
  if (times === 0) return `no ${noun}s`;
  return `${plural(found.length, noun)}${times > found.length ? ` (${times} times in all)` : ''}`;
}

function summary({ report: { problems, suspicions, binds, queries, notes }, checked }: ExecResult): string[] {
  const doubts = suspicions.length > 0 ? ` and ${counted(suspicions, 'suspicion')}` : '';
  const uses = `${plural(binds, 'bind')} of tile memory and ${plural(queries, 'tile query', 'tile queries')}`;
  return checked || problems.length > 0
    ? [`Found ${counted(problems, 'problem')}${doubts}, in ${uses}.`, ...notes]
    : notes;
}

export const command: Command = {
  rest: 'COMMAND ARGS…',
  flags: {
    fallback: {
      value: 'D',
      input: true,
      help: `Who answers where the driver lacks an extension: a name, or a recorded profile (default ${DEFAULT_FALLBACK})`,
    },
    device: { value: 'D', input: true, help: 'Answer as D even where the driver has the extensions' },
    report: { value: 'FILE', output: true, help: 'Also write the problems as JSON' },
    save: { value: 'FILE', output: true, help: 'Save the calls as a capture, gzipped if FILE ends in .gz' },
  },
  examples: [
    ['exec -- ./my-engine --scene test', 'Offer the tile extensions to a program, and check its use of them'],
    ['exec --save calls.jsonl.gz -- vkcube --c 10', 'Make a capture for audit, plan or run'],
  ],
  async run(args) {
    if (args.has('device') && args.has('fallback'))
      throw invalid(
        '--device answers in place of the driver, and --fallback only where it cannot. Give one or the other.',
      );
    // Where the reader of standard error has gone, the program and the report still matter.
    process.stderr.on('error', () => {});
    const result = await exec(args.rest, {
      device: profileDevice(loadProfile(args.text('device') ?? args.text('fallback') ?? DEFAULT_FALLBACK)),
      replacesDriver: args.has('device'),
      save: args.text('save'),
      onFound: sayFound,
      onLingering: () =>
        say('The program has ended. Waiting for its processes that still use Vulkan; Ctrl+C stops that.'),
    });
    for (const line of summary(result)) say(line);
    return { status: result.status, files: { report: `${JSON.stringify(result.report, null, 2)}\n` } };
  },
};
