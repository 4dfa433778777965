// Whole commands, from start to exit.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../test/support/environment.js';
import { atMost, duration, race } from './measure.js';

const BIN = join(ROOT, 'dist/cjs/cli/bin.js');
const REPORT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

/**
 * The environment is empty, since a variable such as NODE_EXTRA_CA_CERTS slows every start and flatters the ratio.
 * @param {string[]} args
 * @returns {string}
 */
const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8', env: {} });

/**
 * @param {string} folder
 * @returns {import('./measure.js').Row[]}
 */
export function run(folder) {
  const [tiles = NaN, bare = NaN] = race(
    31,
    () => node(BIN, 'tiles', '--device', 'quest3'),
    () => node('-e', '0'),
  );
  const block =
    readFileSync(join(ROOT, 'examples/trace.txt'), 'utf8') + 'Bin 12 | topLeft 384x256 | Fov 8/8\n'.repeat(50);
  const [small = '', large = ''] = [10, 100].map((megabytes) => {
    const path = join(folder, `${megabytes}.txt`);
    writeFileSync(path, block.repeat((megabytes * 1e6) / block.length));
    return path;
  });
  const [short = NaN, long = NaN] = race(
    3,
    () => node(BIN, 'trace', small),
    () => node(BIN, 'trace', large),
  );
  const [low = NaN, high = NaN] = [small, large].map(
    (path) => Number(node('--import', REPORT_PEAK, BIN, 'trace', path).trim().split('\n').at(-1)) / 1024,
  );
  return [
    {
      what: '`tilekit tiles --device quest3`',
      figures: `${duration(tiles)}; \`node -e 0\` ${duration(bare)}`,
      ...atMost(tiles / bare, 2),
    },
    {
      what: '`tilekit trace`, 100 MB',
      figures: `${duration(long)}; 10 MB ${duration(short)}`,
      ...atMost(long / short, 11),
    },
    {
      what: 'Its peak memory',
      figures: `${high.toFixed(0)} MiB; 10 MB ${low.toFixed(0)} MiB`,
      ...atMost(high / low, 1.5, 'as much'),
    },
  ];
}
