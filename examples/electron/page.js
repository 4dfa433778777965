// The page. It has no Node and no tilekit: preload.js gives it `explorer`.
const { explorer } = /** @type {any} */ (window);
const form = /** @type {HTMLFormElement} */ (document.querySelector('form'));
const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const sizeOf = (/** @type {import('tilekit').Size} */ { width, height }) => `${width}×${height}`;
let latest = 0;

/**
 * @param {import('tilekit').Suggestion} suggestion
 * @returns {HTMLElement}
 */
function suggestionButton(suggestion) {
  const purpose = suggestion.kind === 'larger' ? 'Largest with no more tiles' : 'Closest with fewer tiles';
  return Object.assign(document.createElement('button'), {
    textContent: `${purpose}: ${sizeOf(suggestion)}, ${suggestion.count} tiles`,
    onclick() {
      form.width.value = suggestion.width;
      form.height.value = suggestion.height;
      update();
    },
  });
}

/**
 * @param {import('./explorer.js').Answer} answer
 * @returns {void}
 */
function draw(answer) {
  for (const id of ['source', 'pictures', 'suggestions']) part(id).replaceChildren();
  if ('error' in answer) {
    part('summary').textContent = answer.error;
    return;
  }
  const { pass, profile, tiles, pictures, suggestions } = answer;
  const grids = tiles.map(
    ({ grid, tileSize }) => `${grid.count} tiles of ${sizeOf(tileSize)}, ${(100 * grid.waste).toFixed(1)}% waste`,
  );
  part('summary').textContent = `${sizeOf(pass)}: ${grids.join('; ')}`;
  part('source').textContent =
    tiles[0]?.source === 'driver' ? 'From the driver.' : `Modelled as ${profile.name}, not a driver's answer.`;
  part('pictures').append(
    ...pictures.map((svg) =>
      Object.assign(new Image(), { alt: 'The tile grid', src: `data:image/svg+xml,${encodeURIComponent(svg)}` }),
    ),
  );
  part('suggestions').append(...suggestions.map(suggestionButton));
}

/** @returns {Promise<void>} */
async function update() {
  const { device, color, depth, ...numbers } = Object.fromEntries(new FormData(form));
  const counts = Object.fromEntries(Object.entries(numbers).map(([name, value]) => [name, Number(value)]));
  const asked = ++latest;
  const answer = await explorer.explore({
    device,
    pass: { ...counts, color: color ? [color] : [], depth: depth || undefined },
  });
  if (asked === latest) draw(answer);
}

form.addEventListener('input', update);
explorer.devices().then((/** @type {string[]} */ names) => {
  form.device.append(...names.map((name) => new Option(name, name, false, name === 'quest3')));
  update();
});
