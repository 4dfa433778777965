// The ordinary memory that tile queries make a driver allocate, from the stand-in's log.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '../dist/esm/base/numbers.js';
import { formatBytes } from '../dist/esm/base/words.js';
import { parsePass } from '../dist/esm/model/description/parse-pass.js';
import { ROOT, standinEnvironment } from '../test/support/environment.js';
import { atMost } from './measure.js';

const MOST_IN_ALL = 256 * 2 ** 20;

/**
 * The bytes of a pass's attachments.
 * @param {unknown} description
 * @returns {number}
 */
function ownBytes(description) {
  const { width, height, views, attachments } = parsePass(description);
  return width * height * views * sum(attachments.map(({ format, samples }) => format.texel * samples));
}

/**
 * @param {string} folder
 * @param {string} options For the stand-in.
 * @param {string[]} args
 * @returns {{ inAll: number, atOnce: number, json: any }}
 */
function measure(folder, options, args) {
  const log = join(folder, 'standin.jsonl');
  writeFileSync(log, '');
  const env = { ...process.env, ...standinEnvironment(options, { validation: false }), TILEKIT_STANDIN_LOG: log };
  const bin = join(ROOT, 'dist/cjs/cli/bin.js');
  const stdout = execFileSync(process.execPath, [bin, ...args, '--no-fallback', '--json'], { env, stdio: 'pipe' });
  const entries = readFileSync(log, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ memory }) => memory === 'ordinary');
  return {
    inAll: sum(entries.map(({ bytes }) => bytes)),
    atOnce: Math.max(0, ...entries.map(({ atOnce }) => atOnce)),
    json: JSON.parse(`${stdout}`),
  };
}

/**
 * @param {string} folder
 * @returns {Promise<import('./measure.js').Row[]>}
 */
export async function run(folder) {
  const profile = join(folder, 'profile.json');
  const commands = [
    {
      name: '`tiles --size 1680x1760 --ladder 0.7,1.3`',
      args: ['tiles', '--size', '1680x1760', '--ladder', '0.7,1.3'],
      whose: "the pass's own",
      passes: (/** @type {any} */ json) => [json.pass],
    },
    {
      name: '`profile`',
      args: ['profile', '-o', profile],
      whose: "its largest pass's own",
      passes: () => JSON.parse(readFileSync(profile, 'utf8')).passes.map((/** @type {any} */ { pass }) => pass),
    },
  ];
  return commands.flatMap(({ name, args, whose, passes }) => {
    const { inAll } = measure(folder, '', args);
    const { atOnce, json } = measure(folder, 'noLazy', args);
    const own = Math.max(...passes(json).map(ownBytes));
    return [
      {
        what: `Ordinary memory that ${name} allocates in all, with a lazy memory type`,
        figures: formatBytes(inAll),
        result: '',
        target: `at most ${formatBytes(MOST_IN_ALL)}`,
        met: inAll <= MOST_IN_ALL,
      },
      {
        what: 'The most that it holds at once, with no lazy type',
        figures: `${formatBytes(atOnce)}; ${whose} ${formatBytes(own)}`,
        ...atMost(atOnce / own, 2, 'as much'),
      },
    ];
  });
}
