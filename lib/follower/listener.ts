import type { Step } from './steps/steps.js';

/** What a `Follower` tells of the calls that it follows. */
export interface Listener {
  /** The steps of one batch. */
  add(steps: Step[]): void;
  /** The program or the capturing tool marked the end of a frame. */
  marker(): void;
  newSwapchain(): void;
  present(swapchain: number): void;
  /** The host waited for the GPU. */
  wait(): void;
  /** What came so far only rebuilt the state in which a trimmed capture begins. */
  restart(): void;
}

const ignore = (): void => {};

export const NO_LISTENER: Listener = {
  add: ignore,
  marker: ignore,
  newSwapchain: ignore,
  present: ignore,
  wait: ignore,
  restart: ignore,
};
