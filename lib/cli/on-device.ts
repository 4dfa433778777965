import { runScript } from '../adb/script/run-script.js';
import { SERIAL_FLAG, XR_FLAG } from './adb/flags.js';
import { withSession } from './adb/session.js';
import type { Command } from './command.js';

export const command: Command = {
  operand: 'FILE',
  rest: '[ARGS…]',
  flags: {
    push: { value: 'PATH', help: 'Copy this file or folder over first. Repeat it for more' },
    pull: { value: 'PATH', help: 'Fetch what the script changes in this file or folder. Repeat it for more' },
    xr: { help: XR_FLAG.xr.help },
    ...SERIAL_FLAG,
  },
  examples: [
    ['on-device node_modules/tilekit/examples/on-device/tiles.test.ts', "A test of the attached device's own driver"],
    ['on-device node_modules/tilekit/examples/on-device/hint.test.ts --xr', 'A vitest file that also sends the hint'],
    ['on-device measure.js --push frames --pull results.json -- 50', 'A script with data, a result and an argument'],
  ],
  run: (args) =>
    withSession(args, (session) =>
      runScript(args.operands[0] as string, {
        ...session,
        args: args.rest,
        env: {},
        xr: args.has('xr'),
        push: args.repeated('push'),
        pull: args.repeated('pull'),
        onStdout(bytes) {
          session.onStderr('');
          process.stdout.write(bytes);
        },
      }),
    ),
};
