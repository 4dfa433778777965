// adb and adbd in one, for tests that need no real ones: it opens no socket, and refuses what tilekit should not ask.
// The device is the folder $STANDIN_ANDROID, whose file `devices` is what `adb devices -l` lists.
import { spawn } from 'node:child_process';
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const { STANDIN_ANDROID: state, PATH, ANDROID_SERIAL } = process.env;
const onDevice = (text) =>
  text.replaceAll('/data/local/tmp', `${state}/tmp`).replaceAll('/proc/net/unix', `${state}/sockets`);
const listing = readFileSync(`${state}/devices`, 'utf8');
const args = process.argv.slice(2);
const serial = args[0] === '-s' ? args.splice(0, 2)[1] : ANDROID_SERIAL;
const [command, ...rest] = args;

function fail(message) {
  process.stderr.write(`adb: ${message}\n`);
  process.exit(1);
}

function chooseDevice() {
  const devices = [...listing.matchAll(/^(\S+) +(\w+)/gm)].filter(([, name]) => !serial || name === serial);
  if (devices.length === 0) fail(serial ? `device '${serial}' not found` : 'no devices/emulators found');
  if (devices.length > 1) fail('more than one device/emulator');
  if (devices[0][2] !== 'device') fail(`device ${devices[0][2]}`);
  appendFileSync(`${state}/adb-calls`, `${devices[0][1]} ${command}\n`);
}

/** As under adbd, the shell leads a session, has nothing of the client's environment, and alone is told of a hang-up. */
function shell(script) {
  const own = JSON.parse(readFileSync(`${state}/environment.json`, 'utf8'));
  const env = { PATH, STANDIN_ANDROID: state, ...own };
  const child = spawn('/bin/sh', ['-c', onDevice(script)], { cwd: '/', env, detached: true });
  process.stdin.pipe(child.stdin).on('error', () => {});
  child.stdout.pipe(process.stdout);
  child.stderr.pipe(process.stderr);
  const hangUp = () => {
    child.kill('SIGHUP');
    process.exit(255);
  };
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, hangUp);
  const cable = setInterval(() => readFileSync(`${state}/devices`, 'utf8') === listing || hangUp(), 50);
  child.on('close', (status) => {
    clearInterval(cable);
    process.stdin.destroy();
    process.exitCode = status ?? 255;
  });
}

function push(from, to) {
  if (!to.startsWith('/data/local/tmp/tilekit/')) fail(`error: failed to copy to '${to}': Permission denied`);
  if (existsSync(`${state}/full`)) {
    writeFileSync(onDevice(to), '');
    fail(`error: failed to copy '${from}' to '${to}': remote write failed: No space left on device`);
  }
  cpSync(from, onDevice(to), { recursive: true });
}

/** Lists the socket as the kernel would. In place of relaying, it gives the layer's files the far end's path. */
function reverse(from, to) {
  const list = existsSync(`${state}/sockets`) ? readFileSync(`${state}/sockets`, 'utf8') : '';
  const name = `@${/^localabstract:(\S+)$/.exec(from === '--remove' ? to : from)?.[1] ?? fail('error: bad socket')}`;
  if (from === '--remove') {
    if (!list.includes(name)) fail(`error: listener '${to}' not found`);
    return writeFileSync(`${state}/sockets`, list.replace(`${name}\n`, ''));
  }
  writeFileSync(`${state}/sockets`, `${list}${name}\n`);
  for (const link of readdirSync(`${state}/apps`).map((app) => `${state}/apps/${app}/data/libVkLayer_tilekit.link`))
    if (existsSync(link))
      writeFileSync(link, readFileSync(link, 'utf8').replace(name, to.replace(/^localfilesystem:/, '')));
}

if (args.join(' ') === 'devices -l') process.stdout.write(`List of devices attached\n${listing}\n`);
else {
  chooseDevice();
  if (command === 'shell' && rest[0] === '-T' && rest.length === 2 && /^[ -~]+$/.test(rest[1])) shell(rest[1]);
  else if (command === 'push' && rest.length === 2) push(...rest);
  else if (command === 'reverse' && rest.length === 2) reverse(...rest);
  else fail(`The stand-in does not take: ${args.join(' ')}`);
}
