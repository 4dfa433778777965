// What can be wrong with a line of a trace.

const LEFT_OUT = 'so it is left out.';

const MESSAGES = {
  size: `The surface's size cannot be read, ${LEFT_OUT}`,
  attachments: `The surface's attachments cannot be read, ${LEFT_OUT}`,
  bins: `The surface's bins cannot be read, ${LEFT_OUT}`,
  time: `The surface's time cannot be read, ${LEFT_OUT}`,
  'cut-off': `The last line is cut off, ${LEFT_OUT}`,
  'cut-start': `The first line has lost its start, ${LEFT_OUT}`,
  'no-stages': 'The last line is cut off. Its time is counted, and its stages are not.',
  'no-end': `The pass that begins here has no end, ${LEFT_OUT}`,
} as const;

export type ProblemKind = keyof typeof MESSAGES;

export interface TraceProblem {
  line: number;
  kind: ProblemKind;
  message: string;
}

export function problemAt(line: number, kind: ProblemKind): TraceProblem {
  return { line, kind, message: MESSAGES[kind] };
}
