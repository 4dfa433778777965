import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as tilekit from '../../lib/index.js';
import * as model from '../../lib/pure.js';
import { ROOT } from '../support/environment.js';
import { refusal, thrown } from '../support/harness.js';

const PATH = `${ROOT}test/data/profile-v1.json`;
const TRACE = readFileSync(`${ROOT}examples/trace.txt`, 'utf8');
const frame = tilekit.readFrame('example:bloom');
const eye = { width: 512, height: 512, color: ['srgba8'], depth: 'd16' };

test.each([
  ['adviseTiles', eye],
  ['suggestSizes', eye],
  ['resolutionLadder', eye],
  ['auditFrame', frame],
  ['planFrame', frame],
  ['parseTrace', TRACE],
  ['tilesHtml', model.adviseTiles(eye)],
  ['auditHtml', model.auditFrame(frame)],
  ['execHtml', { problems: [], suspicions: [], checked: true, binds: 1, queries: 0 }],
  ['planHtml', model.planFrame(frame)],
  ['traceHtml', model.parseTrace(TRACE)],
])("%s takes a profile's path as it takes its bytes", (name, subject) => {
  const call = (from, device) => from[name](subject, { device, min: 0.9, max: 1 });
  expect(call(tilekit, PATH)).toEqual(call(model, readFileSync(PATH)));
  expect(thrown(() => call(tilekit, 'absent.json'))).toMatchObject(refusal('INVALID_FILE', 'no such file'));
});

test('so do modelDevice and TraceReader', () => {
  expect(tilekit.modelDevice(PATH).tileProperties(eye)).toEqual(
    model.modelDevice(readFileSync(PATH)).tileProperties(eye),
  );
  const reader = new tilekit.TraceReader({ device: PATH });
  expect(reader).toBeInstanceOf(tilekit.TraceReader);
  expect(reader.push(TRACE).finish()).toEqual(tilekit.parseTrace(TRACE, { device: PATH }));
});

test('the model says that it reads no files', () => {
  expect(() => model.modelDevice(PATH)).toThrow('reads no files');
});
