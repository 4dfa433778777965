// The words of each finding. They are written from its evidence, for `advice` and again for a report.
import { abridged, capitalised, formatMs, formatPercent, formatSize, listed } from '../../base/words.js';
import { COMPARE_BOTH_WAYS, untiledRemedy } from '../../model/rules/turnip/untiled.js';
import type { ExplainedSurface } from '../explain/explain.js';
import { skipsBins, stageCost, transfersOf } from '../surfaces/measurements.js';
import type { Evidence, TraceFinding, UntiledGuess } from './finding.js';

/** As much of a trace as advice tells of. */
export interface Scene {
  surfaces: readonly ExplainedSurface[];
  frame: readonly { surface: number }[];
  busyMs: number;
}

interface Words extends Scene {
  /** The finding's own pass, where it is to be named, and what a sentence calls it at its start. */
  pass: string | undefined;
  It: string;
  surface: ExplainedSurface;
  certain: boolean;
  ms: number;
  name(...positions: number[]): string;
}

type Of<Case extends Evidence['case']> = Evidence & { case: Case };
type Sentences = (string | false | undefined)[];

const MOST_NAMED = 3;

function nameOf({ surfaces, frame }: Scene, positions: number[]): string {
  const placeOf = (position: number): number => frame.findIndex(({ surface }) => surface === position) + 1;
  const places = positions.map(placeOf);
  if (places.length >= MOST_NAMED && places.every((place, index) => place > 0 && place - index === places[0]))
    return `passes ${places[0]} to ${places.at(-1)}`;
  const names = [...new Set(positions)].map((position) => {
    const size = formatSize(surfaces[position] as ExplainedSurface);
    return placeOf(position) > 0 ? `pass ${placeOf(position)} (${size})` : `a ${size} pass`;
  });
  return abridged(names, MOST_NAMED, MOST_NAMED - 1, 'more passes');
}

function howOften({ stages, stageFrequency }: ExplainedSurface, names: string[]): string[] {
  return names.flatMap((name) => {
    const frequency = stageFrequency[name] ?? 1;
    return frequency < 1
      ? `${name} is in ${formatPercent(frequency)} of its executions, and then takes ${formatMs(stages[name] ?? 0)}.`
      : [];
  });
}

function foveationOf({ surfaces }: Scene, position: number): string {
  const surface = surfaces[position] as ExplainedSurface;
  return skipsBins(surface)
    ? `renders ${surface.renderedBins} of its ${surface.bins} bins`
    : 'has the tiles of a foveated pass';
}

export function driversReason(reason: string = ''): string {
  return `${reason && `The driver's reason is "${reason}". `}${untiledRemedy(reason)}`;
}

const STRAIGHT = 'Where the effect allows, draw the scene straight into the eye buffer instead.';
const GUESSES: Record<UntiledGuess, (previous: string) => string> = {
  subpass: (previous) =>
    `It follows ${previous} on the same attachments, so it may be a subpass that the driver could not merge, such as one that reads a resolve to tone-map it. Where the effect allows, do that work in the first subpass.`,
  'no-depth': () =>
    `The driver tends to choose that for a pass of few draws and no depth, such as a final copy or post-processing. ${STRAIGHT}`,
  effect: () =>
    `It looks like a step in a post-processing chain, and the driver tends to choose that mode for a pass of few draws. ${STRAIGHT}`,
  overlay: () =>
    'The driver tends to choose that for a pass of few draws and one sample, such as a copy or an overlay. If it is one, draw it in the pass of the scene where the picture allows.',
  unknown: () =>
    'The trace does not say why. The driver may choose it for a pass of few draws; if this one has many, look for what rules out tiles, such as tessellation, a geometry shader or queries inside the pass.',
};

const LOOKS = 'looks like a step of post-processing';
const UNLESS = 'If it draws geometry, such as particles or a reflection,';
const NO_DEPTH = 'Otherwise make its target without a depth buffer';
const READ_BACK = 'so the picture is written to memory and read back.';

const ADVICE: { [Case in Evidence['case']]: (evidence: Of<Case>, words: Words) => Sentences } = {
  resumed: ({ from, between, copies, computeMs }, { It, name }) => [
    ...(between.length === 0
      ? [
          `${It} goes on where ${name(from)} stopped, ${READ_BACK}`,
          computeMs === undefined &&
            'Draw both in one pass: look for a flush, a copy or a change of framebuffer between them.',
        ]
      : [
          `${It} resumes ${name(from)}, which was interrupted by ${name(...between)}, ${READ_BACK}`,
          copies.length > 0
            ? `If ${copies.length > 1 ? 'one of those' : name(...copies)} samples the first part, as refraction and bloom do, the split is the price of that effect. Otherwise draw the other target first.`
            : 'Draw the other target first, before this one is bound, unless it samples the first part.',
        ]),
    computeMs !== undefined &&
      `Compute work${computeMs > 0 ? ` of ${formatMs(computeMs)}` : ''} runs between the two parts, and a dispatch ends the pass. Dispatch it before the pass begins, unless it reads what the first part drew.`,
    'While the pass is split, keep its stores and loads: they carry the work of the first part.',
  ],
  'resumes-foveated': ({ foveated }, words) => [
    `${words.It} is not foveated, though ${words.name(foveated)}, which it resumes, ${foveationOf(words, foveated)}.`,
    'Foveation ends when a pass is interrupted, so joining the two parts brings it back.',
  ],
  'follows-foveated': ({ foveated }, words) => [
    `${words.It} is not foveated, though ${words.name(foveated)} ${foveationOf(words, foveated)}.`,
    'If its stages show loads, it resumes that pass. Foveation ends when a pass is interrupted, so draw the other target first.',
  ],
  'feeds-foveated': ({ foveated }, words) => [
    `${words.It} is not foveated, though ${words.name(foveated)} ${foveationOf(words, foveated)}.`,
    "Foveation applies to the headset's own image, and not to a target of the app's. If this pass draws the scene, draw it straight into the headset's image, or foveate this target too.",
  ],
  'all-bins': ({ output }, { It, name, surface }) => [
    `${It} renders all ${surface.bins} of its bins, where foveation usually merges those at the edge of the view.`,
    output === undefined
      ? "If foveation is meant to be on, check that its level is above 0, and that the scene is drawn straight into the headset's image: post-processing, HDR or a render scale in the engine usually turns it off."
      : `If foveation is on, the likely cause is that this pass draws to a target of the app's, which ${name(output)} copies out: only the headset's own image is foveated. Check that the level is above 0, and that post-processing or HDR is worth the loss.`,
    surface.turnip && 'Turnip also ignores the density map of a pass that loads or stores a multisampled attachment.',
  ],
  load({ aspects, twin, mayBeTexture }, { It, name, surface }) {
    const what = aspects.map((aspect) => (aspect === 'color' ? 'colour' : aspect)).join(' and ');
    const alone = mayBeTexture
      ? 'it is a texture that is only partly redrawn'
      : 'it builds on a copy, on the last frame or on a pass that the trace cut off';
    return [
      `${It} loads ${what}, ${twin === undefined ? 'though no earlier pass of the frame drew any for it' : `just as ${name(twin)} does`}.`,
      ...howOften(surface, transfersOf(surface, 'load', ...aspects)),
      `If ${twin === undefined ? alone : 'that pass is drawn first, and this one draws over it'}, the load is needed.`,
      `Otherwise clear the ${what} as the pass begins (LOAD_OP_CLEAR, or glClear before the first draw).`,
    ];
  },
  'depth-store': ({ readers, loader }, { It, name, surface }) => [
    `${It} stores depth, and no later pass is seen to use it.`,
    ...howOften(surface, transfersOf(surface, 'store', 'depth')),
    loader !== undefined && `If it is drawn before ${name(loader)}, which loads depth, the store is needed.`,
    `If ${readers.length > 0 ? `a shader of ${name(...readers)}` : 'a shader'} samples it${surface.eyeBuffer ? ', or the compositor is given it (as for Application SpaceWarp)' : ''}, the store is needed.`,
    'Otherwise discard the depth as the pass ends (STORE_OP_DONT_CARE, or glInvalidateFramebuffer).',
  ],
  'effect-stores-depth': (_, { It }) => [
    `${It} ${LOOKS}, yet it stores depth. ${UNLESS} it needs depth, and it needs the store if a shader samples that depth. ${NO_DEPTH}, or discard the depth as the pass ends.`,
  ],
  'effect-has-depth': (_, { It }) => [
    `${It} ${LOOKS}, yet it has a depth buffer, which is probably idle. ${UNLESS} or tests the stencil, it needs the buffer. ${NO_DEPTH}.`,
  ],
  'effect-has-samples': (_, { It, surface }) => [
    `${It} ${LOOKS}, yet it has ${surface.samples}× MSAA. A draw that covers its target has no edges to smooth, and the samples make more tiles. ${UNLESS} they may be wanted. Otherwise make its target with one sample.`,
  ],
  untiled: ({ isEye, likeliest, previous }, { It, name, surface: { untiledReason } }) => [
    `${It} is drawn in Direct mode, straight to memory and without tiles${isEye ? ', which on an eye buffer turns foveation off' : ''}.`,
    untiledReason ? driversReason(untiledReason) : GUESSES[likeliest](previous === undefined ? '' : name(previous)),
  ],
  'many-draws': (_, { It, surface: { draws, bins, renderedBins, foveated } }) => [
    `${It} makes ${draws} draws over ${renderedBins ?? bins} bins, and a draw's commands and vertices are run again in each bin that it reaches. Try it untiled, which is sometimes faster for such a pass${foveated ? ', though a density map then foveates nothing' : ''}.`,
    COMPARE_BOTH_WAYS,
  ],
  'wide-color': (_, { pass, surface: { colorBits, samples } }) => [
    `${pass ? `The colour of ${pass}` : 'Its colour'} has ${colorBits} bits${samples > 1 ? ` at ${samples}× MSAA` : ''}, which makes the tiles smaller and each of them slower to write out.`,
    'If it needs no alpha and no negative values, R11G11B10F keeps the range in 32 bits; if it needs no values above 1, use sRGB8 or RGB10A2. Check the picture for banding.',
  ],
  window: (_, { It, certain }) => [
    `${It} has the size of the headset's panel, so it is the app's Android window, which the headset never shows.`,
    !certain &&
      'The trace has no eye buffer beside it, so check first that it is not the image that goes to the compositor.',
    'Stop drawing to the window and presenting it while in XR: turn off the mirror view, or skip eglSwapBuffers or vkQueuePresentKHR and the draws for it.',
  ],
  copies: ({ kinds }, { ms, busyMs }) => [
    `Copies, blits and clears outside any pass take ${formatMs(ms)}, ${formatPercent(ms / busyMs)} of the frame, above all ${listed(kinds)}.`,
    'Look for data that is uploaded or read back in every frame though it has not changed, and for an image that is copied where a pass could draw to its target. `tilekit audit` of a capture shows each copy with its bytes.',
  ],
  binning(_, { It, surface, busyMs }) {
    const ms = stageCost(surface, ['Binning']);
    return [
      `${It} spends ${formatMs(ms)}, ${formatPercent(ms / busyMs)} of the frame, in Binning, which runs the position part of every vertex shader.`,
      'That cost is geometry, and a lower resolution or foveation will hardly move it. Draw fewer vertices, by culling and levels of detail, make skinning and other work on positions cheaper, and keep positions in a vertex buffer of their own.',
    ];
  },
};

export function adviceOn(finding: Omit<TraceFinding, 'advice'>, scene: Scene, pass?: string): string {
  const It = capitalised(pass ?? 'it');
  const { evidence, certain, ms } = finding;
  const { surfaces, frame, busyMs } = scene;
  const surface = surfaces[finding.surface] as ExplainedSurface;
  const name = (...positions: number[]): string => nameOf(scene, positions);
  const write = ADVICE[evidence.case] as (evidence: Evidence, words: Words) => Sentences;
  return write(evidence, { surfaces, frame, busyMs, pass, It, surface, certain, ms, name }).filter(Boolean).join(' ');
}

/** Equal for two findings whose advice differs only in its figures. */
export function likenessOf({ evidence, surface }: TraceFinding, { surfaces }: Scene): string {
  const { eyeBuffer, foveated, untiledReason, samples, stageFrequency } = surfaces[surface] as ExplainedSurface;
  const seldom = Object.keys(stageFrequency).filter((name) => name !== 'Preempt' && stageFrequency[name] !== 1);
  const told: Partial<Record<Evidence['case'], unknown>> = {
    load: seldom,
    'depth-store': [seldom, eyeBuffer],
    untiled: untiledReason,
    'wide-color': samples > 1,
    'many-draws': foveated,
  };
  return JSON.stringify([evidence, told[evidence.case]], (_, value) => (typeof value === 'number' ? 0 : value));
}
