import { parseHandle } from '../addon/handles.js';
import { addon } from '../addon/load.js';
import { isRefusal } from '../addon/results.js';
import { Closable, closedError } from '../base/closable.js';
import { invalid, noFallback, type TileKitError } from '../base/tilekit-error.js';
import { flag, integer, list, optional, record } from '../base/validate.js';
import { MAX_SUBPASSES, MAX_VIEWS } from '../model/description/pass.js';
import {
  parseSize,
  parseTileGeometry,
  type Size,
  type Sized,
  type Tile,
  type TileGeometry,
} from '../model/description/tile.js';
import { trimSlivers } from '../model/sizes/snap.js';
import { RECOMMENDED_RESOLUTION, type Session, TILE_HINT } from './runtime.js';

export interface HintSupport {
  available: boolean;
  reason?: string;
}

export interface HintResult {
  status: 'sent' | 'unchanged' | 'skipped' | 'failed';
  reason?: string;
}

export interface ResolutionRequest extends Size {
  /** Default 2. */
  views?: number;
  /** What the fallback snaps to. Default: the tiles last given to `setTileHint`. */
  tiles?: readonly TileGeometry[];
  /** The frame's `predictedDisplayTime`. An adopted session needs it. */
  displayTime?: bigint;
  /** The address of the host's own `XrCompositionLayerBaseHeader`, to ask about in place of a plain projection layer. */
  layer?: bigint;
}

export interface RecommendedResolution extends Size {
  /**
   * The runtime's answer; or else the size asked about, `snapped` down to whole tiles on each axis that loses at most a
   * tenth by it, or left as `requested`.
   */
  source: 'runtime' | 'snapped' | 'requested';
  reason?: string;
}

const SESSION_LOSS_PENDING = 3;

/** What the runtime says of a resolution. */
export type Recommendation = Size & { isValid: boolean };

/** A well-formed answer is valid and above 0, or not valid and 0×0. `reason` says why it gives no size. */
export function judgeRecommendation({ width, height, isValid }: Recommendation): {
  isWellFormed: boolean;
  reason?: string;
} {
  if (isValid && width > 0 && height > 0) return { isWellFormed: true };
  return !isValid && width === 0 && height === 0
    ? { isWellFormed: true, reason: 'The runtime has no recommendation.' }
    : { isWellFormed: false, reason: `The runtime gave ${width}×${height} with isValid ${isValid}.` };
}

/** The OpenXR side of a `Gpu`. It exists with or without a session. */
export class Xr extends Closable {
  readonly #session: Session | undefined;
  readonly #hintObstacle: string | undefined;
  readonly #resolutionObstacle: string | undefined;
  readonly #mayFallBack: boolean;
  #closed = false;
  /** What the runtime is known to hold. */
  #sent: string | undefined;
  #lastTile: TileGeometry | undefined;

  /** @internal `session` is the one to use, or the reason that there is none. */
  constructor(session: Session | string, mayFallBack: boolean) {
    super();
    const obstacleTo = (extension: string, call: string): string | undefined => {
      if (typeof session === 'string') return session;
      if (!session.extensions.includes(extension))
        return `${session.adopted ? 'The host did not enable' : 'The OpenXR runtime does not offer'} ${extension}.`;
      return addon().hasXrFunction(session.instance, call) ? undefined : `${extension} is listed, but ${call} is null.`;
    };
    this.#session = typeof session === 'string' ? undefined : session;
    this.#hintObstacle = obstacleTo(TILE_HINT, 'xrSetTilePropertiesHintMETA');
    this.#resolutionObstacle = obstacleTo(RECOMMENDED_RESOLUTION, 'xrGetRecommendedLayerResolutionMETA');
    this.#mayFallBack = mayFallBack;
  }

  /** @internal */
  get internals(): {
    hint: HintSupport;
    resolutionObstacle: string | undefined;
    adopted: boolean;
    hasSent: boolean;
    extensions: string[];
  } {
    const reason = this.#hintObstacle;
    const { adopted = false, extensions = [] } = this.#session ?? {};
    return {
      hint: reason ? { available: false, reason } : { available: true },
      resolutionObstacle: this.#resolutionObstacle,
      adopted,
      hasSent: this.#sent !== undefined,
      extensions,
    };
  }

  /** @internal Sends each hint, changed or not, and gives its refusal. Then puts back the one that was sent before. */
  tryHints(hints: TileGeometry[][]): (TileKitError | undefined)[] {
    const earlier = this.#sent;
    const refusals = hints.map((tiles) => this.#transmit(tiles).refusal);
    if (earlier !== undefined) this.#send(JSON.parse(earlier), false);
    return refusals;
  }

  /** @internal A session of our own never waits for a frame, so no time is too early for it. */
  askResolution(size: Size, views: number, layer?: bigint, displayTime: bigint = 1n): Recommendation {
    this.#checkOpen();
    const { native } = this.#session as Session;
    return addon().xrGetRecommendedLayerResolutionMETA(native, { ...size, views, layer, displayTime });
  }

  /** @internal Null with no session, or where the runtime will not say. */
  runtimeName(): string | null {
    try {
      return this.#session ? addon().xrGetInstanceProperties(this.#session.instance) : null;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return null;
    }
  }

  /** The `XrInstance` and `XrSession`; null with no session. */
  get handles(): { instance: bigint; session: bigint } | null {
    this.#checkOpen();
    const session = this.#session;
    return session
      ? { instance: addon().xrInstanceHandle(session.instance), session: addon().xrSessionHandle(session.native) }
      : null;
  }

  /** Tells the runtime the tiles of the main pass. It is cheap to call every frame: only a change is sent. */
  setTileHint(tiles: readonly (Tile | TileGeometry)[], options: { allowModelled?: boolean } = {}): HintResult {
    const allowModelled = flag(record(options, 'The hint options', ['allowModelled']).allowModelled, 'allowModelled');
    const geometry = list(tiles, 'tiles', MAX_SUBPASSES, parseTileGeometry);
    if (geometry.length === 0)
      throw invalid('A hint needs at least one tile. To take the hint back, call clearTileHint().');
    const withheld = !allowModelled && tiles.some((tile) => (tile as Tile).source === 'model');
    this.#lastTile = geometry[0];
    return this.#send(geometry, withheld);
  }

  /** Takes the hint back with a count of 0. Meta's runtime accepts that, though the registry does not allow it. */
  clearTileHint(): HintResult {
    this.#lastTile = undefined;
    return this.#send([], false);
  }

  /** Asks the runtime what size to render at. */
  recommendedResolution(request: Sized<ResolutionRequest>): RecommendedResolution {
    const given = record(request, 'The request', ['size', 'width', 'height', 'views', 'tiles', 'displayTime', 'layer']);
    const size = parseSize(given, 'request');
    const [tile = this.#lastTile] = list(given.tiles, 'tiles', MAX_SUBPASSES, parseTileGeometry);
    const views = integer(given.views ?? 2, 'views', 1, MAX_VIEWS);
    const layer = optional(given.layer, 'layer', parseHandle);
    const displayTime = optional(given.displayTime, 'displayTime', parseHandle);
    const fallBack = (reason: string): RecommendedResolution => {
      const trimmed = tile && trimSlivers(size, tile);
      return { ...(trimmed ?? size), source: trimmed ? 'snapped' : 'requested', reason };
    };

    const session = this.#usable(this.#resolutionObstacle);
    if (typeof session === 'string') return fallBack(session);
    if (session.adopted && displayTime === undefined)
      throw invalid("An adopted session needs displayTime: the frame's predictedDisplayTime from xrWaitFrame.");
    try {
      const answer = this.askResolution(size, views, layer, displayTime);
      const { reason } = judgeRecommendation(answer);
      return reason ? fallBack(reason) : { width: answer.width, height: answer.height, source: 'runtime' };
    } catch (error) {
      if (!isRefusal(error) || !this.#mayFallBack) throw error;
      return fallBack(error.message);
    }
  }

  /** Ends a session of tilekit's own. An adopted one is left as it is, with its hint. */
  close(): void {
    if (this.#session && !this.#closed)
      for (const object of [this.#session.native, this.#session.instance]) addon().release(object);
    this.#closed = true;
  }

  #checkOpen(): void {
    if (this.#closed) throw closedError('The OpenXR session');
  }

  /** The session, or the reason to do without. */
  #usable(obstacle: string | undefined): Session | string {
    this.#checkOpen();
    if (obstacle && !this.#mayFallBack) throw noFallback(obstacle);
    return obstacle ?? (this.#session as Session);
  }

  #send(tiles: TileGeometry[], withheld: boolean): HintResult {
    const session = this.#usable(this.#hintObstacle);
    if (typeof session === 'string') return { status: 'skipped', reason: session };
    if (withheld)
      return {
        status: 'skipped',
        reason:
          'The tiles are modelled, and a wrong hint is worse than none. To send them, pass allowModelled (--allow-modelled).',
      };
    if (JSON.stringify(tiles) === this.#sent) return { status: 'unchanged' };
    const { result, refusal } = this.#transmit(tiles);
    if (refusal) return { status: 'failed', reason: refusal.message };
    return result === SESSION_LOSS_PENDING
      ? { status: 'sent', reason: 'The session is about to be lost. Send the hint again to the next one.' }
      : { status: 'sent' };
  }

  #transmit(tiles: TileGeometry[]): { result?: number; refusal?: TileKitError } {
    this.#checkOpen();
    this.#sent = undefined;
    try {
      const result = addon().xrSetTilePropertiesHintMETA((this.#session as Session).native, tiles);
      this.#sent = JSON.stringify(tiles);
      return { result };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return { refusal: error };
    }
  }
}
