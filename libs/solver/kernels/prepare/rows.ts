// Matrices in compressed rows: each row's columns ascend, and no entry is zero.
import { arenaMark, arenaRelease, newInts, newReals, newRecord } from '../arena';
import { Ints, Reals } from '../arrays';

/** A sum this much smaller than its terms is rounding noise. */
export const CANCELLATION: f64 = 1e-14;
const INSERTION_LENGTH = 16;

@unmanaged
export class Rows {
  count: i32;
  start: Ints;
  index: Ints;
  values: Reals;

  @inline
  lengthOf(row: i32): i32 {
    return this.start[row + 1] - this.start[row];
  }
}

export function newRows(count: i32, start: Ints, index: Ints, values: Reals): Rows {
  const rows = newRecord<Rows>();
  rows.count = count;
  rows.start = start;
  rows.index = index;
  rows.values = values;
  return rows;
}

function sortByInsertion(index: Ints, values: Reals, count: i32): void {
  for (let k = 1; k < count; k++) {
    const column = index[k];
    const value = values[k];
    let place = k;
    for (; place > 0 && index[place - 1] > column; place--) {
      index[place] = index[place - 1];
      values[place] = values[place - 1];
    }
    index[place] = column;
    values[place] = value;
  }
}

/** A stable merge sort, which does little where the entries are in order already. */
function sortEntries(index: Ints, values: Reals, count: i32): void {
  if (count <= INSERTION_LENGTH) return sortByInsertion(index, values, count);
  const half = count >> 1;
  sortEntries(index, values, half);
  sortEntries(index.from(half), values.from(half), count - half);
  if (index[half - 1] <= index[half]) return;
  const mark = arenaMark();
  const leftIndex = newInts(half);
  const leftValues = newReals(half);
  for (let k = 0; k < half; k++) {
    leftIndex[k] = index[k];
    leftValues[k] = values[k];
  }
  for (let left = 0, right = half, to = 0; left < half; to++) {
    if (right < count && index[right] < leftIndex[left]) {
      index[to] = index[right];
      values[to] = values[right++];
    } else {
      index[to] = leftIndex[left];
      values[to] = leftValues[left++];
    }
  }
  arenaRelease(mark);
}

/** Sorts the entries, adds up repeats and drops zeros. Returns how many are left. */
export function tidyEntries(index: Ints, values: Reals, count: i32): i32 {
  sortEntries(index, values, count);
  let kept = 0;
  for (let k = 0; k < count;) {
    const column = index[k];
    let sum = values[k++];
    let size = abs(sum);
    for (; k < count && index[k] === column; k++) {
      sum += values[k];
      size += abs(values[k]);
    }
    if (abs(sum) <= CANCELLATION * size && size < Infinity) continue;
    index[kept] = column;
    values[kept++] = sum;
  }
  return kept;
}
