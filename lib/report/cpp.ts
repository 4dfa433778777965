import { writeUp } from '../base/markup.js';
import type { TileAdvice } from '../model/advice.js';
import { parseTileGeometry } from '../model/tile.js';
import { describeAttachments, describeSource } from './blocks.js';

/** A line break or a closing backslash in a captured device's name must not end the comment. */
const comment = (text: string): string => `// ${text.replace(/[^ -~]|[\\?]/g, '_')}`;

/** The hint as C++, for an app that has no Node inside. */
export function hintAsCpp(advice: TileAdvice): string {
  return writeUp('adviseTiles()', advice, () => ({ text: initializer(advice) }));
}

function initializer({ pass, profile, tiles }: TileAdvice): string {
  const source = tiles[0]?.source ?? 'model';
  return [
    comment(`${pass.width}x${pass.height}, ${describeAttachments(pass)}: ${describeSource(source, profile.name)}.`),
    ...(source === 'model'
      ? [comment('A wrong hint is worse than none. Confirm these tiles on the device before sending them.')]
      : []),
    'static const XrTilePropertiesMETA kTileProperties[] = {',
    ...tiles
      .map((tile) => parseTileGeometry(tile, 'tile'))
      .map(
        ({ tileSize: { width, height, depth }, apronSize, origin }) =>
          `    {XR_TYPE_TILE_PROPERTIES_META, nullptr, {${width}, ${height}, ${depth}}, {${apronSize.width}, ${apronSize.height}}, {${origin.x}, ${origin.y}}},`,
      ),
    '};',
    `static const XrTilePropertiesHintMETA kTileHint = {XR_TYPE_TILE_PROPERTIES_HINT_META, nullptr, ${tiles.length}, kTileProperties};`,
    comment('Send it with xrSetTilePropertiesHintMETA(session, &kTileHint).'),
  ].join('\n');
}
