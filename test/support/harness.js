import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeEach, expect } from 'vitest';
import { open } from '../../lib/index.js';
import { MISSING_STANDIN, PLAIN, ROOT, standinEnvironment } from './environment.js';

export const BIN = join(ROOT, 'dist/cjs/cli/bin.js');

/** Skips the tests around it where something is missing. In CI that is a failure. */
export function needs(missing) {
  beforeEach((context) => {
    if (missing && process.env.CI) throw new Error(`This test cannot run: ${missing}`);
    if (missing) context.skip(missing);
  });
}

export function lacksProgram(name) {
  return spawnSync(name, ['--version']).error && `${name} is not installed`;
}

/** A folder for the tests of one file. The result gives a path in it, and writes the file if given its contents. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'tilekit-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = '', contents = undefined) => {
    if (contents !== undefined) writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
}

export function spawn(program, args, { env, ...options } = {}) {
  return spawnSync(program, args, {
    cwd: ROOT,
    encoding: 'utf8',
    maxBuffer: Infinity,
    timeout: 580_000,
    ...options,
    env: { ...process.env, ...PLAIN, ...env },
  });
}

/** Runs the built command line. */
export function tilekit(args, options) {
  const result = spawn(process.execPath, [BIN, ...(typeof args === 'string' ? args.split(' ') : args)], options);
  return Object.defineProperty(result, 'json', { get: () => JSON.parse(result.stdout) });
}

/** What a function throws. */
export function thrown(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}

export const refusal = (code, message = '', more = {}) => ({
  name: 'TileKitError',
  code,
  message: expect.stringMatching(message),
  ...more,
});

/** Puts the stand-ins behind the loaders. Every test then also fails on a broken rule, a validation message or a leak. */
export function useStandins() {
  needs(MISSING_STANDIN);
  const file = scratch();
  const log = file('standin.jsonl');
  const opened = [];
  const entries = () =>
    readFileSync(log, 'utf8')
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  const standins = {
    entries,
    env: (options, more) => ({ ...standinEnvironment(options, more), TILEKIT_STANDIN_LOG: log }),
    /** Changes how the stand-ins behave from now on. */
    set: (options, more) => Object.assign(process.env, standins.env(options, more)),
    keep: (object) => opened[opened.push(object) - 1],
    open(options = '', openOptions = {}) {
      standins.set(options);
      return standins.keep(open(openOptions));
    },
    /** What the validation layer says that it checks, in this process's environment. */
    validationEnables() {
      const settings = ['report_flags = info', 'debug_action = VK_DBG_LAYER_ACTION_LOG_MSG', 'log_filename = stdout'];
      const path = file('vk_layer_settings.txt', settings.map((line) => `khronos_validation.${line}\n`).join(''));
      return /Current Enables:.*/.exec(
        tilekit('doctor', { env: { ...standins.env(), VK_LAYER_SETTINGS_PATH: path } }).stdout,
      )?.[0];
    },
    calls: (name) => entries().filter(({ call }) => call === name),
    forget: () => writeFileSync(log, ''),
    closeAll() {
      for (const object of opened.splice(0).reverse()) object.close();
    },
    expectClean: () => expect(entries().filter(({ violation, leaked }) => violation || leaked)).toEqual([]),
  };
  beforeEach(standins.forget);
  afterEach(() => {
    standins.closeAll();
    standins.expectClean();
  });
  return standins;
}

/** One suite of behaviours runs against both. */
export const BACKENDS = [
  { name: 'the stand-in driver', options: '', tiles: 'driver', memory: 'driver' },
  { name: 'the fallback', options: 'passive', tiles: 'model', memory: 'emulated' },
];

export function sameBytes(a, b) {
  return Buffer.compare(a, b) === 0;
}
