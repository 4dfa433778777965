// One render pass: its form, and the tiles that it gets.
// biome-ignore-all lint/correctness/noUnusedVariables: classic scripts share one scope, and page.js uses this.
const sizeOf = (/** @type {import('tilekit').Size} */ { width, height }) => `${width}×${height}`;
const tilesOf = (/** @type {number} */ count) => `${count} ${count === 1 ? 'tile' : 'tiles'}`;

const MIB = 1024 * 1024;
const MOST_COLORS = 8;

class PassView {
  /** @type {HTMLFormElement} */
  #form = part('pass');
  #asking = false;
  #changed = false;

  constructor() {
    this.#form.addEventListener('submit', (event) => event.preventDefault());
    this.#form.addEventListener('input', ({ target }) => {
      const { dataset, value } = /** @type {HTMLInputElement} */ (target);
      if (dataset.slides) this.#form[dataset.slides].value = value;
      this.update();
    });
    part('add-color').onclick = () => {
      this.#addColor('rgba8').focus();
      this.update();
    };
    this.#addColor('srgba8');
  }

  /**
   * @param {import('tilekit').Size} size
   * @returns {void}
   */
  resize({ width, height }) {
    this.#form.width.value = width;
    this.#form.height.value = height;
    this.update();
  }

  /**
   * Changes that come while a question is out are asked about together, so a drag builds no queue.
   * @returns {Promise<void>}
   */
  async update() {
    for (const slider of this.#form.querySelectorAll('input'))
      if (slider.dataset.slides) slider.value = this.#form[slider.dataset.slides].value;
    this.#tidyColors();
    this.#changed = true;
    if (this.#asking) return;
    this.#asking = true;
    while (this.#changed) {
      this.#changed = false;
      this.#draw(await explorer.explore({ device: deviceList.chosen, pass: this.#pass() }));
    }
    this.#asking = false;
  }

  /**
   * @param {string} format
   * @returns {HTMLSelectElement}
   */
  #addColor(format) {
    part('colors').append(part('color').content.cloneNode(true));
    return Object.assign(part('colors').lastElementChild.querySelector('select'), { value: format });
  }

  /**
   * An attachment that is set to none goes, unless it is the only one.
   * @returns {void}
   */
  #tidyColors() {
    const rows = part('colors').children;
    for (const row of [...rows]) if (rows.length > 1 && !row.querySelector('select').value) row.remove();
    for (const [index, row] of [...rows].entries())
      row.querySelector('span').textContent = rows.length > 1 ? `Colour ${index}` : 'Colour';
    part('add-color').disabled = rows.length === MOST_COLORS;
  }

  /**
   * As an eye pass does, it resolves where it can and discards the rest.
   * @returns {import('tilekit').PassDescription}
   */
  #pass() {
    const { width, height, depth, samples, views, foveated, reserve } = this.#form;
    const color = [...part('colors').querySelectorAll('select')].map(({ value }) => value).filter(Boolean);
    return {
      width: Number(width.value),
      height: Number(height.value),
      color,
      depth: depth.value || undefined,
      samples: Number(samples.value),
      views: Number(views.value),
      resolve: color.length > 0 && samples.value !== '1',
      discard: color.length > 0,
      foveated: foveated.checked,
      reserve: Math.round(Number(reserve.value) * MIB),
    };
  }

  /**
   * @param {PassAnswer | Failure} answer
   * @returns {void}
   */
  #draw(answer) {
    for (const id of ['source', 'pictures', 'suggestions']) part(id).replaceChildren();
    if ('error' in answer) {
      say('summary', answer.error, true);
      return;
    }
    const { pass, profile, tiles, pictures, suggestions, notes, heapBytes, countWithoutReserve } = answer;
    part('reserves').max = heapBytes / MIB;
    const price =
      tiles[0]?.grid.count !== countWithoutReserve && `With no reserve it takes ${tilesOf(countWithoutReserve)}.`;
    const grids = tiles.map(
      ({ grid, tileSize }) => `${tilesOf(grid.count)} of ${sizeOf(tileSize)}, ${(100 * grid.waste).toFixed(1)}% waste`,
    );
    const source = {
      driver: 'From the driver.',
      profile: `Recorded from ${profile.name}.`,
      model: `Modelled as ${profile.name}, not a driver's answer.`,
    }[tiles[0]?.source ?? 'model'];
    say('summary', `${sizeOf(pass)}: ${grids.join('; ')}`);
    say('source', [price, source, ...notes].filter(Boolean).join(' '));
    for (const svg of pictures)
      part('pictures').append(
        create('img', { alt: 'The tile grid', src: `data:image/svg+xml,${encodeURIComponent(svg)}` }),
      );
    for (const suggestion of suggestions) {
      const purpose = suggestion.kind === 'larger' ? 'Largest with no more tiles' : 'Closest with fewer tiles';
      const textContent = `${purpose}: ${sizeOf(suggestion)}, ${tilesOf(suggestion.count)}`;
      part('suggestions').append(create('button', { textContent, onclick: () => this.resize(suggestion) }));
    }
  }
}
