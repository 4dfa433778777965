// Runs on the device before a file of node:test. Its tests would otherwise run ahead of the reporter, and a crash would
// take their results with it.
import { beforeEach } from 'node:test';
import { isMainThread } from 'node:worker_threads';

// A test may mock the timers.
const later = setImmediate;

// A worker and a forked process inherit Node's flags.
if (isMainThread && !process.send) beforeEach(() => new Promise((resolve) => later(resolve)));
