// Installs tilekit as its users do.
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { ROOT } from './environment.js';
import { spawn } from './harness.js';

export const NO_COMPILER = { CC: 'false', CXX: 'false' };

export function succeed(program, args, options, expected = 0) {
  const { status, stdout, stderr } = spawn(program, args, options);
  expect(status, `${program} ${args.join(' ')}\n${stdout}${stderr}`).toBe(expected);
  return stdout;
}

/** Makes `cwd` a repository that holds the working tree, with nothing built. */
export function copyOfTheTree(cwd) {
  for (const path of succeed('git', ['ls-files', '-co', '--exclude-standard']).trim().split('\n'))
    if (existsSync(ROOT + path)) cpSync(ROOT + path, `${cwd}/${path}`);
  for (const args of ['init -q', 'add -A', '-c user.name=test -c user.email=test@localhost commit -qm copy'])
    succeed('git', args.split(' '), { cwd });
  return cwd;
}

/** Installs in a new folder, and gives a function that runs `npx tilekit` there. */
export function install(cwd, args, env) {
  mkdirSync(cwd);
  writeFileSync(`${cwd}/package.json`, '{}');
  succeed('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...args], { cwd, env });
  return (command, status) =>
    JSON.parse(succeed('npx', ['--no-install', 'tilekit', ...command.split(' '), '--json'], { cwd }, status));
}
