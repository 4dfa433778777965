// Which devices and view counts would give a surface its tiles, and what to change.
import { profileDevice, type TileDevice } from '../model/device.js';
import { type PassDescription, SAMPLE_COUNTS } from '../model/pass.js';
import { PROFILES } from '../model/profiles.js';
import { type Suggestion, suggestSizes } from '../model/resolutions.js';
import { sameSize } from '../model/tile.js';
import type { MeasuredSurface } from './group.js';

export interface Explanation {
  device: string;
  views: number;
  foveated: boolean;
}

export interface Surface extends MeasuredSurface {
  /** Each device and view count for which the model gives exactly these tiles. */
  explainedBy: Explanation[];
  /** Empty where nothing explains the tiles. */
  suggestions: Suggestion[];
  /** The explanation that the suggestions rest on. */
  assumed?: { device: string; pass: PassDescription };
  /** Why there are no suggestions. */
  reason?: string;
}

interface Match {
  device: TileDevice;
  pass: PassDescription;
}

/** The profiler prints only sizes, and the rule needs no more. */
const COLORS: Record<number, string[]> = {
  0: [],
  8: ['r8'],
  16: ['rgb565'],
  24: ['rgba8'],
  32: ['rgba8'],
  64: ['rgba16f'],
  128: ['rgba32f'],
};

function depthFormats({ depthBits, stencilBits }: MeasuredSurface): (string | undefined)[] {
  if (depthBits === 0) return [undefined];
  if (![16, 24, 32].includes(depthBits)) return [];
  return [...(stencilBits ? [] : [`d${depthBits}`]), ...(stencilBits === 0 ? [] : [`d${depthBits}s8`])];
}

/** Views are not printed, except as the depth of a bin in some versions. */
function possiblePasses(surface: MeasuredSurface): PassDescription[] {
  const { width, height, samples, tileSize } = surface;
  const color = COLORS[surface.colorBits];
  if (!tileSize || !color || !SAMPLE_COUNTS.includes(samples) || surface.colorBits + surface.depthBits === 0) return [];
  const viewCounts = [2, 1, 4].filter((views) =>
    tileSize.depth === undefined ? views <= 2 : views === tileSize.depth,
  );
  return (surface.foveated ? [true, false] : [false]).flatMap((foveated) =>
    viewCounts.flatMap((views) =>
      depthFormats(surface).map((depth) => ({ width, height, color, depth, samples, views, foveated })),
    ),
  );
}

function matchesOf(surface: MeasuredSurface, devices: TileDevice[]): Match[] {
  const passes = possiblePasses(surface);
  return devices.flatMap((device) =>
    passes
      .filter((pass) =>
        device.tileProperties(pass).some(({ tileSize }) => surface.tileSize && sameSize(tileSize, surface.tileSize)),
      )
      .filter((pass, index, all) => all.findIndex(({ views }) => views === pass.views) === index)
      .map((pass) => ({ device, pass })),
  );
}

/** Where several devices explain a surface, the suggestions are for the one that explains most of the trace. */
export function explainSurfaces(
  surfaces: MeasuredSurface[],
  given: TileDevice | undefined,
  aspectTolerance: number | undefined,
): Surface[] {
  const devices = given ? [given] : PROFILES.map(profileDevice);
  const matches = surfaces.map((surface) => matchesOf(surface, devices));
  const scores = new Map(
    devices.map((device) => [device, matches.filter((found) => found.some((match) => match.device === device)).length]),
  );
  return surfaces.map((surface, index) => {
    const found = matches[index] as Match[];
    const explainedBy = found.map(({ device, pass }) => ({
      device: device.profile.name,
      views: pass.views as number,
      foveated: pass.foveated === true,
    }));
    const [best] = [...found].sort((a, b) => (scores.get(b.device) as number) - (scores.get(a.device) as number));
    if (best) {
      const { device, pass } = best;
      return {
        ...surface,
        explainedBy,
        suggestions: suggestSizes(pass, { device, aspectTolerance }),
        assumed: { device: device.profile.name, pass },
      };
    }
    const reason = surface.tileSize
      ? `${given ? `${given.profile.name} does not explain` : 'No profile explains'} these tiles, so nothing is suggested. The pass may have more colour attachments, which the profiler does not print.`
      : 'It is rendered directly, with no tiles.';
    return { ...surface, explainedBy, suggestions: [], reason };
  });
}
