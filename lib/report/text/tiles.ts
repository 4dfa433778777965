import { formatPercent, formatSize, plural } from '../../base/words.js';
import type { TileAdvice } from '../../model/sizes/advice.js';
import {
  type Block,
  describeAttachments,
  describeGrid,
  describeSource,
  describeSuggestion,
  type Headline,
  labelled,
  SUGGESTION_KINDS,
} from './blocks.js';

const BASES: Record<TileAdvice['profile']['basis'], string> = {
  fitted: 'fitted to published tile sizes',
  extrapolated: "extrapolated from the GPU's specifications",
  captured: "fitted to a driver's recorded answers",
  verified: "matched to the open driver's own choices",
};

type GriddedTile = TileAdvice['tiles'][number];

function describeLayout({ tileSize, apronSize, origin }: GriddedTile): string {
  const apron = apronSize.width + apronSize.height > 0 ? `an apron of ${formatSize(apronSize)}` : 'no apron';
  return `${plural(tileSize.depth, 'slice')} deep, with ${apron}; the grid starts at (${origin.x}, ${origin.y})`;
}

function tilesHeadline({ pass, profile, tiles }: TileAdvice): Headline {
  const [first, ...others] = tiles as [GriddedTile, ...GriddedTile[]];
  const { tileSize, grid, source } = first;
  const edges = `${plural(grid.partial, 'tile reaches', 'tiles reach')} past the image, so ${formatPercent(grid.waste)} of the grid is unused`;
  const basis = source === 'model' ? ` (${profile.gpu}, ${BASES[profile.basis]})` : '';
  return {
    figure: plural(grid.count, 'tile'),
    words: `of ${formatSize(tileSize)}, ${grid.columns} across and ${grid.rows} down.`,
    rows: [
      ['Pass', `${formatSize(pass)}, ${describeAttachments(pass)}`],
      ['Edges', grid.partial > 0 ? edges : 'the tiles fit the image exactly'],
      ['Each tile', describeLayout(first)],
      ...others.flatMap((tile, index) =>
        labelled(`Tile properties ${index + 2}`, [describeGrid(tile.tileSize, tile.grid), describeLayout(tile)]),
      ),
      ['Source', `${describeSource(source, profile.name)}${basis}`],
    ],
  };
}

export function tilesBlocks(advice: TileAdvice): Block[] {
  const { pass, profile, tiles, suggestions, ladder = [], swapchain, densityMap: map, notes } = advice;
  const { source = 'model', reason } = tiles[0] ?? {};
  const unlike = (other: { source: string }): string[] =>
    other.source === source ? [] : [describeSource(other.source, profile.name)];
  return [
    tilesHeadline(advice),
    reason,
    ...notes,
    {
      title: 'Better sizes',
      rows: suggestions.map((suggestion) => [
        SUGGESTION_KINDS[suggestion.kind],
        describeSuggestion(pass, suggestion),
        ...unlike(suggestion),
      ]),
    },
    {
      title: 'Ladder for dynamic resolution',
      lead:
        swapchain &&
        `Allocate the attachments once, at ${formatSize(swapchain)}, and vary the render area. These tiles are those of that size.`,
      header: ['Scale', 'Render area', 'Tiles', 'Tile size'],
      rows: ladder.map((rung) => [
        rung.scale.toFixed(3),
        formatSize(rung),
        `${rung.count}`,
        formatSize(rung.tileSize),
        ...unlike(rung),
      ]),
    },
    map && {
      title: 'Density map',
      rows: [
        [
          'Map',
          `${formatSize(map)}, RG8, ${plural(map.layers, 'layer')}; each texel covers ${map.texelSize}×${map.texelSize} pixels`,
        ],
        ['Saves', `${formatPercent(map.saved)} of the fragments`],
      ],
    },
    map?.note,
  ];
}
