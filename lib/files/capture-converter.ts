// Runs `renderdoccmd` or `gfxrecon-convert` on the tool's own file.
import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf } from '../base/tilekit-error.js';
import { badCapture } from '../follower/steps/errors.js';
import { type Converter, convertCommand } from '../import/kinds.js';
import { temporaryFolderError } from './read.js';

const QUOTED_LENGTH = 400;
const PROBE_BYTES = 1 << 16;
/** `gfxrecon-convert` says so, and still exits with 0. */
const INCOMPLETE = /incomplete block/i;

/** Ctrl-C is left to the converter, so that its half-written file can be removed. */
function runToEnd(program: string, args: string[]): SpawnSyncReturns<string> {
  const wait = (): void => {};
  process.on('SIGINT', wait);
  try {
    return spawnSync(program, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: Infinity });
  } finally {
    process.off('SIGINT', wait);
  }
}

/** A converter that runs out of room may blame the capture, or say nothing and leave half of its output. */
function checkRoom(path: string): void {
  try {
    writeFileSync(path, Buffer.alloc(PROBE_BYTES));
  } catch (error) {
    throw temporaryFolderError(tmpdir(), error);
  }
}

function convert(converter: Converter, path: string, output: string): void {
  const { program, tool } = converter;
  const { error, status, signal, stdout, stderr } = runToEnd(program, converter.args(resolve(path), output));
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT')
    throw badCapture(
      `This is ${tool}'s own file, and ${program} is not on the PATH to convert it. Run this where ${tool} is installed, and give tilekit the result:\n  ${convertCommand(converter, path)}`,
    );
  if (error) throw badCapture(`${program} could not be run: ${messageOf(error)}.`);
  checkRoom(`${output}.room`);
  const said = `${stdout}\n${stderr}`.trim().replace(/\s+/g, ' ');
  if (status === 0 && existsSync(output) && !INCOMPLETE.test(said) && !said.includes('] ERROR - Failed to read'))
    return;
  if (status === 0 && INCOMPLETE.test(said))
    throw badCapture(
      `The capture is cut off, as it is when the app is killed. To use the whole frames before the cut, run this and give tilekit the result:\n  ${convertCommand(converter, path)}`,
    );
  if (signal === 'SIGINT') throw badCapture(`${program} was interrupted.`);
  throw badCapture(
    `${program} could not convert it${said ? `: ${said.slice(-QUOTED_LENGTH).replace(/\.$/, '')}` : ''}. The file may be cut off, not of Vulkan, or from a newer ${tool}. Convert it with the version that captured it:\n  ${convertCommand(converter, path)}`,
  );
}

/** Has `read` read the converted file, which lasts only that long. */
export function withConverted<T>(converter: Converter, path: string, read: (converted: string) => T): T {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), 'tilekit-'));
  } catch (error) {
    throw temporaryFolderError(tmpdir(), error);
  }
  try {
    const output = join(folder, `capture${converter.output}`);
    convert(converter, path, output);
    return read(output);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
