// Fills the package before npm packs it. With `--pack`, as for `npm pack`, the addon must build. Without, as for an
// install from a git URL or a path, no system package is installed and a failed native build is let pass.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { addonIsBuilt, buildTypeScript, prebuild } from './support/builds.js';
import { needNpmPackages, needSystemPackages } from './support/packages.js';
import { fail, say } from './support/shell.js';

const packing = process.argv.includes('--pack');

if (packing) needSystemPackages('compile');
needNpmPackages();
buildTypeScript();

// Those of `npm run build:prebuilds` are brought up to date, so that no stale one ships. Those of other systems were put
// there by hand, and ship as they are.
const made = packing && process.platform === 'linux' && existsSync('prebuilds') ? readdirSync('prebuilds') : [];
const others = made.filter((name) => name.startsWith('linux-')).map((name) => name.slice('linux-'.length));
// npx runs this too, in a clone whose own build is the one that will load.
const wanted = packing || !addonIsBuilt() ? [process.arch, ...others] : [];
for (const arch of new Set(wanted)) {
  const { ok, output } = prebuild(arch);
  if (ok) continue;
  rmSync(`prebuilds/${process.platform}-${arch}`, { recursive: true, force: true });
  if (packing) fail(`The addon did not build for ${arch}.\n${output}`);
  say('The addon did not build. The model works without it, and `tilekit doctor` says what is needed.');
}
