// Finds adb, the NDK and what builds an APK: by the usual variables, and where Android Studio, Unity and Unreal put them.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { namesIn } from './folders.js';
import { adbError } from './options.js';

export interface Computer {
  env: NodeJS.ProcessEnv;
  platform: NodeJS.Platform;
  home: string;
}

export interface Ndk {
  compiler: string;
  sysroot: string;
}

export interface ApkTools {
  aapt2: string;
  zipalign: string;
  /** Java runs it, since its own starter is a batch file on Windows. */
  apksignerJar: string;
  androidJar: string;
  java: string;
  keytool: string;
}

/** NDKROOT and NDK_ROOT are the ones that Unreal's SetupAndroid sets. */
const NDK_VARIABLES = ['ANDROID_NDK_HOME', 'ANDROID_NDK_ROOT', 'ANDROID_NDK', 'NDKROOT', 'NDK_ROOT', 'NDK_HOME'];

const INSTALL_NDK =
  'Install "NDK (Side by side)" in Android Studio\'s SDK Manager, or set ANDROID_NDK_HOME to an NDK of r25 or later.';

const thisComputer = (): Computer => ({ env: process.env, platform: process.platform, home: homedir() });
const program = (name: string, { platform }: Computer): string => (platform === 'win32' ? `${name}.exe` : name);
const present = (paths: (string | undefined)[]): string[] => paths.filter((path): path is string => Boolean(path));

/** The folders in one, with the highest version first. */
function versionsIn(folder: string): string[] {
  const padded = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(12, '0'));
  return namesIn(folder)
    .sort((a, b) => (padded(a) < padded(b) ? 1 : -1))
    .map((name) => join(folder, name));
}

/** The Android module of each editor that Unity Hub has installed. */
function unityModules({ env, platform, home }: Computer): string[] {
  const programs = platform === 'win32' ? env.ProgramFiles : platform === 'darwin' ? '/Applications' : undefined;
  const module = `${platform === 'darwin' ? '' : 'Editor/Data/'}PlaybackEngines/AndroidPlayer`;
  return present([programs, home, join(home, 'Applications')])
    .flatMap((folder) => versionsIn(join(folder, 'Unity/Hub/Editor')))
    .map((editor) => join(editor, module));
}

/** Unreal uses Android Studio's SDK. */
function sdks(computer: Computer): string[] {
  const { env, home } = computer;
  return present([
    env.ANDROID_HOME,
    env.ANDROID_SDK_ROOT,
    env.LOCALAPPDATA && join(env.LOCALAPPDATA, 'Android/Sdk'),
    join(home, 'Library/Android/sdk'),
    join(home, 'Android/Sdk'),
    ...unityModules(computer).map((module) => join(module, 'SDK')),
  ]);
}

function onPath(name: string, { env }: Computer): string[] {
  return present((env.PATH ?? '').split(delimiter))
    .map((folder) => resolve(folder, name))
    .filter((path) => existsSync(path));
}

/** PATH comes before the SDKs, since an adb of another version would restart the server that the user's has started. */
export function findAdb(computer: Computer = thisComputer()): string {
  const chosen = computer.env.ADB;
  if (chosen) {
    const named = [...onPath(chosen, computer), ...onPath(program(chosen, computer), computer), resolve(chosen)];
    const path = named.find((path) => existsSync(path) && (!/[/\\]/.test(chosen) || path === resolve(chosen)));
    if (path) return path;
    throw adbError(`ADB names ${chosen}, and there is no such program. Correct or unset ADB.`);
  }
  const name = program('adb', computer);
  const path =
    onPath(name, computer)[0] ??
    sdks(computer)
      .map((sdk) => join(sdk, 'platform-tools', name))
      .find((path) => existsSync(path));
  if (path) return path;
  throw adbError(
    "adb was not found on PATH, in ANDROID_HOME, or in the SDK of Android Studio, Unity or Unreal. Install Android's platform-tools, or set ADB to the path of adb.",
  );
}

function ndkAt(root: string, computer: Computer): Ndk[] {
  return versionsIn(join(root, 'toolchains/llvm/prebuilt'))
    .map((host) => ({ compiler: join(host, 'bin', program('clang++', computer)), sysroot: join(host, 'sysroot') }))
    .filter(({ compiler }) => existsSync(compiler));
}

function lacksVulkan13({ sysroot }: Ndk): boolean {
  const header = join(sysroot, 'usr/include/vulkan/vulkan_core.h');
  return existsSync(header) && !readFileSync(header, 'utf8').includes('VK_VERSION_1_3');
}

function sdksWithAdbs(computer: Computer): string[] {
  const adbs = present([computer.env.ADB, ...onPath(program('adb', computer), computer)]);
  return [...sdks(computer), ...adbs.map((adb) => join(adb, '../..'))];
}

/** Where an NDK may be, with the first choice first. */
function ndkRoots(computer: Computer): string[] {
  return [
    ...present(NDK_VARIABLES.map((name) => computer.env[name])),
    ...sdksWithAdbs(computer).flatMap((sdk) => [...versionsIn(join(sdk, 'ndk')), join(sdk, 'ndk-bundle')]),
    ...unityModules(computer).map((module) => join(module, 'NDK')),
    ...onPath('ndk-build', computer).map(dirname),
  ];
}

export function findNdk(computer: Computer = thisComputer()): Ndk {
  const { env } = computer;
  const found = ndkRoots(computer).flatMap((root) => ndkAt(root, computer));
  const usable = found.find((ndk) => !lacksVulkan13(ndk));
  if (usable) return usable;
  const wrong = NDK_VARIABLES.find((name) => env[name]);
  const why = found[0]
    ? `The NDK of ${found[0].compiler} is too old: its headers lack Vulkan 1.3.`
    : wrong
      ? `${wrong} names ${env[wrong]}, which holds no NDK, and no other was found.`
      : 'No NDK was found in ANDROID_NDK_HOME, or where Android Studio, Unity and Unreal put one.';
  throw adbError(`tilekit compiles its native code for Android once, which needs the NDK. ${why} ${INSTALL_NDK}`);
}

const besideNdks = (computer: Computer, ...paths: string[]): string[] =>
  ndkRoots(computer)
    .filter((root) => existsSync(root))
    .flatMap((root) => paths.map((path) => join(root, path)));

function buildToolsAt(folder: string, computer: Computer): Pick<ApkTools, 'aapt2' | 'zipalign' | 'apksignerJar'>[] {
  const [aapt2 = '', zipalign = ''] = ['aapt2', 'zipalign'].map((name) => join(folder, program(name, computer)));
  if (!existsSync(aapt2) || !existsSync(zipalign)) return [];
  // Debian keeps the jar beside the programs.
  const jars = [join(folder, 'lib/apksigner.jar'), join(realpathSync(aapt2), '../apksigner.jar')];
  return jars.filter((jar) => existsSync(jar)).map((apksignerJar) => ({ aapt2, zipalign, apksignerJar }));
}

/** The folders of programs of each JDK: Unity's is beside its NDK, and Unreal uses Android Studio's. */
function jdks(computer: Computer): string[] {
  const { env, home } = computer;
  const studios = present([
    env.ProgramFiles && join(env.ProgramFiles, 'Android/Android Studio/jbr'),
    ...['/', home].map((root) => join(root, 'Applications/Android Studio.app/Contents/jbr/Contents/Home')),
    ...[home, '/opt', '/usr/local'].map((folder) => join(folder, 'android-studio/jbr')),
  ]);
  const homes = present([env.JAVA_HOME, ...besideNdks(computer, '../OpenJDK'), ...studios]);
  return [...homes.map((jdk) => join(jdk, 'bin')), ...onPath(program('keytool', computer), computer).map(dirname)];
}

export function findApkTools(computer: Computer = thisComputer()): ApkTools {
  const lacking = (what: string, remedy: string): Error =>
    adbError(
      `--xr builds a small app once, and ${what} found beside the NDK, or where Android Studio, Unity and Unreal put theirs. ${remedy}`,
    );
  const kits = [...besideNdks(computer, '../..', '..', '../SDK'), ...sdksWithAdbs(computer)];
  const inKits = (folder: string): string[] => kits.flatMap((sdk) => versionsIn(join(sdk, folder)));
  const install = (name: string): string =>
    `Install ${name} in Android Studio's SDK Manager, or set ANDROID_HOME to an SDK that has it.`;
  const [tools] = inKits('build-tools').flatMap((folder) => buildToolsAt(folder, computer));
  if (!tools)
    throw lacking('no build tools (aapt2, zipalign and apksigner) were', install('"Android SDK Build-Tools"'));
  const androidJar = inKits('platforms')
    .map((folder) => join(folder, 'android.jar'))
    .find((jar) => existsSync(jar));
  if (!androidJar) throw lacking('no android.jar was', install('an "SDK Platform"'));
  const [java, keytool] =
    jdks(computer)
      .map((bin) => ['java', 'keytool'].map((name) => join(bin, program(name, computer))))
      .find((paths) => paths.every((path) => existsSync(path))) ?? [];
  if (!java || !keytool) throw lacking('no JDK was', 'Install one, and set JAVA_HOME to it.');
  return { ...tools, androidJar, java, keytool };
}
