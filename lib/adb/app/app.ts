import { invalid, type TileKitError } from '../../base/tilekit-error.js';
import { show } from '../../base/validate.js';
import type { Adb } from '../link/adb.js';
import { adbError } from '../options.js';
import { lastWords } from '../program.js';

const PACKAGE_NAME = /^[a-z]\w*(\.[a-z]\w*)+$/i;
/** A Quest's store builds have the second in place of the first. */
const CATEGORIES = ['LAUNCHER', 'INFO'];
/** `am start -W` waits for a window to be drawn, which an app for a headset may never do. */
const START_SECONDS = 15;

/** What a Quest shows in place of an app, while `am` says that all went well. */
const DIALOGS = new Map([
  [
    'LaunchCheckControllerRequiredDialogActivity',
    'its dialog that asks for the controllers. Wake them by pressing a button on each',
  ],
  ['GuardianDialogActivity', 'its dialog for the boundary. Put the headset on, and set or confirm the boundary'],
]);

/** The lines of a tombstone, and of Java's report, that say what happened. */
const CAUSE_OF_CRASH = /^(signal \d+ \(\w+\)|Abort message: .*|[\w.$]+(Exception|Error)\b.*)/gm;

export function packageName(name: unknown): string {
  if (typeof name === 'string' && PACKAGE_NAME.test(name)) return name;
  throw invalid(`--app takes a package name, such as com.example.game, not ${show(name)}.`);
}

/** An app that is installed on the device. */
export class App {
  readonly name: string;
  readonly #adb: Adb;
  /** The arguments with which `am start` opens it. */
  readonly #intent: string;
  /** The device's clock when it was last started, as logcat takes it. */
  #startedAt = '0.0';

  private constructor(adb: Adb, name: string, intent: string) {
    this.name = name;
    this.#adb = adb;
    this.#intent = intent;
  }

  static async find(adb: Adb, name: string): Promise<App> {
    const asks = CATEGORIES.map(
      (category) =>
        `pm resolve-activity --brief -a android.intent.action.MAIN -c android.intent.category.${category} ${name}`,
    );
    const words = (await adb.shell(`pm path ${packageName(name)} && { ${asks.join('; ')}; }; true`)).split(/\s+/);
    if (!words.some((word) => word.startsWith('package:')))
      throw invalid(`The device has no app ${name}. \`adb shell pm list packages -3\` lists those that it has.`);
    const activity = words.find((word) => word.startsWith(`${name}/`) && /^[\w./$]+$/.test(word));
    return new App(adb, name, activity ? `-n '${activity}'` : name);
  }

  /** The ABI of its process. One with no native libraries has the device's. */
  async abi(): Promise<string> {
    const said = await this.#adb.shell(
      `dumpsys package ${this.name} | grep primaryCpuAbi=; echo primaryCpuAbi=$(getprop ro.product.cpu.abi)`,
    );
    return /primaryCpuAbi=(?!null\b)(\S*)/.exec(said)?.[1] ?? '';
  }

  async checkDebuggable(): Promise<void> {
    const said = await this.#adb.shell(`run-as ${this.name} true 2>&1 && echo entered; true`);
    if (/^entered\s*$/m.test(said)) return;
    throw adbError(
      said.includes('not debuggable')
        ? `${this.name} is not debuggable, so Android lets no layer into it. Install a build that is: Unity's Development Build, Unreal's without For Distribution, Godot's Export With Debug, or Gradle's debug variant.`
        : `Android does not let adb into the folder of ${this.name}. Unlock the device, or install the app again. It said: ${lastWords({ stdout: said, stderr: '' })}`,
    );
  }

  /** Opens it, and throws where Android refuses or a headset shows a dialog instead. Its process may still die. */
  start(): Promise<void> {
    return this.#startAfter('true');
  }

  restart(): Promise<void> {
    return this.#startAfter(`am force-stop ${this.name}`);
  }

  async stop(): Promise<void> {
    await this.#adb.shell(`am force-stop ${this.name}`);
  }

  /** Whether the process that has the app's own name runs. */
  async hasMainProcess(): Promise<boolean> {
    return /\d/.test(await this.#adb.shell(`pidof ${this.name}; true`));
  }

  /** An app may name its processes, and each then has a suffix. */
  async isRunning(): Promise<boolean> {
    return /\d/.test(await this.#adb.shell(`pidof ${this.name} || pgrep -f '^${this.name}:'; true`));
  }

  /** What Android has logged of a crash since it was started, if it has crashed. */
  async crash(): Promise<string | undefined> {
    const log = await this.#adb.shell(`logcat -b crash -d -v raw -T ${this.#startedAt}; true`);
    const own = new RegExp(`(>>> |Process: )${this.name.replaceAll('.', '\\.')}[ ,:]`);
    const report = log.split(/^(?=\*\*\* \*\*\*|FATAL EXCEPTION)/m).find((report) => own.test(report));
    if (report === undefined) return undefined;
    const cause = (report.match(CAUSE_OF_CRASH) ?? []).slice(0, 2).join(', ');
    return `crashed${cause && ` (${cause})`}. \`adb logcat -b crash -d\` shows where`;
  }

  /** The error for a process that has gone before it did what was wanted of it. */
  async diedAtStart(): Promise<TileKitError> {
    const how = (await this.crash()) ?? 'ended, and logged no crash. `adb logcat -d` may say why';
    return adbError(`${this.name} died at its start: it ${how}. Check that it starts without tilekit.`);
  }

  /** Android pauses every app while the device sleeps, so call this where one does nothing. */
  async checkAwake(): Promise<void> {
    if (/=(Asleep|Dozing)/.test(await this.#adb.shell('dumpsys power | grep mWakefulness=; true')))
      throw adbError(`The device is asleep, so ${this.name} does not run. Put the headset on, or unlock the phone.`);
  }

  async #startAfter(before: string): Promise<void> {
    const clock = await this.#adb.shell(`${before}; date +%s.%N`);
    // An old `date` knows no fraction.
    const [, seconds = '0', fraction = '0'] = /^(\d+)\.(\d{3})?/m.exec(clock) ?? [];
    this.#startedAt = `${seconds}.${fraction}`;
    // `am` can report an error and still exit with 0.
    const said = await this.#adb.shell(`timeout ${START_SECONDS} am start -W ${this.#intent} 2>&1; true`);
    const error = /^(Error|Exception|Security exception|java\.).*/m.exec(said)?.[0];
    if (error) throw adbError(`${this.name} did not start. ${error.trim()}`);
    const dialog = DIALOGS.get(/^Activity: .*\.(\w+)/m.exec(said)?.[1] ?? '');
    if (dialog) throw adbError(`The headset holds ${this.name} behind ${dialog}, and try again.`);
  }
}
