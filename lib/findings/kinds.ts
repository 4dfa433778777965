// The kinds of waste that `audit` finds in a frame and `trace` in a profiler's output, in the words that both use.

export const FINDING_TITLES = {
  'needless-store': 'Stored for nothing',
  'needless-load': 'Loaded for nothing',
  'clear-then-load': 'Cleared, stored and loaded again',
  'split-pass': 'One pass split in two',
  'separate-resolve': 'Resolved outside its pass',
  'idle-attachment': 'Depth or stencil that no draw uses',
  'dead-pass': 'A pass that nothing needs',
  'needless-copy': 'Drawn only to be copied',
  'could-be-subpass': 'Could be a subpass',
  'needless-samples': 'Multisampled for nothing',
  'sampled-samples': 'Every sample stored for a later pass',
  'untiled-pass': 'A pass that will not be tiled',
  'foveation-lost': 'Foveation lost',
  'direct-mode': 'Rendered without tiles',
  'many-draws': 'Many draws over many bins',
  'wide-color': 'Wide colour format',
  'unseen-window': 'Drawn to a window that nobody sees',
  'heavy-binning': 'Heavy geometry',
  'heavy-copies': 'Heavy copies',
  unfoveated: 'No sign of foveation',
} as const;

export type FindingKind = keyof typeof FINDING_TITLES;

/** The title, with a mark on what could not be proved. */
export function findingTitle({ kind, certain }: { kind: FindingKind; certain: boolean }): string {
  return `${FINDING_TITLES[kind]}${certain ? '' : ' (not certain)'}`;
}
