// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
/** The rule in docs/model.md, applied by trying every aligned size. `bytes` is GMEM a pixel. */
export function exhaustiveTile({ width, height, reserve = 0 }, bytes, { gmem, tileAlignment: step, maxTile }) {
  const maxWidth = Math.min(maxTile.width, Math.ceil(width / step.width) * step.width);
  const maxHeight = Math.min(maxTile.height, Math.ceil(height / step.height) * step.height);
  let best = { long: 2, width: step.width, height: step.height };
  for (let w = step.width; w <= maxWidth; w += step.width) {
    for (let h = step.height; h <= maxHeight; h += step.height) {
      if (w * h * bytes > gmem - reserve) continue;
      const count = Math.ceil(width / w) * Math.ceil(height / h);
      const ratio = Math.max(w / h, h / w);
      const long = ratio > 3 && count > 1 ? 1 : 0;
      if ((long - best.long || count - best.count || ratio - best.ratio) < 0)
        best = { long, count, ratio, width: w, height: h };
    }
  }
  return { width: best.width, height: best.height };
}
