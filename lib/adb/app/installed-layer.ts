import { readFileSync } from 'node:fs';
import type { TileKitError } from '../../base/tilekit-error.js';
import { LAYER_NAME, LINK_FILE } from '../../exec/layer-files.js';
import { fileError } from '../../files/read.js';
import type { Adb } from '../link/adb.js';
import { ANDROID_LIBRARY, ownerLives, RECORD, SETTINGS, SWEEP, UNDO } from '../link/leftovers.js';
import { adbError } from '../options.js';
import { type Ended, lastWords } from '../program.js';

export interface Installation {
  app: string;
  /** The library's path on the computer. */
  library: string;
  /** The text that tells the layer its socket and its token. */
  link: string;
  /** The socket's name on the device. */
  socket: string;
}

const INSTALLED = 'tilekit-installed';
/** The statuses with which the script gives up. */
const [BUSY, LOCKED] = [101, 102];

/**
 * Installs the layer, waits for its input to end, and undoes all. So it also tidies up where tilekit is killed or adb
 * hangs up. The link and the library come as its input, since every app could read them from /data/local/tmp.
 */
function script({ app, socket }: Installation, lines: number): string {
  const values = ['1', app, LAYER_NAME];
  const write = (name: string): string => `base64 -d | run-as ${app} sh -c 'rm -f ${name}; umask 77; cat > ${name}'`;
  return [
    `: ${socket}; ${UNDO}`,
    `mkdir ${RECORD} || { [ -d ${RECORD} ] && exit ${BUSY}; exit 1; }`,
    `leave() { trap '' HUP PIPE; undo; exit $1; }; trap 'leave 1' HUP PIPE`,
    `echo $$ > ${RECORD}/owner && echo ${app} > ${RECORD}/app || leave 1`,
    `for key in ${SETTINGS.join(' ')}`,
    `do was=$(settings get global $key </dev/null) && printf '%s\\n' "$was" > ${RECORD}/new && mv ${RECORD}/new ${RECORD}/$key || leave 1; done`,
    `read -r link && echo $link | ${write(LINK_FILE)} || leave 1`,
    `head -n ${lines} | ${write(ANDROID_LIBRARY)} && run-as ${app} chmod 700 ${ANDROID_LIBRARY} || leave 1`,
    ...SETTINGS.map((key, index) => `settings put global ${key} ${values[index]} </dev/null || leave ${LOCKED}`),
    `echo ${INSTALLED}`,
    // A trap runs only while the shell waits, so the reader is put in the background, where its input must be named.
    'exec 3<&0; cat <&3 >/dev/null 2>&1 & wait $!',
    'leave 0',
  ].join('; ');
}

function libraryLines(path: string): string[] {
  try {
    return readFileSync(path, 'base64').match(/.{1,4096}/g) ?? [];
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** tilekit's layer in one app, from `install` until `remove`. */
export class InstalledLayer {
  /** The link to the device has broken, or `remove` was called. */
  isGone = false;
  readonly #adb: Adb;
  readonly #installation: Installation;
  #release = (): void => {};

  constructor(adb: Adb, installation: Installation) {
    this.#adb = adb;
    this.#installation = installation;
  }

  /** `server` is where adb is to lead the socket. */
  async install(server: string): Promise<void> {
    const { library, link, socket } = this.#installation;
    const lines = libraryLines(library);
    const released = new Promise<void>((resolve) => {
      this.#release = resolve;
    });
    async function* input(): AsyncGenerator<string> {
      yield `${[Buffer.from(link).toString('base64'), ...lines].join('\n')}\n`;
      await released;
    }
    const refusal = await new Promise<Ended | undefined>((resolve, reject) => {
      let said = '';
      const onStdout = (bytes: Buffer): void => {
        said += bytes;
        if (said.includes(INSTALLED)) resolve(undefined);
      };
      void this.#adb
        .attempt(script(this.#installation, lines.length), { input: input(), onStdout })
        .then(resolve, reject)
        .finally(() => {
          this.isGone = true;
        });
    });
    if (refusal) throw await this.#failure(refusal);
    await this.#adb.reverse(socket, server);
  }

  /** Tells whether the device could be reached, and is as it was. */
  async remove(): Promise<boolean> {
    const { socket } = this.#installation;
    await this.#adb.closeReverse(socket);
    this.#release();
    const isOurs = `[ "$(settings get global gpu_debug_layers)" = ${LAYER_NAME} ]`;
    return this.#adb.tidy(`while ${ownerLives(socket)}; do sleep 0.05; done; ${SWEEP}; ${ownerLives()} || ! ${isOurs}`);
  }

  async #failure(ended: Ended): Promise<TileKitError> {
    if (ended.status === BUSY)
      return adbError(
        'Another tilekit exec is using this device, and Android puts layers in only one app at a time. End it first.',
      );
    if (ended.status === LOCKED)
      return adbError(
        `The device does not let adb change its settings. In its developer options, turn on "USB debugging (Security settings)" or "Disable permission monitoring", whichever it has. It said: ${lastWords(ended)}`,
      );
    return this.#adb.failure(ended);
  }
}
