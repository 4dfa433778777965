import { roundDown } from '../base/numbers.js';
import type { TileHeap } from '../model/heap.js';
import type { PassDescription } from '../model/pass.js';
import { PROFILES } from '../model/profiles.js';
import type { Size } from '../model/tile.js';

const EYE_BUFFERS = PROFILES.flatMap(({ eyeBuffer }) => eyeBuffer ?? []);

/** Small, odd and very oblong sizes bring out the alignment and the largest tile. */
const OTHER_SIZES = [
  [250, 170],
  [960, 544],
  [1024, 1024],
  [1920, 1080],
  [2064, 2208],
  [4096, 200],
  [200, 4096],
].map(([width = 1, height = 1]) => ({ width, height }));

const ATTACHMENTS: Pick<PassDescription, 'color' | 'depth'>[] = [
  { color: ['R8G8B8A8_UNORM'] },
  { color: ['R8G8B8A8_UNORM'], depth: 'D24_UNORM_S8_UINT' },
  { color: ['R8G8B8A8_SRGB'], depth: 'D24_UNORM_S8_UINT' },
  { color: ['R8G8B8A8_SRGB'], depth: 'D16_UNORM' },
  { color: ['R16G16B16A16_SFLOAT'], depth: 'D32_SFLOAT' },
  { color: ['R8_UNORM'] },
  { depth: 'D16_UNORM' },
  { color: ['R8G8B8A8_UNORM', 'R8G8B8A8_UNORM', 'B10G11R11_UFLOAT_PACK32'], depth: 'D24_UNORM_S8_UINT' },
];

const RESERVE_SHARES = [0.25, 0.5, 1];

/** The passes to ask about. Reserves are swept only on a driver's own heap, and only at two of the attachment sets. */
export function sweep(heap: TileHeap | null, sizes: Size[]): PassDescription[] {
  const reserves = heap
    ? RESERVE_SHARES.map((share) => (share < 1 ? roundDown(heap.size * share, heap.alignment) : heap.size))
    : [];
  return [...sizes, ...EYE_BUFFERS, ...OTHER_SIZES].flatMap((size) =>
    ATTACHMENTS.flatMap((attachments, set) =>
      [1, 2, 4].flatMap((samples) =>
        [1, 2].flatMap((views) => {
          const pass = { ...size, ...attachments, samples, views };
          return [pass, ...(set < 2 ? reserves.map((reserve) => ({ ...pass, reserve })) : [])];
        }),
      ),
    ),
  );
}
