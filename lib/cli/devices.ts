import { formatBytes, formatSize } from '../base/words.js';
import { basisWord, type DeviceProfile, PROFILES } from '../model/profiles/built-in.js';
import type { Table } from '../report/text/blocks.js';
import type { Command } from './command.js';

function deviceTable(title: string, profiles: DeviceProfile[]): Table {
  return {
    title,
    header: ['Name', 'GPU', 'Eye buffer', 'GMEM', 'Tile heap', 'Basis'],
    rows: profiles.map(({ name, gpu, eyeBuffer, gmem, heap, basis }) => [
      name,
      gpu,
      eyeBuffer ? formatSize(eyeBuffer) : '-',
      formatBytes(gmem),
      heap ? formatBytes(heap.size) : '-',
      basisWord(basis),
    ]),
  };
}

export const command: Command = {
  flags: {},
  examples: [['devices', 'The names that --device and --fallback take']],
  run: async () => ({
    json: { devices: PROFILES },
    blocks: [
      deviceTable(
        'Headsets',
        PROFILES.filter(({ eyeBuffer }) => eyeBuffer),
      ),
      deviceTable(
        'GPUs',
        PROFILES.filter(({ eyeBuffer }) => !eyeBuffer),
      ),
      'GMEM is the memory on the GPU that holds a tile. A "fitted" profile was fitted to tile sizes published from that device, and a "matched" one agrees with what Turnip chooses, run with no GPU; an "extrapolated" one rests only on its GPU\'s figures.',
      'A name may also be written as its maker does, such as "Meta Quest 3" or "Adreno (TM) 740". For any other device, record a profile on it with `tilekit profile -o FILE`; or, since Turnip cannot be asked, read its tiles from its trace.',
    ],
  }),
};
