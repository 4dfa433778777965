import { isRefusal } from '../../addon/results.js';
import { memo } from '../../base/memo.js';
import { TileKitError } from '../../base/tilekit-error.js';
import { type Pass, passKey } from '../../model/description/pass.js';
import { type Tile, type TileGeometry, toTile } from '../../model/description/tile.js';
import { softwareTiles } from '../../model/profiles/device.js';
import type { Device } from '../device/device.js';
import { type Fallback, permitFallback, type Support } from '../device/fallback.js';
import { TILE_PROPERTIES } from '../device/vulkan-values.js';
import type { HeapAccess } from '../memory/heap-access.js';
import { DriverTiles } from './driver-tiles.js';

const CACHED_PASSES = 1024;

/** Tile properties from the driver where it can answer, and from software where it cannot. */
export class TileAnswers {
  readonly support: Support['tiles'];
  /** Under tilekit's own layer it asks that layer. */
  readonly driver: DriverTiles | undefined;
  readonly #fallback: Fallback;
  readonly #heap: HeapAccess;
  readonly #cache = memo<Tile[]>(CACHED_PASSES);

  /** `device` is the one to ask, or the reason that there is none. */
  constructor(device: Device | string, fallback: Fallback, heap: HeapAccess) {
    const reason =
      typeof device === 'string'
        ? device
        : device.obstacleTo(TILE_PROPERTIES, 'tileProperties', 'vkGetFramebufferTilePropertiesQCOM');
    const software = fallback.profile.recorded ? 'profile' : 'model';
    const why = reason ?? (device as Device).whyModelled(TILE_PROPERTIES);
    this.support = why ? { source: fallback.allowed ? software : 'none', reason: why } : { source: 'driver' };
    this.driver = this.support.source === 'none' || reason ? undefined : new DriverTiles(device as Device);
    this.#fallback = fallback;
    this.#heap = heap;
  }

  ofPass(pass: Pass): Tile[] {
    this.#heap.checkReserve(pass.reserve);
    const { driver } = this;
    if (!driver) return this.#inSoftware(pass);
    const obstacle = driver.obstacleTo(pass);
    if (obstacle) return this.#inPlaceOfDriver(pass, obstacle);
    const asked = this.#heap.isCalled ? pass : { ...pass, reserve: 0 };
    try {
      return this.#cache(passKey(asked), () => driver.ofPass(asked)).map((tile) => this.#answer(tile, pass));
    } catch (error) {
      return this.#afterFailure(error, pass);
    }
  }

  /** `pass` describes the framebuffer, for the fallback. Answers are not cached, since drivers reuse handles. */
  ofFramebuffer(framebuffer: bigint, pass: Pass | undefined): Tile[] {
    if (pass) this.#heap.checkReserve(pass.reserve);
    if (!this.driver) return this.#inSoftware(pass);
    try {
      const tiles = this.driver.ofFramebuffer(framebuffer);
      return pass || this.support.reason ? tiles.map((tile) => this.#answer(tile, pass)) : tiles;
    } catch (error) {
      return this.#afterFailure(error, pass);
    }
  }

  #answer(tile: TileGeometry, pass: Pass | undefined): Tile {
    return toTile(tile, this.support.reason ? 'model' : 'driver', pass?.reserve);
  }

  #afterFailure(error: unknown, pass: Pass | undefined): Tile[] {
    if (!isRefusal(error) || !this.#fallback.allowed) throw error;
    return this.#inPlaceOfDriver(pass, error.message);
  }

  #inPlaceOfDriver(pass: Pass | undefined, reason: string): Tile[] {
    return this.#inSoftware(pass, reason).map((tile) => ({ ...tile, reason }));
  }

  #inSoftware(pass: Pass | undefined, reason: string = this.support.reason ?? ''): Tile[] {
    permitFallback(this.#fallback, reason);
    if (!pass)
      throw new TileKitError(
        'NO_FALLBACK',
        `${reason} The model cannot see into a framebuffer: describe its pass in the second argument.`,
      );
    return softwareTiles(pass, this.#fallback.profile, this.#heap.onDevice);
  }
}
