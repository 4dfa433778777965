// Makes prebuilds/linux-x64 and prebuilds/linux-arm64.
import { needPrebuild } from './support/builds.js';
import { needNpmPackages } from './support/packages.js';
import { say } from './support/shell.js';

if (process.platform !== 'linux') {
  say('The prebuilds are made on Linux, so none is made here.');
} else {
  needNpmPackages();
  needPrebuild('x64');
  needPrebuild('arm64');
}
