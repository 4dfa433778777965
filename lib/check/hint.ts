// The OpenXR runtime.

import { isRefusal } from '../addon/results.js';
import type { TileGeometry } from '../model/description/tile.js';
import { TILE_HINT } from '../xr/runtime.js';
import { judgeRecommendation } from '../xr/xr.js';
import { appliesIf, type Check, type Context, expected, must, needs, required } from './define.js';

const EYE_PASS = { width: 1440, height: 1584, color: ['srgba8'], depth: 'd16' };
/** The question is put with a made-up display time, about a layer that has no swapchains. */
const NEEDS_A_REAL_FRAME = ['XR_ERROR_TIME_INVALID', 'XR_ERROR_LAYER_INVALID', 'XR_ERROR_SESSION_NOT_RUNNING'];

/** The driver's tiles where it has any. Made-up ones do no harm: a host's hint is put back, and our own session never renders. */
function tilesToHint({ gpu, tiles }: Context): TileGeometry[] {
  needs(gpu.support.hint.available, gpu.support.hint.reason);
  const { adopted, hasSent } = gpu.xr.internals;
  appliesIf(
    !adopted || hasSent,
    "This would replace the host's hint. Call gpu.xr.setTileHint() first, so that it can be put back.",
  );
  return tiles
    ? gpu.tileProperties(EYE_PASS)
    : [{ tileSize: { width: 384, height: 256, depth: 1 }, apronSize: { width: 0, height: 0 }, origin: { x: 0, y: 0 } }];
}

export const HINT_CHECKS: Check[] = [
  required('hint-works', `A runtime that lists ${TILE_HINT} has its function.`, ({ gpu }) => {
    const { available, reason } = gpu.support.hint;
    needs(gpu.xr.internals.extensions.includes(TILE_HINT), reason);
    must(available, `${reason}`);
  }),
  required('hint-is-accepted', 'The runtime accepts a hint.', (context) => {
    const [refusal] = context.gpu.xr.tryHints([tilesToHint(context)]);
    must(!refusal, `${refusal?.message}`);
  }),
  expected('hint-can-be-cleared', 'The runtime accepts a count of 0, which takes the hint back.', (context) => {
    const [, refusal] = context.gpu.xr.tryHints([tilesToHint(context), []]);
    appliesIf(
      refusal?.result !== 'XR_ERROR_VALIDATION_FAILURE',
      'The runtime refuses a count of 0, as the registry lets it, so a hint can only be replaced.',
    );
    must(!refusal, `${refusal?.message}`);
  }),
  required(
    'recommendation-is-well-formed',
    'A recommended resolution is valid and above 0, or not valid and 0×0.',
    ({ gpu }) => {
      const { resolutionObstacle, adopted } = gpu.xr.internals;
      needs(!resolutionObstacle, resolutionObstacle);
      appliesIf(!adopted, "On a host's session the question needs the host's display time.");
      try {
        const answer = gpu.xr.askResolution({ width: EYE_PASS.width, height: EYE_PASS.height }, 2);
        const { isWellFormed, reason } = judgeRecommendation(answer);
        must(isWellFormed, `${reason}`);
        return reason ?? `It recommends ${answer.width}×${answer.height}.`;
      } catch (error) {
        if (isRefusal(error))
          appliesIf(
            !NEEDS_A_REAL_FRAME.includes(`${error.result}`),
            `${error.message} A runtime may say so to a session that renders no frame.`,
          );
        throw error;
      }
    },
  ),
];
