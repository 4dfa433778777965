import { type Markup, markup } from '../base/markup.js';
import { formatPercent } from '../base/words.js';
import { type DensityMap, densityByte } from '../model/density.js';
import { svg, text } from './svg.js';

const SIDE = 300;
const GAP = 16;
const MAX_ACROSS = 3;

/** Greys, the lightest for full density, so that the picture reads the same in any theme and without colour. */
const SHADES = ['#f4f4f4', '#b4b4b4', '#747474', '#383838'].map((fill, halvings) => ({
  fill,
  byte: densityByte(halvings),
  label: `${2 ** halvings}×${2 ** halvings}`,
}));

/** One rectangle for each run of texels, over all the rows that are alike. */
function layerShapes({ width, height, data }: DensityMap, layer: number): Markup[] {
  const row = (index: number): Uint8Array =>
    data.subarray(2 * (layer * height + index) * width, 2 * (layer * height + index + 1) * width);
  const shapes: Markup[] = [];
  for (let top = 0, bottom = 1; top < height; top = bottom++) {
    const texels = row(top);
    while (bottom < height && row(bottom).every((byte, at) => byte === texels[at])) bottom++;
    for (let left = 0, right = 1; left < width; left = right++) {
      while (right < width && texels[2 * right] === texels[2 * left]) right++;
      const { fill } = SHADES.find(({ byte }) => byte === texels[2 * left]) ?? { fill: 'none' };
      shapes.push(
        markup`<rect x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" fill="${fill}"/>`,
      );
    }
  }
  return shapes;
}

export function densityPicture(map: DensityMap): Markup {
  if (map.data.length !== 2 * map.width * map.height * map.layers)
    throw new RangeError('The data does not fill the map.');
  const scale = SIDE / Math.max(map.width, map.height);
  const [across, down] = [map.width * scale, map.height * scale];
  const layers = Array.from({ length: map.layers }, (_, layer) => {
    const [x, y] = [GAP + (layer % MAX_ACROSS) * (SIDE + GAP), 24 + Math.floor(layer / MAX_ACROSS) * (down + 32)];
    return markup`${text(x, y - 8, `View ${layer}`, 'start', '')}<g shape-rendering="crispEdges" transform="translate(${x} ${y}) scale(${scale})">${layerShapes(map, layer)}</g><rect class="line" x="${x}" y="${y}" width="${across}" height="${down}"/>`;
  });
  const base = Math.ceil(map.layers / MAX_ACROSS) * (down + 32) + 6;
  const legend = SHADES.filter(({ byte }) => map.data.includes(byte)).map(
    ({ fill, label }, index) =>
      markup`<rect x="${GAP + index * 70}" y="${base}" width="14" height="14" fill="${fill}" stroke="#888"/>${text(GAP + 20 + index * 70, base + 12, label, 'start')}`,
  );
  const caption = `Pixels to a fragment. ${formatPercent(map.saved)} are saved.`;
  return svg(
    GAP + Math.min(map.layers, MAX_ACROSS) * (SIDE + GAP),
    base + 42,
    `Density map. ${caption}`,
    markup`${layers}${legend}${text(GAP, base + 34, caption, 'start')}`,
  );
}
