// Prints one kind of flag from groups of flags.json, for binding.gyp and CMake: node native/flags.cjs link addon android
const groups = require('./flags.json');

const [kind = '', ...names] = process.argv.slice(2);
console.log(names.flatMap((name) => groups[name][kind] ?? []).join(' '));
