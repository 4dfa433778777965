/** Linux's numbers, whatever the computer runs. */
const CRASHES = new Map([
  [4, 'SIGILL'],
  [5, 'SIGTRAP'],
  [7, 'SIGBUS'],
  [8, 'SIGFPE'],
  [11, 'SIGSEGV'],
]);
const SIGABRT = 6;
const SIGKILL = 9;
const SIGSTOP = 19;

/** A shell gives this plus the signal's number as the status of a process that a signal ended. */
export const SIGNALLED = 128;

export function describeCrash(signal: number): string {
  if (signal === SIGKILL)
    return 'The process on the device was killed, as Android does when memory runs out, and to an app that is closed. Close other apps, or try a smaller frame.';
  if (signal === SIGSTOP)
    return "Android froze tilekit's app, as it does with one that is not in front. Keep the headset on, close any dialog, and open no other app meanwhile.";
  if (signal === SIGABRT)
    return 'The process on the device aborted with SIGABRT, as it does for process.abort(), when Node runs out of memory, and where an assertion fails in native code. `adb logcat -b crash -d` shows where.';
  const name = CRASHES.get(signal);
  return name
    ? `The process on the device crashed with ${name}, most likely in the GPU's driver. \`adb logcat -b crash -d\` shows where. Restart the device if it happens again.`
    : `The process on the device was ended by signal ${signal}.`;
}
