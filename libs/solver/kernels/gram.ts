import { arenaMark, arenaRelease, newReals, newRecord } from './arena';
import { Reals } from './arrays';
import { MAX_PANEL_WIDTH } from './ldl/factor';
import { GramUpdate, updateGramColumns } from './ldl/gram-update';
import { gatherTeam, isWorthSharing, shareGramUpdate } from './ldl/team';
import { CHUNK_ROWS } from './ldl/tile';
import { combine, fill, scale } from './vectors';

/**
 * The upper triangle of `out` += sign X'X, where X has `depth` rows of `size` entries, a multiple of 4.
 * The rows of both are `stride` apart. Entries just below the diagonal are overwritten.
 */
export function addGram(out: Reals, x: Reals, size: i32, depth: i32, stride: i32, sign: f64): void {
  const mark = arenaMark();
  const gram = newRecord<GramUpdate>();
  gram.out = out;
  gram.stride = stride;
  gram.signs = newReals(MAX_PANEL_WIDTH);
  fill(gram.signs, sign, MAX_PANEL_WIDTH);
  const threads = gatherTeam();
  for (let top = 0; top < depth; top += MAX_PANEL_WIDTH) {
    gram.x = x.from(top * stride);
    gram.depth = min(MAX_PANEL_WIDTH, depth - top);
    if (isWorthSharing(threads, size, gram.depth)) shareGramUpdate(gram, size, threads);
    else
      for (let begin = 0; begin < size; begin += CHUNK_ROWS)
        updateGramColumns(gram, begin, min(size, begin + CHUNK_ROWS));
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
