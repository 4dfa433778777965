// The NDK's clang++. It is Debian's clang, lld and libc++, and makes programs for glibc, which is under the stand-in
// for Android's C library. It refuses what the NDK would, and any flag that is not known to be the NDK's.
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync } from 'node:fs';

const [sysroot, target, ...args] = process.argv.slice(2);
const KNOWN =
  /^-(std=c\+\+17|O\d|fPIC|fno-(rtti|strict-aliasing)|fvisibility=hidden|[DI].+|[cso]|shared|landroid|static-libstdc\+\+|Wl,.+)$/s;

function fail(message) {
  process.stderr.write(`clang++: error: ${message}\n`);
  process.exit(1);
}

// With no target the NDK's clang compiles for the computer, and with no API level it finds no start files.
if (!/^--target=x86_64-linux-android(29|3\d)$/.test(target)) fail(`unknown target '${target}'`);
for (const [index, word] of args.entries()) {
  if (word.startsWith('-') ? !KNOWN.test(word) : args[index - 1] !== '-o' && !existsSync(word))
    fail(`unknown argument, or no such file: '${word}'`);
}
const linking = !args.includes('-c');
// glibc's C++ runtime comes first in a program, since the Vulkan driver and layers share its process.
const link = [
  '-fuse-ld=lld',
  `-L${sysroot}/usr/lib/x86_64-linux-android`,
  ...(args.includes('-shared') ? [] : ['-Wl,--no-as-needed,-l:libstdc++.so.6']),
];
// Optimising would only make the test slower.
const own = ['-O0', '-stdlib=libc++', '-Wall', '-Werror', '-Wno-unused-command-line-argument'];
appendFileSync(`${sysroot}/calls`, `${args.at(-1)}\n`);
const headers = ['-isystem', `${sysroot}/usr/include`];
process.exit(
  spawnSync('clang++-19', [...args, ...own, ...headers, ...(linking ? link : [])], { stdio: 'inherit' }).status ?? 1,
);
