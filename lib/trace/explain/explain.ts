// Which device and which pass give each surface its tiles, and better sizes for the eye buffers.
import { listed } from '../../base/words.js';
import type { PassDescription } from '../../model/description/pass.js';
import type { TileDevice } from '../../model/profiles/device.js';
import { type Suggestion, type SuggestOptions, suggestSizes } from '../../model/sizes/resolutions.js';
import { eyeSizeTest, windowTest } from '../surfaces/eye-buffer.js';
import { type MeasuredSurface, skipsBins } from '../surfaces/measurements.js';
import { isDirect } from '../surfaces/shape.js';
import { type Evidence, evidenceOf, type Family, familiesOf, headsetsSeen, likeliestDevices } from './identify.js';
import { canBeModelled } from './matches.js';

export interface Explanation {
  device: string;
  views: number;
  foveated: boolean;
  /** Present where the tiles need a second colour attachment, which the profiler does not print. */
  hiddenColorBits?: number;
}

interface Explained {
  /** It has the size of an eye buffer. So has the target of a scene that is post-processed. */
  eyeBuffer: boolean;
  /** It has the size of the headset's panel, and is taken for the app's Android window. */
  window: boolean;
  /** It skips bins, or its tiles have the shape that foveation gives. */
  foveated: boolean;
  /** The devices and view counts for which the model gives exactly these tiles, the likeliest first. */
  explainedBy: Explanation[];
  /** Only for an eye buffer whose tiles one device explains. */
  suggestions: Suggestion[];
  /** The explanation that the suggestions rest on. */
  assumed?: { device: string; pass: PassDescription };
  /** Why there are no suggestions. */
  reason?: string;
}

export interface ExplainedSurface extends MeasuredSurface, Explained {}

export interface Identity {
  /** The one profile that explains the trace. Null where none does, or several do. */
  device: string | null;
  /** Where `device` is null: the profiles that explain it equally well, or that each explain a part. */
  candidates: string[];
}

export interface ExplainOptions extends Omit<SuggestOptions, 'device'> {
  device: TileDevice | undefined;
}

const nameOf = ({ profile }: TileDevice): string => profile.name;

function whyUnexplained({ surface }: Evidence, chosen: readonly TileDevice[], isGiven: boolean): string {
  if (isDirect(surface)) return 'It is rendered directly, with no tiles.';
  if (surface.missing.some((column) => column !== 'time' && column !== 'stages'))
    return 'Its bins or its attachments are not in the trace, so its tiles cannot be explained.';
  const [device] = chosen;
  const subject = device && isGiven ? `${nameOf(device)} does not explain` : 'No profile explains';
  return `${subject} these tiles${device && !isGiven ? ' together with the rest' : ''}, so nothing is suggested.`;
}

function explainOne(
  evidence: Evidence,
  chosen: readonly TileDevice[],
  families: readonly Family[],
  options: ExplainOptions,
): Omit<Explained, 'window'> {
  const { surface, isEye } = evidence;
  const explaining = chosen.filter((device) => evidence.matchesOn(device).length > 0);
  const relatives = families.filter((family) => explaining.some((device) => family.includes(device))).flat();
  const explainedBy = [...new Set([...explaining, ...relatives])].flatMap((device) =>
    evidence.matchesOn(device).map(({ pass: { views, foveated }, hiddenColorBits }) => ({
      device: nameOf(device),
      views,
      foveated,
      ...(hiddenColorBits > 0 && { hiddenColorBits }),
    })),
  );
  const [device] = explaining;
  const pass = device && evidence.matchesOn(device)[0]?.pass;
  const foveated =
    isEye && (skipsBins(surface) || (explaining.length === 1 && pass?.foveated === true && !surface.turnip));
  const common = { eyeBuffer: isEye, foveated, explainedBy, suggestions: [] };
  if (!device || !pass) return { ...common, reason: whyUnexplained(evidence, chosen, options.device !== undefined) };
  if (explaining.length > 1)
    return { ...common, reason: `${listed(explaining.map(nameOf))} all give these tiles, so no size is suggested.` };
  const assumed = { device: nameOf(device), pass };
  if (!isEye) return { ...common, assumed, reason: 'Sizes are suggested for eye buffers alone.' };
  if (foveated && !pass.foveated)
    return {
      ...common,
      assumed,
      reason: 'The model gives these tiles only to a pass that is not foveated, so no size is suggested.',
    };
  return { ...common, assumed, suggestions: suggestSizes(pass, { ...options, device }) };
}

/** Surfaces that are alike are one piece of evidence, and are explained once. */
function evidenceKey(surface: MeasuredSurface): string {
  const { width, height, colorBits, depthBits, stencilBits, samples, tileSize } = surface;
  const why = canBeModelled(surface) ? skipsBins(surface) : [isDirect(surface), surface.missing, skipsBins(surface)];
  return JSON.stringify([width, height, colorBits, depthBits, stencilBits, samples, tileSize, why]);
}

export function explainSurfaces(
  surfaces: readonly MeasuredSurface[],
  options: ExplainOptions,
): Identity & { surfaces: ExplainedSurface[] } {
  const isEye = eyeSizeTest(surfaces);
  const isWindow = windowTest(surfaces);
  const families = familiesOf(
    options.device,
    surfaces.some(({ turnip }) => turnip),
    surfaces.some(isEye),
  );
  const distinct = new Map(surfaces.map((surface) => [evidenceKey(surface), surface]));
  const all = [...distinct.values()].map((surface) => evidenceOf(surface, isEye(surface), families));
  const likeliest = likeliestDevices(all, families);
  const seen = headsetsSeen(all, families);
  const eyes = all.filter((evidence) => evidence.isEye && seen.some((device) => evidence.matchesOn(device).length > 0));
  const givesEveryEye = (device: TileDevice): boolean => eyes.every((eye) => eye.matchesOn(device).length > 0);
  const isJoined = seen.length > 1 && !likeliest.some(givesEveryEye);
  const devicesFor = (evidence: Evidence): TileDevice[] => {
    if (options.device) return [options.device];
    return isJoined || likeliest.length === 0 ? likeliestDevices([evidence], families) : likeliest;
  };
  const explained = new Map(
    all.map((evidence) => [
      evidenceKey(evidence.surface),
      explainOne(evidence, devicesFor(evidence), families, options),
    ]),
  );
  const names = (isJoined ? seen : likeliest).map(nameOf);
  return {
    device: names.length === 1 ? (names[0] as string) : null,
    candidates: names.length === 1 ? [] : names,
    surfaces: surfaces.map((surface) => ({
      ...surface,
      ...(explained.get(evidenceKey(surface)) as Explained),
      window: isWindow(surface),
    })),
  };
}
