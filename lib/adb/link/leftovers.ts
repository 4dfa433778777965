// What `exec --app` changes on a device, and the scripts that undo it. Left behind, its settings would stop the app from
// starting, so they are undone by whoever can: the shell that made them, the end of the run, or the next command.
import { LAYER_NAME, LINK_FILE } from '../../exec/layer-files.js';

/** While it exists, one run has the device. It holds that run's `owner`, its `app`, and each setting's earlier value. */
export const RECORD = '/data/local/tmp/tilekit-layer';
export const ANDROID_LIBRARY = 'libVkLayer_tilekit.so';
export const SOCKET_PREFIX = 'tilekit-app-';

/** In the order in which they are recorded and set. The last puts the layer in the app, and so is undone first. */
export const SETTINGS = ['enable_gpu_debug_layers', 'gpu_debug_app', 'gpu_debug_layers'];

/**
 * Succeeds while the shell that made the record lives, whose script begins with `: SOCKET`. After a restart its number
 * may be that of the very shell that asks, so the pattern does not match itself.
 */
export const ownerLives = (socket: string = SOCKET_PREFIX): string =>
  `grep -qs '[:] ${socket}' /proc/$(cat ${RECORD}/owner)/cmdline`;

/** Defines `undo`. Settings that another tool has taken over since are left to it. The files go last. */
export const UNDO = [
  `undo() { layers=$(settings get global gpu_debug_layers) || return`,
  `app=$(cat ${RECORD}/app || settings get global gpu_debug_app)`,
  `if [ "$layers" = ${LAYER_NAME} ] || { was=$(cat ${RECORD}/gpu_debug_layers) && [ "$layers" = "$was" ]; }`,
  `then for key in ${[...SETTINGS].reverse().join(' ')}`,
  `do was=$(cat ${RECORD}/$key || echo null)`,
  `if [ "$(settings get global $key)" = "$was" ]; then :`,
  `elif [ "$was" = null ]; then settings delete global $key`,
  `else settings put global $key "$was"; fi || return; done; fi`,
  `run-as "$app" rm -f ${ANDROID_LIBRARY} ${LINK_FILE}`,
  `rm -rf ${RECORD}; } </dev/null >/dev/null 2>&1`,
].join('; ');

export const FOUND_MARKER = '@tilekit-leftover:';

/**
 * Undoes what no living run owns. It writes marked lines to standard error: `undone` or `stuck`, and the name of each
 * socket, which only adb can close.
 */
export const SWEEP = [
  `( ${UNDO}`,
  `${ownerLives()} && exit`,
  `if [ -d ${RECORD} ] || [ "$(settings get global gpu_debug_layers)" = ${LAYER_NAME} ]`,
  `then undo && echo ${FOUND_MARKER}undone || echo ${FOUND_MARKER}stuck; fi`,
  `for name in $(grep -o '${SOCKET_PREFIX}[0-9a-f]*' /proc/net/unix | sort -u)`,
  `do echo ${FOUND_MARKER}$name; done ) </dev/null >&2 2>/dev/null`,
].join('; ');
