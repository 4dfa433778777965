// The layers of lib/, stated once, and the check that holds the code to them. `npm run lint` runs it.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

/**
 * Lowest first. A folder imports from itself and from earlier rows, and so not from its own row's others. One that is
 * not listed counts as its parent. Pure folders use nothing of Node's, so that they can ship in `tilekit/model`.
 */
const PURE = [
  'base',
  'model/description solver findings',
  'model/rules spirv',
  'model/profiles tile-memory',
  'model/sizes',
  'frame follower trace',
  'plan audit import',
  'baseline',
  'report',
  'pure.ts',
];
const ON_NODE = [
  'addon',
  'files xr',
  'gpu/device',
  'gpu/memory',
  'gpu/pass',
  'gpu/tiles gpu/commands',
  'gpu/submit',
  'gpu',
  'run profile check exec',
  'adb',
  'cli index.ts',
];

const LAYERS = [...PURE, ...ON_NODE].flatMap((row, height) => row.split(' ').map((name) => ({ name, height })));

/**
 * @param {string} path From `lib/`.
 * @returns {{ name: string, height: number } | undefined}
 */
function layerOf(path) {
  const holders = LAYERS.filter(({ name }) => path === name || path.startsWith(`${name}/`));
  return holders.sort((a, b) => b.name.length - a.name.length)[0];
}

/**
 * @param {string} path
 * @param {string} text
 * @returns {string[]} Its imports, of types too: the project's own as paths from `lib/`, and the others by name.
 */
function importsOf(path, text) {
  const names = [...text.matchAll(/(?:^(?:import|export)\b[^;'`]*?|\b(?:import|require)\()'([^']+)'/gm)];
  return names.map(([, name = '']) =>
    name.startsWith('.') ? posix.join(posix.dirname(path), name.replace(/\.js$/, '.ts')) : name,
  );
}

/**
 * @param {Map<string, string[]>} imports
 * @returns {string[]}
 */
function cycles(imports) {
  const done = new Set();
  /** @type {(path: string, trail: string[]) => string[]} */
  const visit = (path, trail) => {
    if (trail.includes(path)) return [`A cycle: ${[...trail.slice(trail.indexOf(path)), path].join(' imports ')}.`];
    if (done.has(path)) return [];
    done.add(path);
    return (imports.get(path) ?? []).flatMap((next) => visit(next, [...trail, path]));
  };
  return [...imports.keys()].flatMap((path) => visit(path, []));
}

/**
 * @param {string} path
 * @param {string} text
 * @returns {string[]} A fault for each exported class that does not have the file's name.
 */
function misnamedClasses(path, text) {
  const own = posix.basename(path, '.ts').replaceAll('-', '');
  return [...text.matchAll(/^export (?:abstract )?class (\w+)/gm)]
    .filter(([, name = '']) => name.toLowerCase() !== own)
    .map(([, name]) => `${path} exports the class ${name}. Give it a file of that name.`);
}

/**
 * @param {Map<string, string>} sources Each file's text, by its path from `lib/`.
 * @returns {string[]} What breaks the rules.
 */
export function layerFaults(sources) {
  const imports = new Map([...sources].map(([path, text]) => [path, [...new Set(importsOf(path, text))]]));
  const faults = [...imports].flatMap(([path, names]) => {
    const own = layerOf(path);
    if (!own) return [`${path} is in no layer. Add its folder to scripts/layers.js.`];
    return names.flatMap((name) => {
      if (name.startsWith('node:')) return own.height < PURE.length ? [`${path} is pure, and imports ${name}.`] : [];
      const other = sources.has(name) && layerOf(name);
      const allowed = !other || other === own || other.height < own.height;
      return allowed ? [] : [`${path} imports ${name}, and ${other.name} is not below ${own.name}.`];
    });
  });
  return [...faults, ...cycles(imports), ...[...sources].flatMap(([path, text]) => misnamedClasses(path, text))];
}

/**
 * @param {string} folder
 * @returns {Map<string, string>}
 */
export function readSources(folder) {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((path) => path.endsWith('.ts'));
  return new Map(paths.map((path) => [path.replaceAll('\\', '/'), readFileSync(`${folder}/${path}`, 'utf8')]));
}
