// Turns a panel's columns into those of L.
import { Reals, subtractProduct } from '../arrays';
import { fill, subtractRun } from '../vectors';
import { Factor } from './factor';
import { PIVOTS, settlePivot } from './pivots';
import { CHUNK_ROWS, loadStrip, multiplyTile, updateColumns } from './tile';

/**
 * Subtracts from rows [begin, end) of a column the effect of the `count` columns just before it, with these weights.
 * Then divides them by the pivot, and adds their squares over the pivot to `terms`.
 */
function finishColumn(
  column: Reals,
  height: i32,
  count: i32,
  weight1: v128,
  weight2: v128,
  weight3: v128,
  begin: i32,
  end: i32,
  inverse: v128,
  terms: Reals,
): void {
  const before1 = column.from(-height);
  const before2 = before1.from(-height);
  const before3 = before2.from(-height);
  for (let r = begin; r < end; r += 2) {
    let entry = column.pair(r);
    if (count > 2) entry = subtractProduct(entry, weight3, before3.pair(r));
    if (count > 1) entry = subtractProduct(entry, weight2, before2.pair(r));
    if (count > 0) entry = subtractProduct(entry, weight1, before1.pair(r));
    const divided = f64x2.mul(entry, inverse);
    const sum = f64x2.add(terms.pair(r), f64x2.abs(f64x2.mul(entry, divided)));
    if (r + 1 < end) {
      column.setPair(r, divided);
      terms.setPair(r, sum);
    } else {
      column[r] = f64x2.extract_lane(divided, 0);
      terms[r] = f64x2.extract_lane(sum, 0);
    }
  }
}

/** Subtracts from rows [begin, end) of up to four columns, starting at `first`, the effect of all the columns before. */
function catchUpColumns(block: Reals, height: i32, first: i32, count: i32, begin: i32, end: i32): void {
  loadStrip(block.from(first), height, PIVOTS, first);
  const update = updateColumns();
  for (let chunk = begin; chunk < end; chunk += CHUNK_ROWS) {
    const length = min(CHUNK_ROWS, end - chunk);
    for (let i = 0; i < length; i += 4) multiplyTile(update.from(i), block.from(chunk + i), height, first);
    for (let c = 0; c < count; c++)
      inline.always(
        subtractRun(block.from((first + c) * height + chunk), update.from(c * CHUNK_ROWS), length),
      );
  }
}

/**
 * Eliminates rows [begin, end) of the panel, and sets their `terms`. The range that begins at 0 must hold the top
 * rows and come first, since it finds the pivots. How the others are cut changes no digit.
 */
export function eliminateRows(factor: Factor, panel: i32, begin: i32, end: i32, terms: Reals): void {
  const first = factor.firstColumn[panel];
  const width = factor.width(panel);
  const height = factor.height(panel);
  const coupled = factor.top[panel] > 1;
  const block = factor.values.from(factor.columnAt[first]);
  fill(terms.from(begin), 0, end - begin);
  for (let c = 0; c < width; c++) {
    const column = block.from(c * height);
    const diagonal = coupled ? c : 0;
    // The columns of the present four that come before this one have yet to act on it.
    const count = diagonal & 3;
    if (diagonal > 0 && count === 0) catchUpColumns(block, height, c, min(4, width - c), max(begin, c), end);
    const entry1 = count > 0 ? column[c - height] : 0;
    const entry2 = count > 1 ? column[c - 2 * height] : 0;
    const entry3 = count > 2 ? column[c - 3 * height] : 0;
    const weight1 = count > 0 ? entry1 * PIVOTS[c - 1] : 0;
    const weight2 = count > 1 ? entry2 * PIVOTS[c - 2] : 0;
    const weight3 = count > 2 ? entry3 * PIVOTS[c - 3] : 0;
    if (begin === 0) {
      if (coupled) factor.pivotTerms[first + c] += terms[c];
      const computed = column[diagonal] - weight3 * entry3 - weight2 * entry2 - weight1 * entry1;
      PIVOTS[c] = inline.always(settlePivot(factor, first + c, computed));
      factor.inversePivots[first + c] = 1 / PIVOTS[c];
    }
    const from = max(begin, diagonal + 1);
    const inverse = factor.inversePivots.twice(first + c);
    const w1 = f64x2.splat(weight1);
    const w2 = f64x2.splat(weight2);
    const w3 = f64x2.splat(weight3);
    if (count === 0) inline.always(finishColumn(column, height, 0, w1, w2, w3, from, end, inverse, terms));
    else if (count === 1)
      inline.always(finishColumn(column, height, 1, w1, w2, w3, from, end, inverse, terms));
    else if (count === 2)
      inline.always(finishColumn(column, height, 2, w1, w2, w3, from, end, inverse, terms));
    else inline.always(finishColumn(column, height, 3, w1, w2, w3, from, end, inverse, terms));
  }
  const rows = factor.rows.from(factor.rowStart[panel]);
  for (let r = max(begin, factor.top[panel]); r < end; r++) factor.pivotTerms[rows[r]] += terms[r];
}
