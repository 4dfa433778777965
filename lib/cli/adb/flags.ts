import type { Flag } from '../arguments.js';

export const SERIAL_FLAG = {
  serial: { value: 'S', help: 'Which of several attached devices to use (default: ANDROID_SERIAL)' },
} satisfies Record<string, Flag>;

export const ADB_FLAGS = {
  adb: { onDevice: true, help: 'Run on the attached Android device. Paths stay those of this computer' },
  serial: { ...SERIAL_FLAG.serial, needs: 'adb' },
} satisfies Record<string, Flag>;

export const XR_FLAG = {
  xr: { needs: 'adb', help: "Run inside a small app of tilekit's own, which it installs, to reach the OpenXR runtime" },
} satisfies Record<string, Flag>;
