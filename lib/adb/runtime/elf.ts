// What decides whether a device can load a 64-bit ELF file. Any other file asks nothing of it.
import { readFileSync } from 'node:fs';

const PT_LOAD = 1;
const SHT_DYNSYM = 11;
const STB_GLOBAL = 1;
const SYMBOL_BYTES = 24;

/** The places in the file's header of each table's offset, entry size and count. */
const TABLES = { segments: [32, 54, 56], sections: [40, 58, 60] } as const;

function entries(file: Buffer, start: number, size: number, count: number): Buffer[] {
  const all = Array.from({ length: count }, (_, index) => file.subarray(start + index * size).subarray(0, size));
  return all.filter(({ length }) => length === size);
}

function table(file: Buffer, name: keyof typeof TABLES): Buffer[] {
  if (file.length < 64 || file.toString('latin1', 0, 5) !== '\x7fELF\x02') return [];
  const [start, size, count] = TABLES[name];
  return entries(file, file.readUInt32LE(start), file.readUInt16LE(size), file.readUInt16LE(count));
}

/** The largest page that it can be mapped with. */
export function largestPage(path: string): number {
  const loaded = table(readFileSync(path), 'segments').filter((segment) => segment.readUInt32LE(0) === PT_LOAD);
  return Math.min(...loaded.map((segment) => segment.readUInt32LE(48)));
}

/** The dynamic symbols that it defines, and those without which it cannot load. */
export function symbolsOf(path: string): { defined: string[]; needed: string[] } {
  const file = readFileSync(path);
  const sections = table(file, 'sections');
  const found = { defined: [] as string[], needed: [] as string[] };
  for (const section of sections.filter((section) => section.readUInt32LE(4) === SHT_DYNSYM)) {
    const names = (sections[section.readUInt32LE(40)] as Buffer).readUInt32LE(24);
    const count = section.readUInt32LE(32) / SYMBOL_BYTES;
    for (const symbol of entries(file, section.readUInt32LE(24), SYMBOL_BYTES, count)) {
      const at = names + symbol.readUInt32LE(0);
      const name = file.toString('latin1', at, file.indexOf(0, at));
      if (symbol.readUInt16LE(6) !== 0) found.defined.push(name);
      else if (symbol.readUInt8(4) >> 4 === STB_GLOBAL) found.needed.push(name);
    }
  }
  return found;
}
