// How findings, rows and names are kept short, and that nothing is lost by it.
import { describe, expect, test } from 'vitest';
import { sum } from '../../lib/base/numbers.js';
import { formatBytes } from '../../lib/base/words.js';
import { table } from '../../lib/cli/table.js';
import { render } from '../../lib/cli/text.js';
import { arrangeFindings, findingBlocks } from '../../lib/report/text/findings.js';
import { foldRows } from '../../lib/report/text/folding.js';
import { clipName, shortNames } from '../../lib/report/text/names.js';
import { seeded } from '../support/random.js';

const TERMS = {
  amount: ({ bytes }) => bytes,
  format: formatBytes,
  whole: 10_000,
  header: ['Pass'],
  cells: ({ pass }) => [pass],
  where: ({ pass }) => pass,
};
const found = (bytes, more) => ({
  kind: 'needless-store',
  certain: true,
  advice: 'Drop it.',
  pass: `p${bytes}`,
  bytes,
  ...more,
});
const textOf = (findings) => render(findingBlocks(arrangeFindings(findings, TERMS)), Infinity);

describe('findings', () => {
  test('that are alike give their advice once, with a list, and the small ones are summed', () => {
    expect(textOf([900, 800, 700, 30, 20].map((bytes) => found(bytes)))).toBe(
      [
        '1. Stored for nothing: 2.3 KiB in 3 places',
        '  Drop it. The same goes for each of these:',
        '  Pass   Cost',
        '  p900  900 B',
        '  p800  800 B',
        '  p700  700 B',
        '',
        'And 2 small findings, 50 B in all, which --html and --json list.',
      ].join('\n'),
    );
  });

  test('that are certain lead, however large the others, and a guess is only counted', () => {
    const text = textOf([found(9000, { certain: false, guess: true }), found(5000, { certain: false }), found(5)]);
    expect(text).toMatch(
      /^1\. Stored for nothing: 5 B.*2\. Stored for nothing \(not certain\): 4.9 KiB.*only a guess/s,
    );
    expect(text).not.toMatch('p9000');
  });

  test('are not summed where many small ones add up, or where they have no measure', () => {
    const findings = [...Array.from({ length: 50 }, () => found(10)), found(0, { kind: 'untiled-pass' })];
    expect(arrangeFindings(findings, TERMS).small).toEqual([]);
  });

  test('each have one place', () => {
    const random = seeded(7);
    for (let round = 0; round < 50; round++) {
      const findings = Array.from({ length: random.int(0, 60) }, () =>
        found(random.int(0, 2 ** random.int(1, 10)), {
          kind: random.pick(['needless-store', 'split-pass']),
          advice: random.pick(['A.', 'B.', 'C.']),
          ...random.pick([{}, { certain: false }, { certain: false, guess: true }]),
        }),
      );
      const { groups, small, guesses } = arrangeFindings(findings, TERMS);
      const all = [...groups.flatMap(({ lists }) => lists.flat()), ...small, ...guesses];
      expect([all.length, new Set(all).size]).toEqual([findings.length, findings.length]);
      expect(sum(small.map(({ bytes }) => bytes))).toBeLessThan(100);
    }
  });
});

test.each([
  ['abbbbca', 9, 'a bbbb c a', ''],
  ['abbca', 9, 'a b b c a', ''],
  ['abababab', 4, 'aaaa bbbb', ''],
  ['abcdeeee', 2, 'a eeee', 'bcd'],
])('the rows %s fold to at most %i as %s', (letters, most, rows, rest) => {
  const folded = foldRows([...letters], most, String, () => 1);
  expect([folded.rows.map((row) => row.join('')).join(' '), folded.rest.join('')]).toEqual([rows, rest]);
});

describe('names', () => {
  test('lose what they share, and keep a word', () => {
    const passes = [0, 1, 12].map((n) => `UniversalRenderPipeline/RenderSingleCamera/Effect ${n}`);
    const images = [0, 1].map((n) => `_CameraColorAttachment_${n}_840x880_B10G11R11`);
    const names = shortNames([...passes, ...images, 'FinalBlit']);
    expect([passes[2], images[1], 'FinalBlit'].map(names.of)).toEqual([
      '…Effect 12',
      '_CameraColorAttachment_1…',
      'FinalBlit',
    ]);
    expect(names.quoted(images[0])).toBe('"_CameraColorAttachment_0…"');
    expect(names.note).toMatch('"UniversalRenderPipeline/RenderSingleCamera/" and "_840x880_B10G11R11"');
  });

  test('that are short, or share nothing, stay whole', () => {
    expect(
      shortNames(['shadow cascade 0', 'shadow cascade 1', 'A/very/long/name/that/stands/by/itself']).note,
    ).toBeUndefined();
  });

  test('that differ never become the same', () => {
    const random = seeded(11);
    const part = () =>
      random.pick(['RenderPipeline', 'Camera', 'PostProcessing', 'Bloom', '1', '2']) + random.pick(['/', '_', ' ']);
    for (let round = 0; round < 100; round++) {
      const all = new Set(Array.from({ length: 20 }, () => Array.from({ length: random.int(1, 6) }, part).join('')));
      expect(new Set([...all].map(shortNames(all).of)).size).toBe(all.size);
    }
  });

  test('that must be cut keep both ends', () => {
    expect(clipName('UniversalRenderPipeline7', 9)).toBe('Univ…ine7');
  });
});

test('numbers stand to the right, and words and sizes to the left', () => {
  const rows = [
    ['a', '8×8', '1.0 MiB'],
    ['bb', '16×16', '-'],
    ['c', '4×4', '512.0 KiB'],
  ];
  expect(table(rows, ['Pass', 'Size', 'Stores'], Infinity).split('\n')).toEqual([
    '  Pass  Size      Stores',
    '  a     8×8      1.0 MiB',
    '  bb    16×16          -',
    '  c     4×4    512.0 KiB',
  ]);
});

test('bytes that round up to the next unit take it', () => {
  expect([1023, 1024, 1_048_500, 1_048_572].map(formatBytes)).toEqual(['1023 B', '1.0 KiB', '1023.9 KiB', '1.0 MiB']);
});
