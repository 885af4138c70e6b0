// Subtracts a panel's product L D L' from the later columns.
import { Ints, Reals, addProduct } from '../arrays';
import { subtractRun } from '../vectors';
import { Factor } from './factor';
import { PIVOTS } from './pivots';
import { CHUNK_ROWS, loadStrip, multiplyTile, packRows, updateColumns } from './tile';

/** Where a column's entries lie in the values, given the table of row numbers that `tableFor` chooses. */
function targetOf(factor: Factor, column: i32): i32 {
  return column < factor.firstFullColumn ? factor.columnAt[column] : factor.diagonalAt[column] - column;
}

function tableFor(factor: Factor, column: i32, stored: Ints, rows: Ints): Ints {
  return column < factor.firstFullColumn ? stored : rows;
}

export function updateFromNarrowPanel(factor: Factor, panel: i32): void {
  const top = factor.top[panel];
  const count = factor.height(panel) - top;
  const rows = factor.rows.from(factor.rowStart[panel] + top);
  const first = factor.values.from(factor.columnAt[factor.firstColumn[panel]] + top);
  const two = factor.width(panel) === 2;
  const second = two ? first.from(factor.height(panel)) : first;
  let stored = factor.targets.from(factor.targetStart[panel]);
  for (let j = 0; j < count; j++) {
    if (j > 0 && factor.panelOf[rows[j]] !== factor.panelOf[rows[j - 1]]) stored = stored.from(count);
    const table = inline.always(tableFor(factor, rows[j], stored, rows));
    const target = factor.values.from(inline.always(targetOf(factor, rows[j])));
    const firstWeight = f64x2.splat(first[j] * PIVOTS[0]);
    const secondWeight = f64x2.splat(two ? second[j] * PIVOTS[1] : 0);
    for (let i = j; i < count; i += 2) {
      const update = addProduct(f64x2.mul(first.pair(i), firstWeight), second.pair(i), secondWeight);
      target[table[i]] -= f64x2.extract_lane(update, 0);
      if (i + 1 < count) target[table[i + 1]] -= f64x2.extract_lane(update, 1);
    }
  }
}

/** Subtracts a column of an update from the rows of `target` that `table` lists in rising order. */
function scatter(target: Reals, table: Ints, update: Reals, length: i32): void {
  let i = 0;
  // Rows run together toward the end of a column, as a rule.
  for (const last = table[length - 1]; last - table[i] !== length - 1 - i; i++) target[table[i]] -= update[i];
  inline.always(subtractRun(target.from(table[i]), update.from(i), length - i));
}

/**
 * The part of the update that falls on rows [begin, end) below the panel's top: at most CHUNK_ROWS of them, from a
 * multiple of 4. Different ranges change different entries.
 */
export function updateRows(factor: Factor, panel: i32, begin: i32, end: i32): void {
  const top = factor.top[panel];
  const width = factor.width(panel);
  const height = factor.height(panel);
  const count = height - top;
  const rows = factor.rows.from(factor.rowStart[panel] + top);
  const block = factor.values.from(factor.columnAt[factor.firstColumn[panel]] + top);
  const packed = packRows(block.from(begin), height, end - begin, width);
  const update = updateColumns();
  let stored = factor.targets.from(factor.targetStart[panel]);
  for (let j = 0; j < end; j += 4) {
    // Whole columns are formed before they are subtracted, so that the cache misses of their targets overlap.
    loadStrip(block.from(j), height, PIVOTS, width);
    for (let i = max(j - begin, 0); begin + i < end; i += 4)
      multiplyTile(update.from(i), packed.from(i * width), 4, width);
    for (let c = j; c < j + 4 && c < count; c++) {
      if (c > 0 && factor.panelOf[rows[c]] !== factor.panelOf[rows[c - 1]]) stored = stored.from(count);
      const from = max(c, begin);
      const target = factor.values.from(inline.always(targetOf(factor, rows[c])));
      const table = inline.always(tableFor(factor, rows[c], stored, rows));
      inline.always(
        scatter(target, table.from(from), update.from((c - j) * CHUNK_ROWS + from - begin), end - from),
      );
    }
  }
}
