// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
// An Android device as adb sees one: the real adbd, mksh and toybox, for a user who is not root and can write only to
// /data/local/tmp. It and adb's server share a network that has only a loopback, and neither can see USB.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readlinkSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { GAME, installApp } from '../../adb/standins/apps.js';
import { ROOT, standinEnvironment } from '../../support/environment.js';
import { BUILD_TOOLS } from './sdk.js';

const SHELL_USER = '2000';
const LIBRARIES = '/usr/lib/x86_64-linux-gnu';
const ADBD = `${ROOT}out/adbd`;
const SCRIPTS = `${ROOT}test/adb/standins/bin`;
const which = (name) => execFileSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).trim();

function makeSystem(system) {
  for (const name of ['bin', 'lib64']) mkdirSync(`${system}/${name}`, { recursive: true });
  const links = new Map(
    execFileSync('toybox', { encoding: 'utf8' })
      .trim()
      .split(/\s+/)
      .map((name) => [`bin/${name}`, '/real/toybox']),
  );
  links.set('bin/sh', '/real/mksh').set('lib64/libvulkan.so', `${LIBRARIES}/libvulkan.so.1`);
  for (const name of readdirSync(SCRIPTS)) links.set(`bin/${name}`, `${SCRIPTS}/${name}`);
  for (const name of ['c', 'm', 'dl', 'log']) links.set(`lib64/lib${name}.so`, '/real/libc.so');
  links.set('lib64/libandroid.so', `${ADBD}/libandroid.so`);
  for (const [name, target] of links) symlinkSync(target, `${system}/${name}`);
}

/** What `pm install` runs on an APK. Debian keeps some of their libraries apart from the rest. */
function apkJudges() {
  const javaSettings = readdirSync('/etc').flatMap((name) => (name.startsWith('java-') ? `/etc/${name}` : []));
  const needed = execFileSync('ldd', [`${BUILD_TOOLS}/zipalign`, `${BUILD_TOOLS}/aapt2`], { encoding: 'utf8' });
  const apart = [...needed.matchAll(/=> (?:\/usr)?(\/lib\/(?!x86_64)\S+)/g)].map(([, path]) => `/usr${path}`);
  return ['/usr/lib/android-sdk', '/usr/lib/jvm', '/usr/share/java', ...javaSettings, ...new Set(apart)];
}

function sandbox(folder, driver, diskBytes) {
  const variables = {
    ...standinEnvironment(driver, { validation: false }),
    PATH: '/system/bin',
    LD_LIBRARY_PATH: '/system/lib64',
    MESA_SHADER_CACHE_DISABLE: 'true',
    STANDIN_ANDROID: '/state',
  };
  const seen = [LIBRARIES, '/usr/lib64', '/usr/share/vulkan', '/sys', ADBD, SCRIPTS, `${ROOT}out/dev/standins`];
  const bound = [
    [`${ROOT}test/platforms/android/install-apk`, '/real/install-apk'],
    [`${ADBD}/app_process`, '/real/app_process'],
    [which('unzip'), '/real/unzip'],
    ...[...seen, ...apkJudges()].map((path) => [path, path]),
    [`${folder}/system`, '/system'],
    [which('toybox'), '/real/toybox'],
    [which('mksh'), '/real/mksh'],
    [`${ROOT}out/mobile/libc.so`, '/real/libc.so'],
  ];
  return [
    ...['bwrap', '--unshare-user', '--uid', SHELL_USER, '--gid', SHELL_USER, '--cap-drop', 'ALL'],
    ...['--unshare-pid', '--die-with-parent', '--clearenv', '--proc', '/proc', '--dev', '/dev'],
    ...bound.flatMap((paths) => ['--ro-bind', ...paths]),
    ...['--symlink', 'usr/lib', '/lib', '--symlink', 'usr/lib64', '/lib64', '--symlink', 'system/bin', '/bin'],
    ...['--symlink', realpathSync(which('java')), '/real/java'],
    ...['--bind', `${folder}/state`, '/state'],
    ...(diskBytes ? ['--size', `${diskBytes}`, '--tmpfs'] : ['--bind', `${folder}/tmp`]),
    ...['/data/local/tmp', '--remount-ro', '/', '--chdir', '/'],
    ...Object.entries(variables).flatMap((variable) => ['--setenv', ...variable]),
    // It is Debian 13's, and so are its libraries.
    `${ADBD}${LIBRARIES}/ld-linux-x86-64.so.2`,
    ...['--library-path', `${ADBD}${LIBRARIES}:${ADBD}${LIBRARIES}/android`, '--preload', `${ADBD}/no_vsock.so`],
    `${ADBD}/usr/lib/android-sdk/platform-tools/adbd`,
  ];
}

async function until(isSo, what) {
  for (let tries = 0; !isSo(); tries++) {
    if (tries === 600) throw new Error(what());
    await sleep(100);
  }
}

/** Namespaces that last as long as this process holds their input open, and the command that enters them. */
async function isolate() {
  const script = 'toybox ifconfig lo up && { [ ! -d /dev/bus ] || mount -t tmpfs none /dev/bus; } && echo && exec cat';
  const holder = spawn('unshare', ['-Urnm', 'sh', '-c', script], { stdio: ['pipe', 'pipe', 'inherit'] });
  await Promise.race([once(holder.stdout, 'data'), once(holder, 'exit')]);
  if (readlinkSync(`/proc/${holder.pid}/ns/net`) === readlinkSync('/proc/self/ns/net'))
    throw new Error('adbd would have had the network of this machine.');
  return { holder, enter: ['nsenter', '-t', `${holder.pid}`, '-U', '-n', '-m', '--preserve-credentials', '--wd=.'] };
}

/** Starts a device whose files are in `folder`. `driver` is the stand-in driver's options. */
export async function startDevice(folder, { driver = '', diskBytes } = {}) {
  for (const name of ['tmp', 'state', 'home']) mkdirSync(`${folder}/${name}`, { recursive: true });
  if (!existsSync(`${folder}/system`)) makeSystem(`${folder}/system`);
  installApp(`${folder}/state`, GAME);
  const { holder, enter } = await isolate();
  const adb = `${folder}/adb`;
  const variables = `env -i HOME='${folder}/home' TMPDIR='${folder}/home' ADB_MDNS=0`;
  writeFileSync(adb, `#!/bin/sh\nexec ${enter.join(' ')} ${variables} ${which('adb')} "$@"\n`, { mode: 0o755 });
  const adbd = spawn(enter[0], [...enter.slice(1), ...sandbox(folder, driver, diskBytes)]);
  let log = '';
  adbd.stderr.on('data', (bytes) => {
    log += bytes;
  });
  const run = (...args) => spawnSync(adb, args, { encoding: 'utf8' });
  const stop = () => {
    adbd.kill('SIGKILL');
    run('kill-server');
    holder.kill();
  };
  try {
    // The server looks for a local adbd only as it starts.
    const listening = ['sh', '-c', 'grep -qi ":15B3 " /proc/net/tcp /proc/net/tcp6'];
    await until(
      () => spawnSync(enter[0], [...enter.slice(1), ...listening]).status === 0,
      () => `adbd did not listen.\n${log}`,
    );
    await until(
      () => /\tdevice/.test(run('devices').stdout),
      () => `adb did not find adbd.\n${log}`,
    );
  } catch (error) {
    stop();
    throw error;
  }
  return { adb, stop, unplug: () => adbd.kill('SIGKILL'), shell: (script) => run('shell', script).stdout };
}
