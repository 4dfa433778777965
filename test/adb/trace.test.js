import { existsSync, readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { recordTrace } from '../../lib/adb/index.js';
import { refusal } from '../support/harness.js';
import { GAME, installApp } from './standins/apps.js';
import { useDevice } from './standins/device.js';

const device = useDevice();
const { project, state } = device;
const APP = 'trace --adb --app com.example.game';
afterEach(vi.unstubAllEnvs);

test.each([false, true])('--app restarts the app and explains its trace, and profiling stays %s', (wasOn) => {
  state('app', 'plain');
  if (wasOn) state('profiling', '');
  const { json } = device.tilekit(`${APP} --delay 0 --duration 1.2 -o saved.txt --json`);
  expect(json).toEqual(device.tilekit('trace saved.txt --json').json);
  expect(readFileSync(project('saved.txt'), 'utf8')).toBe(readFileSync(state('trace.txt'), 'utf8'));
  expect(device.lines('calls')).toContain('ovrgpuprofiler -t1.2');
  expect(existsSync(state('profiling'))).toBe(wasOn);
});

test('recordTrace gives the text, and turns profiling off again with nobody to tell', async () => {
  for (const [name, value] of Object.entries(device.env)) vi.stubEnv(name, value);
  const text = await recordTrace({ app: 'com.example.game', delay: 0, duration: '250ms' });
  expect([text, existsSync(state('profiling'))]).toEqual([readFileSync(state('trace.txt'), 'utf8'), false]);
  expect(device.lines('calls')).toContain('ovrgpuprofiler -t0.25');
  for (const duration of [-1, 0, 4000, Number.NaN, '1; reboot', {}])
    await expect(recordTrace({ duration })).rejects.toMatchObject(refusal('INVALID_ARGUMENT', 'duration'));
});

test('without --app nothing is changed, and an empty trace says what to do and is not saved', () => {
  const { status, stderr } = device.tilekit(['trace', '--adb', '-o', project('kept.txt', 'earlier')]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/empty\. Detailed profiling is off.*--app PACKAGE/)]);
  expect(device.lines('calls')).toEqual(['ovrgpuprofiler -i', 'ovrgpuprofiler -t0.1']);
  expect(readFileSync(project('kept.txt'), 'utf8')).toBe('earlier');
});

test('Ctrl-C turns profiling off again', async () => {
  const { child, ended } = await device.start('Restarted', `${APP} --delay 600`.split(' '));
  expect(existsSync(state('profiling'))).toBe(true);
  child.kill('SIGINT');
  expect([(await ended).signal, existsSync(state('profiling'))]).toEqual(['SIGINT', false]);
});

test.each([
  ['trace --adb --app com.example.other', 'has no app com.example.other'],
  ['trace --adb --app a.b;reboot', 'takes a package name'],
  ['trace', 'needs a FILE'],
])('%s is bad input, and changes nothing', (args, message) => {
  expect(device.tilekit(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(device.lines('calls').filter((call) => call !== 'ovrgpuprofiler -i')).toEqual([]);
});

const CONTROLLERS = 'com.oculus.vrshell/.systemdialog.launchcheck.LaunchCheckControllerRequiredDialogActivity';

test.each([
  ['behind a dialog', () => state('dialog', CONTROLLERS), /holds com\.example\.game.*controllers.*Wake them/s],
  ['that crashes', () => installApp(state(), GAME, { start: 'kill -ABRT $$' }), /died at its start.*SIGABRT/s],
])('an app %s is no success, and profiling is turned off again', (_, arrange, message) => {
  arrange();
  expect(device.tilekit(`${APP} --delay 0.5 --json`).json.error.message).toMatch(message);
  expect(existsSync(state('profiling'))).toBe(false);
});

test('a phone is told that it has no ovrgpuprofiler', () => {
  device.boot({ PATH: '/usr/bin:/bin' });
  expect(device.tilekit('trace --adb')).toMatchObject({ status: 1, stderr: expect.stringContaining('only a Quest') });
});
