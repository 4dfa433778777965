// The device's end of a job. Its working folder is the job's own, and goes when the job does.
import { createInterface } from 'node:readline';
import { TileKitError } from '../../base/tilekit-error.js';
import { fullDisk } from '../options.js';
import { asciiLine, type ParcelFiles, parcelLines } from './parcel.js';
import { ParcelReader } from './parcel-reader.js';

export interface Reply {
  value: object;
  files?: ParcelFiles;
}

/** What a job may say before its reply. */
export type Notice = { output: 'stdout' | 'stderr'; bytes: string } | { app: 'awaited' | 'connected' };

/** Resolves once the line has left, so that no more is held than one line. */
function send(line: string): Promise<unknown> {
  return new Promise((resolve) => process.stdout.write(process.argv[2] + line, resolve));
}

export const notify = (notice: Notice): Promise<unknown> => send(asciiLine(notice));

async function unpack(): Promise<unknown> {
  const parcel = new ParcelReader((name) => name);
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    parcel.push(JSON.parse(line));
    if (parcel.value) return parcel.value;
  }
  throw new TileKitError('ADB_ERROR', "The job reached the device cut short. Update Android's platform-tools.");
}

function isFullDisk(error: unknown): boolean {
  const { code, cause } = Object(error);
  return code === 'ENOSPC' || (cause !== undefined && isFullDisk(cause));
}

/** Takes a parcel from standard input, and answers with one among whatever else goes to standard output. */
export async function serve<Request>(work: (request: Request) => Promise<Reply>): Promise<void> {
  const reply = async (value: object, files: ParcelFiles = []): Promise<void> => {
    for (const line of parcelLines(value, files)) await send(line);
  };
  try {
    const { value, files } = await work((await unpack()) as Request);
    await reply({ result: value }, files);
  } catch (thrown) {
    const error = isFullDisk(thrown) ? fullDisk() : thrown;
    if (!(error instanceof TileKitError)) throw error;
    await reply({ error: { ...error, message: error.message } });
  }
  process.stdin.destroy();
}
