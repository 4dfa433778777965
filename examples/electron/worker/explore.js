const { adviseTiles, gridSvg, tileGrid } = require('tilekit');
const { deviceCalled } = require('./devices.js');

/**
 * The tiles of one pass, with a picture of each grid.
 * @param {PassRequest} request
 * @returns {PassAnswer}
 */
function explore({ device, pass }) {
  const asked = deviceCalled(device);
  const advice = adviseTiles(pass, { device: asked });
  const [unreserved] = asked.tileProperties({ ...pass, reserve: 0 });
  return {
    ...advice,
    pictures: advice.tiles.map((tile) => gridSvg(pass, tile)),
    heapBytes: asked.tileHeap.size,
    countWithoutReserve: unreserved ? tileGrid(pass, unreserved).count : 0,
  };
}

module.exports = { explore };
