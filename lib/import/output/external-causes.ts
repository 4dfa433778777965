/** Why an image is external, as a frame file says it. What the capture shows comes first, and then the guesses. */
export const EXTERNAL_BECAUSE = {
  swapchain: 'it is presented',
  runtime: 'its memory is shared with an OpenXR runtime or another API',
  linear: 'it is linear, so the host can map it',
  host: 'the host copies to or from it',
  queue: 'a barrier hands it to or from a foreign queue',
  call: 'a call that tilekit does not follow names it',
  unknown: 'the capture does not show all that is done with it',
  readBack: 'it is copied to where the host can read it',
  carried: 'a frame reads what it held before that frame began',
  readFirst: 'it is read before anything in the frame writes it',
  hiddenWrites: 'it is loaded, and a pass may write it in a way that the capture does not show',
  aliased: 'it shares its memory with another resource, through which it may be read',
  pingPong: 'another image of its size and format is read and not written, so the two may swap roles each frame',
  newAndLoaded: 'it is new in this frame and is loaded, so later frames may build on it',
  hiddenNearby: 'a neighbouring frame has reads that the capture does not show',
};

export type ExternalCause = keyof typeof EXTERNAL_BECAUSE;
