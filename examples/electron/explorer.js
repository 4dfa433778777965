// Answers the page's questions with tilekit. It uses nothing of Electron's.
const { adviseTiles, deviceNames, gridSvg, open, TileKitError } = require('tilekit');

const THIS_GPU = 'this GPU';

/** @typedef {{ device: string, pass: import('tilekit').PassDescription }} Request */
/** @typedef {import('tilekit').TileAdvice & { pictures: string[] } | { error: string }} Answer */

class Explorer {
  /** @type {import('tilekit').Gpu | undefined} */
  #gpu;

  /** @returns {string[]} */
  devices() {
    return [...deviceNames(), THIS_GPU];
  }

  /**
   * An error is returned, since Electron rewords one that is thrown to a page.
   * @param {Request} request
   * @returns {Answer}
   */
  explore({ device, pass }) {
    try {
      if (device === THIS_GPU) this.#gpu ??= open();
      const advice = adviseTiles(pass, { device: device === THIS_GPU ? this.#gpu : device });
      return { ...advice, pictures: advice.tiles.map((tile) => gridSvg(pass, tile)) };
    } catch (error) {
      if (error instanceof TileKitError) return { error: error.message };
      throw error;
    }
  }

  /** @returns {void} */
  close() {
    this.#gpu?.close();
  }
}

module.exports = { Explorer };
