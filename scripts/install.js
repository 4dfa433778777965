// Builds the addon in an installed package that has no prebuild for this platform. It never fails the install: the
// model works without the addon, and `tilekit doctor` shows the note that is left here.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { attempt, gypEnvironment, say } from './support/shell.js';

/** @returns {boolean} */
function loads() {
  try {
    return Boolean(createRequire(import.meta.url)('node-gyp-build')(process.cwd()));
  } catch {
    return false;
  }
}

// In a clone, which has the sources in lib/, scripts/prepare.js builds next.
if (!existsSync('lib') && !loads()) {
  const { npm_config_node_gyp: gyp } = process.env;
  const { ok, output } = attempt([...(gyp ? [process.execPath, gyp] : ['node-gyp']), 'rebuild'], {
    env: gypEnvironment(),
  });
  if (!ok) {
    const lines = output.split('\n');
    const cause =
      lines.find((line) => /error:|No such file|not found|Could not find/i.test(line)) ??
      lines.find((line) => /error/i.test(line));
    mkdirSync('build', { recursive: true });
    writeFileSync('build/install-failure.txt', `the build failed with "${(cause ?? lines[0])?.trim()}".\n`);
    say('The addon did not build. The model works without it; `npx tilekit doctor` says how to mend it.');
  }
}
