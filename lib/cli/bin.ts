#!/usr/bin/env node
import { fail, main } from './main.js';

// What a stream or a timer throws does not pass through `main`.
process.on('uncaughtException', (error) => {
  try {
    process.exit(fail(error));
  } catch {
    console.error(error);
    process.exit(1);
  }
});

void main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
