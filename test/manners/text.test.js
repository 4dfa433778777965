import { describe, expect, test } from 'vitest';
import { didYouMean } from '../../lib/base/nearest.js';
import { Arguments } from '../../lib/cli/arguments.js';
import { table } from '../../lib/cli/table.js';
import { wrap } from '../../lib/cli/terminal.js';
import { render } from '../../lib/cli/text.js';
import { formatNames } from '../../lib/model/description/formats.js';
import { describeAttachments, describeGrid } from '../../lib/report/text/blocks.js';
import { seeded } from '../support/random.js';

describe('a guess', () => {
  const NAMES = ['quest2', 'quest3', 'questpro', 'pico4', 'plan', '--json', '--aspect-tolerance', ...formatNames()];

  test.each([
    ['qeust3', '"quest3"'],
    ['paln', '"plan"'],
    ['quest4', '"quest2" or "quest3"'],
    ['--aspect', '"--aspect-tolerance"'],
    ['astc_6x6_srgb', '"ASTC_6x6_SRGB_BLOCK"'],
  ])('for %s is %s', (word, guess) => {
    expect(didYouMean(word, NAMES)).toBe(` Did you mean ${guess}?`);
  });

  test.each(['steamframe', 'a830', '--msaa', 'PVRTC1_2BPP_SRGB_BLOCK_IMG', 'astc', 'x', ''])(
    'is not made for %j',
    (word) => expect(didYouMean(word, NAMES)).toBe(''),
  );
});

test('a flag is read under any of its spellings', () => {
  const args = new Arguments(['--colour', 'a', 'b', '--color=c'], {
    color: { value: 'F', many: true, aliases: ['colour'] },
  });
  expect(args.all('color')).toEqual(['a', 'b', 'c']);
});

describe('wrapping', () => {
  test('keeps a command, and a number with its unit, on one line', () => {
    expect(wrap('It takes up to 2.50 ms. Run `adb shell x` now.', 20)).toBe(
      'It takes up to\n2.50 ms. Run\n`adb shell x` now.',
    );
  });

  test('continues a cell under its own column', () => {
    expect(table([['Cure', 'Draw the other target before this one']], undefined, 30)).toBe(
      '  Cure  Draw the other target\n        before this one',
    );
  });

  test('takes apart a table that cannot fit, and labels its cells', () => {
    expect(table([['shadow-cascade', '4096×4096', '1.80 ms']], ['Pass', 'Size', 'Time'], 24)).toBe(
      '  Pass: shadow-cascade\n    Size: 4096×4096\n    Time: 1.80 ms',
    );
  });

  test('gives a wide character two columns, and a combining mark none', () => {
    const rows = ['影の地図', 'cafe\u0301', '🌊'].map((name) => [name, 'x']);
    expect(table(rows, undefined, 80)).toBe('  影の地図  x\n  cafe\u0301      x\n  🌊        x');
    expect(wrap('影の地図 影の地図 影の地図', 20)).toBe('影の地図 影の地図\n影の地図');
  });

  test('leaves code as it is', () => {
    const code = `// ${'word '.repeat(20)}\nint a;`;
    expect(render([code], 30)).toBe(code);
  });

  test('never passes the width, and loses no word', () => {
    const random = seeded(3);
    const words = (most) => Array.from({ length: random.int(1, most) }, () => 'w'.repeat(random.int(1, 12))).join(' ');
    const letters = (text) => text.match(/w/g).length;
    for (let round = 0; round < 200; round++) {
      const columns = Array.from({ length: random.int(1, 7) }, () => random.pick([1, 2, 20]));
      const blocks = [words(40), { title: words(20), rows: [0, 1, 2].map(() => columns.map(words)) }];
      const width = random.int(20, 120);
      const text = render(blocks, width);
      expect(text.split('\n').filter((line) => line.length > width)).toEqual([]);
      expect(letters(text)).toBe(letters(render(blocks, Infinity)));
    }
  });
});

test.each([
  [{ color: ['rgba8'] }, 'rgba8, 1 sample, 1 view'],
  [{ color: ['rgba8'], depth: 'd16', discard: true }, 'rgba8 + d16, 1 sample, 1 view, depth discarded'],
  [
    { color: ['srgba8'], depth: 'd24s8', samples: 4, views: 2, resolve: true, discard: true, foveated: true },
    'srgba8 + d24s8, 4 samples, 2 views, resolved and discarded, foveated',
  ],
  [{ depth: 'd16', area: { x: 8, y: 0, width: 16, height: 32 } }, 'd16, 1 sample, 1 view, area 16×32 at (8, 0)'],
  [
    {
      attachments: [
        { format: 'rgb10a2', samples: 4 },
        { format: 'd24s8', samples: 4 },
        { format: 'rgb10a2' },
        { format: 'srgba8' },
      ],
      subpasses: [
        { color: [0], depth: 1, resolve: [2] },
        { input: [2], color: [3] },
      ],
    },
    '4× rgb10a2 + 4× d24s8 + rgb10a2 + srgba8, 1 view, 2 subpasses, resolved',
  ],
])('a pass is described in full: %j', (pass, words) => {
  expect(describeAttachments({ width: 64, height: 64, ...pass })).toBe(words);
});

test('a grid takes the article that its first number is read with', () => {
  const article = (columns) =>
    /in (an?) /.exec(
      describeGrid({ width: 96, height: 96 }, { columns, rows: 1, count: columns, partial: 0, waste: 0 }),
    )[1];
  expect([7, 8, 11, 12, 18, 80, 110].map(article).join(' ')).toBe('a an an a an an a');
});
