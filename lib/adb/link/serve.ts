// The device's end of a job. Its working folder is the job's own, and goes when the job does.
import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import { TileKitError } from '../../base/tilekit-error.js';
import { fullDisk } from '../options.js';
import { type ParcelFiles, type ParcelLine, parcelLines } from './parcel.js';

export interface Reply {
  value: object;
  files?: ParcelFiles;
}

async function unpack(): Promise<unknown> {
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    const { name, base64, value }: ParcelLine = JSON.parse(line);
    if (name === undefined) return value;
    mkdirSync(base64 === undefined ? name : dirname(name), { recursive: true });
    if (base64 !== undefined) appendFileSync(name, base64, 'base64');
  }
  throw new TileKitError('ADB_ERROR', "The job reached the device cut short. Update Android's platform-tools.");
}

function isFullDisk(error: unknown): boolean {
  const { code, cause } = Object(error);
  return code === 'ENOSPC' || (cause !== undefined && isFullDisk(cause));
}

/** Takes a parcel from standard input, and answers with one among whatever else goes to standard output. */
export async function serve<Request>(work: (request: Request) => Promise<Reply>): Promise<void> {
  const send = (value: object, files: ParcelFiles = []): void => {
    for (const line of parcelLines(value, files)) process.stdout.write(process.argv[2] + line);
  };
  try {
    const { value, files } = await work((await unpack()) as Request);
    send({ result: value }, files);
  } catch (thrown) {
    const error = isFullDisk(thrown) ? fullDisk() : thrown;
    if (!(error instanceof TileKitError)) throw error;
    send({ error: { ...error, message: error.message } });
  }
  process.stdin.destroy();
}
