// Why Turnip draws a pass without tiles, and what to do about it. The reasons are the `tilingDisableReason` or
// `forceRenderModeReason` of its trace, from `use_sysmem_rendering` in Mesa's tu_cmd_buffer.cc.

/** What to do about each cause that a capture can show as well. */
export const UNTILED_REMEDIES = {
  tessellation:
    'Turnip never tiles a pass in which any draw is tessellated. Tessellate those meshes beforehand, or move their draws to a pass of their own if the order of drawing allows.',
  dependency:
    'Turnip does not tile a pass with a dependency between two subpasses that lacks VK_DEPENDENCY_BY_REGION_BIT, or that names a stage outside framebuffer space. If the later subpass reads only its own pixel, as through an input attachment, set that flag and name only fragment, depth-test and colour-output stages.',
  barrier:
    'Turnip does not tile a pass that holds a pipeline barrier with a stage outside framebuffer space. Move the barrier before the pass if what it waits for is done by then, or else narrow it to fragment, depth-test and colour-output stages if those are all that it orders.',
  feedbackLoop:
    'Turnip does not tile a pass in which a pipeline or dynamic state enables an attachment feedback loop. Enable it only for draws that sample their own attachment; one that reads only its own pixel can use an input attachment instead.',
} as const;

export const COMPARE_BOTH_WAYS =
  "To compare both ways, trace one scene under TU_DEBUG=gmem, which tiles every pass that can be, and under TU_DEBUG=sysmem, which tiles none, and give one as the other's --baseline. Check the picture too, since forcing either can spoil it.";

/** Who kept a pass from being tiled: the driver by choice, the user, or something in the pass itself. */
export type UntiledBy = 'driver' | 'user' | 'pass' | 'unknown';

const REMEDIES: [reason: RegExp, remedy: string][] = [
  [
    /fit attachments/i,
    `Turnip says this for two causes, and the likelier is a subpass dependency. ${UNTILED_REMEDIES.dependency} Otherwise not even the smallest tile fits in GMEM, and the pass needs fewer attachments, samples or layers.`,
  ],
  [/area is empty/i, 'Its render area has no pixels, so it draws nothing. Leave the pass out.'],
  [/tessellation/i, UNTILED_REMEDIES.tessellation],
  [/barrier/i, UNTILED_REMEDIES.barrier],
  [/feedback_loop/i, UNTILED_REMEDIES.feedbackLoop],
  [
    /^XFB/,
    'It uses transform feedback, and has too many tiles for hardware binning. Capture the vertices in a small pass of their own, or in a compute shader.',
  ],
  [
    /PRIMITIVES_GENERATED/,
    'A query of primitives generated is active, and the pass has too many tiles for hardware binning. End the query before this pass, if it need not count these draws.',
  ],
  [
    /too many tiles/i,
    'It has more tiles than hardware binning can handle. A smaller size, fewer samples or narrower formats give fewer.',
  ],
];

const remedyFor = (reason: string): string | undefined => REMEDIES.find(([pattern]) => pattern.test(reason))?.[1];

/** From Mesa 26.3 the driver's own choice has an empty reason. Builds for emulators add reasons of their own. */
export function untiledBy(reason: string): UntiledBy {
  if (reason === '' || /autotune/i.test(reason)) return 'driver';
  return reason.includes('TU_DEBUG') ? 'user' : remedyFor(reason) ? 'pass' : 'unknown';
}

const CHOICES: Record<Exclude<UntiledBy, 'pass'>, string> = {
  driver: `Turnip chose this, judging that tiles would not pay, and that is no fault. ${COMPARE_BOTH_WAYS}`,
  user: `It was chosen in the environment, as some do for speed or to avoid a driver's fault. ${COMPARE_BOTH_WAYS}`,
  unknown:
    'tilekit does not know this reason, which may be particular to your build of Turnip. Look for it in tu_cmd_buffer.cc of that build.',
};

/** What to do about a reason. */
export function untiledRemedy(reason: string): string {
  const by = untiledBy(reason);
  return by === 'pass' ? (remedyFor(reason) as string) : CHOICES[by];
}
