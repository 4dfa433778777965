import { groupBy } from '../base/groups.js';
import { invalid } from '../base/tilekit-error.js';
import { abridged, formatBytes, plural } from '../base/words.js';
import { execProgram } from '../exec/exec.js';
import type { ExecFlags, ExecReport, ExecResult } from '../exec/exec-api.js';
import { DEFAULT_FALLBACK, reportText } from '../exec/exec-session.js';
import { buildLayerInClone } from '../exec/layer-files.js';
import type { Certainty, Problem } from '../tile-memory/tile-report.js';
import { ADB_FLAGS } from './adb/flags.js';
import type { Arguments } from './arguments.js';
import type { Command, Exit } from './command.js';
import { say } from './terminal.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'] as const;
const MOST_LISTED = 12;

function sayFound({ message, vuid }: Problem, certainty: Certainty): void {
  say(`${certainty}: ${message}${vuid ? ` (${vuid})` : ''}`);
}

function counted(found: Problem[], noun: string): string {
  const times = found.reduce((total, { count }) => total + count, 0);
  if (times === 0) return `no ${noun}s`;
  return `${plural(found.length, noun)}${times > found.length ? ` (${times} times in all)` : ''}`;
}

/** A program knows what it placed itself, so that is listed only for a plan. */
function placements({ placed, refused }: ExecReport, planned: boolean): string[] {
  const sized = planned ? placed.map(({ name, size }) => `${JSON.stringify(name)} (${formatBytes(size)})`) : [];
  const refusals = [...groupBy(refused, ({ reason }) => reason)].map(([reason, group]) => {
    const names = new Set(group.map(({ name }) => JSON.stringify(name)));
    return `Not in tile memory: ${abridged([...names], MOST_LISTED)}. ${reason}`;
  });
  return [...(sized.length > 0 ? [`In tile memory: ${abridged(sized, MOST_LISTED)}.`] : []), ...refusals];
}

function summary({ problems, suspicions, checked, binds, queries }: ExecReport): string[] {
  const doubts = suspicions.length > 0 ? ` and ${counted(suspicions, 'suspicion')}` : '';
  const uses = `${plural(binds, 'bind')} of tile memory and ${plural(queries, 'tile query', 'tile queries')}`;
  return checked || problems.length + suspicions.length > 0
    ? [`Found ${counted(problems, 'problem')}${doubts}, in ${uses}.`]
    : [];
}

function execFlags(args: Arguments): ExecFlags {
  return {
    device: args.text('device'),
    fallback: args.text('fallback'),
    save: args.text('save'),
    plan: args.text('plan'),
    onFound: sayFound,
  };
}

function conclude({ status, ...report }: ExecResult, args: Arguments): Exit {
  for (const line of [...summary(report), ...placements(report, args.has('plan')), ...report.notes]) say(line);
  return { status, files: { report: reportText(report) } };
}

/** Few apps use the tile extensions, so most are followed for the sake of an audit. */
function nextStep(save: string | undefined): string {
  if (save === undefined) return 'To audit its frames, add --save FILE.';
  return `\`tilekit ${/\s/.test(save) ? `"${save}"` : save}\` audits the last whole frame.`;
}

/** The signals that would end tilekit abort `work` instead, with their name for a reason. */
async function untilSignalled<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  const abort = (name: NodeJS.Signals): void => stop.abort(name);
  for (const name of SIGNALS) process.on(name, abort);
  try {
    return await work(stop.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, abort);
  }
}

async function followApp(name: string, args: Arguments): Promise<ExecResult> {
  const [{ execApp }, { withSession }] = await Promise.all([
    import('../adb/app/exec-app.js'),
    import('./adb/session.js'),
  ]);
  return withSession(args, ({ onStderr, ...session }) => {
    const onFound: ExecFlags['onFound'] = (...found) => {
      // This makes way on a terminal's line of progress.
      onStderr('');
      sayFound(...found);
    };
    return execApp(name, { ...execFlags(args), ...session, onFound, duration: args.text('duration') });
  });
}

export const command: Command = {
  rest: '[COMMAND ARGS…]',
  flags: {
    fallback: {
      value: 'D',
      input: true,
      help: `Who answers where the driver lacks an extension: a name, or a recorded profile (default ${DEFAULT_FALLBACK})`,
    },
    device: { value: 'D', input: true, help: 'Answer as D even where the driver has the extensions' },
    report: { value: 'FILE', output: true, help: 'Also write the problems as JSON' },
    save: { value: 'FILE', output: true, help: 'Save the calls as a capture, gzipped if FILE ends in .gz' },
    plan: {
      value: 'CALLS',
      input: true,
      help: 'Plan the saved calls of an earlier run, and put the chosen images in tile memory',
    },
    adb: { needs: 'app', help: 'Follow an app on the attached Android device, in place of a COMMAND' },
    app: { value: 'PACKAGE', needs: 'adb', help: 'The app, which must be debuggable. It is restarted with the layer' },
    duration: { value: 'TIME', needs: 'app', help: 'How long to follow it (default: until it ends, or Ctrl-C)' },
    serial: ADB_FLAGS.serial,
  },
  examples: [
    ['exec -- ./my-engine --scene test', 'Offer the tile extensions to a program, and check its use of them'],
    ['exec --save calls.jsonl.gz -- vkcube --c 10', 'Make a capture for audit, plan or run'],
    ['exec --plan calls.jsonl.gz -- ./my-engine', 'Try tile memory in a program that does not use it'],
    [
      'exec --adb --app com.example.game --duration 5s --save calls.jsonl.gz',
      'Make a capture of an app on a Quest or a phone',
    ],
  ],
  async run(args) {
    const app = args.text('app');
    if ((app === undefined) === (args.rest.length === 0))
      throw invalid(
        'tilekit exec needs -- COMMAND ARGS… or --adb --app PACKAGE, and not both. See `tilekit exec --help`.',
      );
    // Where the reader of standard error has gone, the program and the report still matter.
    process.stderr.on('error', () => {});
    if (app !== undefined) {
      const result = await followApp(app, args);
      const exit = conclude(result, args);
      if (result.status === 0 && !args.has('plan')) say(nextStep(args.text('save')));
      return exit;
    }
    buildLayerInClone();
    const onWaiting = (names: string[]): void =>
      say(`The program has ended. Waiting for what it started: ${names.join(', ')}.`);
    return conclude(
      await untilSignalled((signal) =>
        execProgram(args.rest, { ...execFlags(args), stdio: 'inherit', signal, onWaiting }),
      ),
      args,
    );
  },
};
