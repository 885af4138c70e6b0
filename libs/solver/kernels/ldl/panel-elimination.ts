// Turns a panel's columns into those of L.
import { Reals } from '../arrays';
import { combine, fill, subtractRun } from '../vectors';
import { Factor } from './factor';
import { PIVOTS, settlePivot } from './pivots';
import { CHUNK_ROWS, loadStrip, multiplyTile, updateColumns } from './tile';

/** Divides rows [begin, end) of a column by its pivot, and adds their squares over the pivot to `terms`. */
function divideColumn(column: Reals, begin: i32, end: i32, inverse: f64, terms: Reals): void {
  const both = f64x2.splat(inverse);
  let r = begin;
  for (; r + 1 < end; r += 2) {
    const entry = column.pair(r);
    const divided = f64x2.mul(entry, both);
    column.setPair(r, divided);
    terms.setPair(r, f64x2.add(terms.pair(r), f64x2.abs(f64x2.mul(entry, divided))));
  }
  if (r < end) {
    terms[r] += abs(column[r] * (column[r] * inverse));
    column[r] *= inverse;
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
    if (coupled) {
      const from = max(begin, c);
      if (c > 0 && (c & 3) === 0) catchUpColumns(block, height, c, min(4, width - c), from, end);
      for (let k = c & ~3; k < c; k++) {
        const earlier = block.from(k * height);
        combine(
          column.from(from),
          1,
          column.from(from),
          -earlier[c] * PIVOTS[k],
          earlier.from(from),
          end - from,
        );
      }
    }
    if (begin === 0) {
      if (coupled) factor.pivotTerms[first + c] += terms[c];
      PIVOTS[c] = settlePivot(factor, first + c, column[diagonal]);
    }
    divideColumn(column, max(begin, diagonal + 1), end, factor.inversePivots[first + c], terms);
  }
  const rows = factor.rows.from(factor.rowStart[panel]);
  for (let r = max(begin, factor.top[panel]); r < end; r++) factor.pivotTerms[rows[r]] += terms[r];
}
