/** Reads one tool's text, in pieces of any size, and hands its calls to a `Follower`. */
export interface Source {
  /** The tool vouches that a capture with no other sign of its frames holds exactly one. */
  readonly oneFrame: boolean;
  /** It was written while its program ran, so what a crash leaves of it is still of use, even less than a frame. */
  readonly mayBeCut: boolean;
  push(text: string): void;
  /** False where the text is cut off. Unless it `mayBeCut`, that throws. */
  finish(): boolean;
}
