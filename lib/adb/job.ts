// The computer's end of a job: one of tilekit's modules, run on the device. Once tilekit is there it takes one call of adb.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { type ErrorCode, TileKitError } from '../base/tilekit-error.js';
import { withScratch } from './folders.js';
import { Adb } from './link/adb.js';
import { describeCrash, SIGNALLED } from './link/crash.js';
import { MarkedLines } from './link/marked-lines.js';
import { type ParcelFiles, type ParcelLine, parcelLines } from './link/parcel.js';
import { type Arrivals, ParcelReader } from './link/parcel-reader.js';
import type { Notice } from './link/serve.js';
import { adbError, type DeviceOptions } from './options.js';
import { DEVICE_ROOT } from './runtime/installation.js';
import type { DeviceFacts } from './runtime/runtime.js';
import { type Site, shellSite } from './site.js';
import { appSite, UNINSTALL } from './xr/app-site.js';
import { AppWatch } from './xr/app-watch.js';

export interface Job extends DeviceOptions {
  /** The module that calls `serve`, as a path from `dist/cjs`. */
  entry: string;
  /** Run it as the user of tilekit's own app, which is started once the module asks for it. */
  xr: boolean;
  request: object;
  files: ParcelFiles;
  onStdout(bytes: Buffer): void;
  onStderr(bytes: Buffer): void;
}

interface Reply<Result> {
  result: Result;
  error?: { code: ErrorCode; message: string };
}

interface Heard {
  /** Given only where tilekit is not yet on the device. */
  facts?: DeviceFacts;
  started?: boolean;
  status?: number;
}

/**
 * When adb goes, for Ctrl-C or with the cable, adbd sends SIGHUP to this shell alone, which leads a process group. A trap
 * runs only while the shell waits, so Node is put in the background, where its input must be named.
 */
function script(site: Site, id: string, marker: string, entry: string): string {
  const { folder, asOwner, clearing } = site;
  const run = `${folder}/run-${id}`;
  const facts = '$(getprop ro.product.cpu.abi),$(getconf PAGE_SIZE),$(getprop ro.build.version.sdk)';
  const node = [
    `cd ${run}`,
    `export HOME=${run} TMPDIR=${run} TILEKIT_UNDER_ADB=${run} TILEKIT_ADDON=${folder}/tilekit.node`,
    `export LD_LIBRARY_PATH=${folder}\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}`,
    `exec ${folder}/node ${folder}/node_modules/tilekit/dist/cjs/${entry} ${marker}`,
  ];
  const removal = [...clearing, asOwner(`rm -rf ${run}`)].join('; ');
  return [
    'exec 3<&0',
    ...site.opening(`echo ${marker}waiting`),
    `if ! ${asOwner(`test -d ${folder}`)} 2>/dev/null; then echo ${marker}absent,${facts}; exit; fi`,
    `trap '${asOwner('kill -9 $!')}; ${removal}; kill -9 -$$' HUP PIPE`,
    `${asOwner(`mkdir ${run}`)} || exit`,
    ...clearing,
    `echo ${marker}started`,
    `${asOwner(node.join('; '))} <&3 3<&- & wait $!`,
    `status=$?; ${removal}; echo ${marker}ended,$status`,
  ].join('; ');
}

function hear(heard: Heard, line: string, { onProgress }: Job): void {
  const [event, first = '', pageSize = '', apiLevel = ''] = line.split(',');
  if (event === 'absent') heard.facts = { abi: first, pageSize, apiLevel };
  if (event === 'waiting') onProgress?.({ step: "Waiting for another run to finish with tilekit's app" });
  if (event === 'started') heard.started = true;
  if (event === 'ended') heard.status = Number(first);
}

async function attempt(adb: Adb, site: Site, job: Job, parcel: ParcelReader): Promise<Heard> {
  const id = randomBytes(8).toString('hex');
  const marker = `@tilekit-${id}:`;
  const heard: Heard = {};
  // Until the job has started, what comes is adb's own.
  const early: Buffer[] = [];
  const onStderr = (bytes: Buffer): unknown => (heard.started ? job.onStderr(bytes) : early.push(bytes));
  const watch = new AppWatch(job);
  const onRecord = (record: ParcelLine | Notice): void => {
    if ('app' in record) watch.hear(record.app);
    else if (!('output' in record)) parcel.push(record);
    else job[record.output === 'stdout' ? 'onStdout' : 'onStderr'](Buffer.from(record.bytes, 'base64'));
  };
  const onLine = (line: string): void => {
    adb.answered();
    watch.heardAt = Date.now();
    if (line.startsWith('{')) onRecord(JSON.parse(line));
    else hear(heard, line, job);
    if (heard.started) for (const bytes of early.splice(0)) job.onStderr(bytes);
  };
  const lines = new MarkedLines(marker, onLine, (bytes) => (heard.started ? job.onStdout(bytes) : early.push(bytes)));
  const ended = await adb
    .attempt(script(site, id, marker, job.entry), {
      signal: watch.signal,
      input: parcelLines(job.request, job.files),
      onStdout: (bytes) => lines.push(bytes),
      onStderr,
    })
    .finally(() => {
      watch.close();
      parcel.close();
    });
  if (heard.facts || heard.status !== undefined) return heard;
  throw await adb.failure({ ...ended, stdout: Buffer.concat(early).toString() }, heard.started);
}

function whyNoReply(status: number, { xr }: Job): TileKitError {
  if (status > SIGNALLED) return new TileKitError('DEVICE_LOST', describeCrash(status - SIGNALLED));
  const remedy = process.env.TILEKIT_ANDROID_RUNTIME
    ? 'Check that TILEKIT_ANDROID_RUNTIME holds a Node for this device, with its libraries.'
    : `To have tilekit copied again, run \`adb shell rm -r ${DEVICE_ROOT}\`${xr ? ` and ${UNINSTALL}` : ''}.`;
  return adbError(`Node ended on the device with status ${status}, and gave no result. ${remedy}`);
}

/** Throws what the module threw, or else why it could not run. The files that came back last as long as `finish` runs. */
export async function runJob<Result, T>(job: Job, finish: (result: Result, files: Arrivals) => T): Promise<T> {
  const adb = new Adb(job);
  const site = job.xr ? appSite() : shellSite();
  return withScratch(async (inbox) => {
    const parcel: ParcelReader = new ParcelReader(() => join(inbox, `${parcel.arrivals.size}`));
    let heard = await attempt(adb, site, job, parcel);
    if (heard.facts) {
      await site.install(adb, heard.facts, job);
      heard = await attempt(adb, site, job, parcel);
    }
    const reply = parcel.value as Reply<Result> | undefined;
    if (!reply) throw whyNoReply(heard.status ?? 0, job);
    if (!reply.error) return finish(reply.result, parcel.arrivals);
    const { code, message, ...details } = reply.error;
    throw Object.assign(new TileKitError(code, message), details);
  });
}
