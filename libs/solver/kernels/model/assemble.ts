// From a list of entries in any order to compressed rows.
import { arenaMark, arenaRelease, copiedInts, newReals } from '../arena';
import { Ints, Reals } from '../arrays';
import { Rows, tidyEntries } from '../prepare/rows';
import { scale } from '../vectors';

/** Given start[0], writes where each later row starts. Returns whether the entries come row by row. */
export function countEntries(count: i32, rows: Ints, rowCount: i32, start: Ints): bool {
  for (let i = 1; i <= rowCount; i++) start[i] = 0;
  let isByRow = true;
  for (let k = 0; k < count;) {
    const row = rows[k];
    const begin = k;
    while (++k < count && rows[k] === row);
    start[row + 1] += k - begin;
    if (k < count && rows[k] < row) isByRow = false;
  }
  for (let i = 0; i < rowCount; i++) start[i + 1] += start[i];
  return isByRow;
}

/** Moves each of the entries that lie from start[0] on into its row. */
export function placeEntries(
  count: i32,
  rows: Ints,
  rowCount: i32,
  start: Ints,
  index: Ints,
  values: Reals,
): void {
  const mark = arenaMark();
  const next = copiedInts(start, rowCount);
  const columns = copiedInts(index.from(start[0]), count);
  const entries = newReals(count);
  scale(entries, 1, values.from(start[0]), count);
  for (let k = 0; k < count; k++) {
    const place = next.take(rows[k]);
    index[place] = columns[k];
    values[place] = entries[k];
  }
  arenaRelease(mark);
}

function isTidy(index: Ints, values: Reals, begin: i32, end: i32): bool {
  for (let k = begin, last = -1; k < end; last = index[k++])
    if (index[k] <= last || values[k] === 0) return false;
  return true;
}

/** Sorts each row, adds up its repeats and drops its zeros. */
export function tidyRows(matrix: Rows): void {
  const start = matrix.start;
  const index = matrix.index;
  const values = matrix.values;
  for (let i = 0, begin = 0; i < matrix.count; i++) {
    const end = start[i + 1];
    const to = start[i];
    const length = isTidy(index, values, begin, end)
      ? end - begin
      : tidyEntries(index.from(begin), values.from(begin), end - begin);
    for (let k = 0; k < length && to < begin; k++) {
      index[to + k] = index[begin + k];
      values[to + k] = values[begin + k];
    }
    start[i + 1] = to + length;
    begin = end;
  }
}
