// Calls that `tilekit exec --save` wrote in version 1 of the format, which every later release must read.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { auditFrame, importCapture, planFrame, planHtml } from '../../lib/pure.js';
import { planBlocks } from '../../lib/report/text/plan.js';
import { SAVED_AS } from '../support/encodings.js';
import { ROOT } from '../support/environment.js';
import { refusal, scratch, thrown, tilekit } from '../support/harness.js';
import { captureText } from './imported.js';

const file = scratch();
const text = captureText('saved-calls-v1.jsonl.gz');

test('they give their frame and their problems, however they were saved', () => {
  const whole = importCapture(text);
  expect(auditFrame(whole)).toMatchObject({
    resources: expect.arrayContaining([expect.objectContaining({ name: 'scene', inTileMemory: true })]),
    passes: expect.arrayContaining([expect.objectContaining({ width: 256, height: 256, storedBytes: 0 })]),
    problems: [{ code: 'TILE_CONTENTS_LOST', message: expect.stringMatching(/"scene".*"Bloom".*"Shadows"/) }],
  });
  for (const [kind, save] of Object.entries(SAVED_AS)) expect(importCapture(save(text)), kind).toEqual(whole);
});

test('a file that a crash has cut off gives what came before, and says so', () => {
  for (const cut of [text.slice(0, -20), gzipSync(text).subarray(0, -12)])
    expect(importCapture(cut)).toMatchObject({
      problems: [{}],
      notes: expect.arrayContaining([expect.stringMatching('cut off')]),
    });
});

test('a later version is refused by name', () => {
  expect(thrown(() => importCapture(text.replace('"tilekit-calls":1', '"tilekit-calls":2')))).toMatchObject(
    refusal('INVALID_FILE', /version/),
  );
});

test('their problems lead a plan of them, and its page', () => {
  const plan = planFrame(importCapture(text), { device: 'adreno830' });
  expect(planBlocks(plan)[0]).toMatchObject({ figure: '1 problem', tone: 'bad' });
  expect(/<strong>(.*?)</.exec(planHtml(plan))[1]).toBe('1 problem');
});

test.each([
  ['import -o frame.json', 'stdout'],
  ['import', 'stderr'],
  ['tiles --device adreno830 --html page.html', 'stdout'],
  ['tiles --device adreno830 --cpp', 'stderr'],
  ['plan --device adreno830 --cpp', 'stderr'],
])('they lead what `%s` says on %s', (line, stream) => {
  const result = tilekit([...line.split(' '), `${ROOT}test/data/captures/saved-calls-v1.jsonl.gz`], { cwd: file() });
  expect(result[stream]).toMatch(/^1 problem with tile memory.*TILE_CONTENTS_LOST/s);
  if (line.includes('--html'))
    expect(/<strong>(.*?)</.exec(readFileSync(file('page.html'), 'utf8'))[1]).toBe('1 problem');
});
