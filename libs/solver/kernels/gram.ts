import { arenaMark, arenaRelease, newReals } from './arena';
import { Reals } from './arrays';
import { MAX_PANEL_WIDTH } from './ldl/factor';
import { CHUNK_ROWS, UPDATE, loadStrip, multiplyTile } from './ldl/tile';
import { combine, fill } from './vectors';

/**
 * The upper triangle of `out` += sign X'X, where X has `depth` rows of `size` entries, a multiple of 4.
 * The rows of both are `stride` apart. Entries just below the diagonal are overwritten.
 */
export function addGram(out: Reals, x: Reals, size: i32, depth: i32, stride: i32, sign: f64): void {
  const mark = arenaMark();
  const packed = newReals(CHUNK_ROWS * MAX_PANEL_WIDTH);
  const signs = newReals(MAX_PANEL_WIDTH);
  fill(signs, sign, MAX_PANEL_WIDTH);
  for (let top = 0; top < depth; top += MAX_PANEL_WIDTH) {
    const panel = x.from(top * stride);
    const height = min(MAX_PANEL_WIDTH, depth - top);
    for (let first = 0; first < size; first += CHUNK_ROWS) {
      const end = min(size, first + CHUNK_ROWS);
      pack(packed, panel.from(first), end - first, height, stride);
      for (let row = 0; row < end; row += 4) {
        const start = max(first, row);
        loadStrip(panel.from(row), stride, signs, height);
        for (let i = start; i < end; i += 4) {
          multiplyTile(UPDATE.from(i - start), packed.from((i - first) * height), 4, height);
        }
        for (let k = 0; k < 4; k++) {
          const target = out.from((row + k) * stride + start);
          combine(target, 1, target, 1, UPDATE.from(k * CHUNK_ROWS), end - start);
        }
      }
    }
  }
  arenaRelease(mark);
}

/** Copies each four neighbouring columns into one run of memory. */
function pack(packed: Reals, panel: Reals, width: i32, height: i32, stride: i32): void {
  for (let k = 0; k < height; k++) {
    const row = panel.from(k * stride);
    for (let i = 0; i < width; i += 4) {
      packed.setPair(i * height + 4 * k, row.pair(i));
      packed.setPair(i * height + 4 * k + 2, row.pair(i + 2));
    }
  }
}
