// The linters and formatters on all code, and the type checker on the source. `--fix` rewrites what can be.
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { layerFaults, readSources } from './layers.js';
import { buildTypeScript, configureCMake } from './support/builds.js';
import { ANDROID_HEADERS, needNpmPackages, needSystemPackages } from './support/packages.js';
import { fail, run, say, show } from './support/shell.js';

const fixing = process.argv.includes('--fix');

needSystemPackages('lint');
needNpmPackages();
buildTypeScript();

const native = run(['git', 'ls-files', '-co', '--exclude-standard', '*.cc', '*.h']).trim().split('\n');

say('biome');
show(['node_modules/.bin/biome', 'check', '--error-on-warnings', ...(fixing ? ['--write'] : []), '.']);
say('layers');
const faults = layerFaults(readSources('lib'));
if (faults.length > 0) fail(faults.join('\n'));
say('tsc');
for (const project of ['.', 'examples']) show(['node_modules/.bin/tsc', '-p', project]);
say('clang-format');
show(['clang-format-19', ...(fixing ? ['-i'] : ['--dry-run', '--Werror']), ...native]);
say('clang-tidy');
configureCMake('out/lint', ['-DTILEKIT_DEVELOPMENT=ON']);
// examples/host/app.cc needs Node's own headers, and the app of --xr needs Android's. A file that is in no CMake target
// gets its neighbours' flags.
const folders = [resolve(process.execPath, '../../include/node'), ...ANDROID_HEADERS.map((folder) => resolve(folder))];
const headers = folders.map((folder) => `--extra-arg=-idirafter"${folder}"`).join(' ');
const each = `printf '%s\\n' "$@" | xargs -n 1 -P ${availableParallelism()} clang-tidy-19 --quiet --extra-arg=-fno-caret-diagnostics ${headers} -p out/lint`;
run(['sh', '-c', each, 'sh', ...native.filter((path) => path.endsWith('.cc'))]);
