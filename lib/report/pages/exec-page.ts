// The report of `exec`. It may come from a file, so all that is shown of it is checked first.
import { parseJson } from '../../base/json.js';
import { TileKitError } from '../../base/tilekit-error.js';
import { flag, integer, list, optional, record, text } from '../../base/validate.js';
import { formatBytes, plural } from '../../base/words.js';
import type { CaptureProblem } from '../../frame/frame.js';
import { type Block, type Headline, labelled } from '../text/blocks.js';
import { problemHeadline, problemTables, suspicionHeadline } from '../text/problems.js';

const MAX_BYTES = 4 * 1024 * 1024;
const MAX_ENTRIES = 100_000;

const count = (value: unknown, what: string): number => integer(value, what, 0);

function problem(value: unknown, what: string): CaptureProblem {
  const given = record(value, what);
  return {
    code: text(given.code, `${what}.code`),
    vuid: optional(given.vuid ?? undefined, `${what}.vuid`, text),
    message: text(given.message, `${what}.message`),
    count: count(given.count, `${what}.count`),
  };
}

function placedRow(value: unknown, what: string): string[] {
  const { name, offset, size } = record(value, what);
  return [text(name, `${what}.name`), `${count(offset, `${what}.offset`)}`, formatBytes(count(size, `${what}.size`))];
}

function refusedRow(value: unknown, what: string): string[] {
  const { name, reason } = record(value, what);
  return [text(name, `${what}.name`), text(reason, `${what}.reason`)];
}

function parsed(source: unknown): unknown {
  if (typeof source !== 'string' && !(source instanceof Uint8Array)) return source;
  if (source.length > MAX_BYTES)
    throw new TileKitError('LIMIT_EXCEEDED', `The report is larger than the limit of ${formatBytes(MAX_BYTES)}.`);
  return parseJson(source).value;
}

function withoutProblems(checked: boolean, suspicions: number): Omit<Headline, 'rows'> {
  if (!checked) return { figure: 'No pass:', words: 'the run checked nothing, or was cut short.', tone: 'bad' };
  return (
    suspicionHeadline(suspicions) || {
      figure: 'No problems',
      words: 'with tile memory were found in the calls.',
      tone: 'good',
    }
  );
}

export function execBlocks(source: unknown): Block[] {
  const report = record(parsed(source), 'The report');
  const each = <T>(key: string, item: (value: unknown, what: string) => T): T[] =>
    list(report[key], key, MAX_ENTRIES, item);
  const [problems, suspicions] = [each('problems', problem), each('suspicions', problem)];
  const [binds, queries] = [count(report.binds, 'binds'), count(report.queries, 'queries')];
  const checked = flag(report.checked, 'checked');
  return [
    {
      ...(problemHeadline(problems) || withoutProblems(checked, suspicions.length)),
      rows: [
        ['Seen', `${plural(binds, 'bind')} of tile memory and ${plural(queries, 'tile query', 'tile queries')}`],
        ...labelled('Not proved', [
          problems.length > 0 && suspicions.length > 0 && plural(suspicions.length, 'suspicion'),
        ]),
        ...labelled('Notes', each('notes', text)),
      ],
    },
    ...problemTables(problems),
    ...problemTables(suspicions, 'Suspected'),
    { title: 'Refused tile memory', header: ['Resource', 'Why'], rows: each('refused', refusedRow) },
    { title: 'In tile memory', header: ['Resource', 'Offset', 'Size'], rows: each('placed', placedRow) },
  ];
}
