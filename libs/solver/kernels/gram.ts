import { arenaMark, arenaRelease, newReals } from './arena';
import { Reals } from './arrays';
import { MAX_PANEL_WIDTH } from './ldl/factor';
import { CHUNK_ROWS, loadStrip, multiplyTile, packRows, updateColumns } from './ldl/tile';
import { combine, fill, scale } from './vectors';

/**
 * The upper triangle of `out` += sign X'X, where X has `depth` rows of `size` entries, a multiple of 4.
 * The rows of both are `stride` apart. Entries just below the diagonal are overwritten.
 */
export function addGram(out: Reals, x: Reals, size: i32, depth: i32, stride: i32, sign: f64): void {
  const mark = arenaMark();
  const update = updateColumns();
  const signs = newReals(MAX_PANEL_WIDTH);
  fill(signs, sign, MAX_PANEL_WIDTH);
  for (let top = 0; top < depth; top += MAX_PANEL_WIDTH) {
    const panel = x.from(top * stride);
    const height = min(MAX_PANEL_WIDTH, depth - top);
    for (let first = 0; first < size; first += CHUNK_ROWS) {
      const end = min(size, first + CHUNK_ROWS);
      const packed = packRows(panel.from(first), stride, end - first, height);
      for (let row = 0; row < end; row += 4) {
        const start = max(first, row);
        loadStrip(panel.from(row), stride, signs, height);
        for (let i = start; i < end; i += 4) {
          multiplyTile(update.from(i - start), packed.from((i - first) * height), 4, height);
        }
        for (let k = 0; k < 4; k++) {
          const target = out.from((row + k) * stride + start);
          combine(target, 1, target, 1, update.from(k * CHUNK_ROWS), end - start);
        }
      }
    }
  }
  arenaRelease(mark);
}

/** Row t of `out` = factors[t] (row t of `x` - means). The rows of `x` lie end to end, and those of `out` `stride` apart. */
export function centreRows(
  out: Reals,
  stride: i32,
  x: Reals,
  size: i32,
  count: i32,
  means: Reals,
  factors: Reals,
): void {
  for (let t = 0; t < count; t++) {
    const row = out.from(t * stride);
    combine(row, 1, x.from(t * size), -1, means, size);
    scale(row, factors[t], row, size);
  }
}
