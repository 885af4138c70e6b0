// L D L' of the Newton system in double-double numbers, row by row, in the order of the usual factor.
import { allocate, copiedInts, filledInts, newInts, newRecord } from '../../arena';
import { Ints, NONE, Pairs, Reals, countsToStarts } from '../../arrays';
import { Factor } from '../../ldl/factor';
import { fill } from '../../vectors';
import { addMultiple, high, pairsFrom, plus, plusProduct, quotient, widen } from './arithmetic';

@unmanaged
export class ExtendedFactor {
  size: i32;
  position: Ints;
  nodeAt: Ints;
  /** The matrix's entries by permuted row, with their permuted columns. */
  rowStart: Ints;
  entryOf: Ints;
  columnOf: Ints;
  parent: Ints;
  /** L by columns, without its diagonal. */
  columnStart: Ints;
  columnEnd: Ints;
  rows: Ints;
  values: Pairs;
  pivots: Pairs;
  /** What the Schur complement adds: by node to the diagonal, and to the entries from `firstCoupled` on. */
  coupledDiagonal: Pairs;
  firstCoupled: i32;
  coupledEntries: Pairs;
  work: Pairs;
  lastRow: Ints;
  pattern: Ints;

  /** Lists the columns that have an entry in this row of L in pattern[result..size), children before parents. */
  reach(row: i32): i32 {
    let top = this.size;
    this.lastRow[row] = row;
    for (let k = this.rowStart[row]; k < this.rowStart[row + 1]; k++) {
      let length = 0;
      for (let column = this.columnOf[k]; this.lastRow[column] !== row; column = this.parent[column]) {
        if (this.parent[column] === NONE) this.parent[column] = row;
        this.lastRow[column] = row;
        this.pattern[length++] = column;
      }
      while (length > 0) this.pattern[--top] = this.pattern[--length];
    }
    return top;
  }

  /** work += multiple * the part of a column of L that has been formed. */
  addColumn(column: i32, multiple: v128): void {
    const begin = this.columnStart[column];
    addMultiple(
      this.work,
      this.rows.from(begin),
      pairsFrom(this.values, begin),
      this.columnEnd[column] - begin,
      multiple,
    );
  }
}

/** Filled with zeros. */
export function newPairs(count: i32): Pairs {
  const pairs = allocate(16 * f64(count));
  fill(changetype<Reals>(pairs), 0, 2 * count);
  return changetype<Pairs>(pairs);
}

export function newExtendedFactor(usual: Factor, rows: Ints, cols: Ints, firstCoupled: i32): ExtendedFactor {
  const factor = newRecord<ExtendedFactor>();
  const size = (factor.size = usual.size);
  const position = (factor.position = usual.position);
  factor.nodeAt = newInts(size);
  for (let node = 0; node < size; node++) factor.nodeAt[position[node]] = node;
  factor.rowStart = filledInts(size + 1, 0);
  for (let k = 0; k < usual.entryCount; k++) factor.rowStart.take(max(position[rows[k]], position[cols[k]]));
  factor.entryOf = newInts(countsToStarts(factor.rowStart, size));
  factor.columnOf = newInts(usual.entryCount);
  const next = copiedInts(factor.rowStart, size);
  for (let k = 0; k < usual.entryCount; k++) {
    const place = next.take(max(position[rows[k]], position[cols[k]]));
    factor.entryOf[place] = k;
    factor.columnOf[place] = min(position[rows[k]], position[cols[k]]);
  }
  factor.parent = filledInts(size, NONE);
  factor.lastRow = newInts(size);
  factor.pattern = newInts(size);
  factor.columnStart = filledInts(size + 1, 0);
  for (let row = 0; row < size; row++)
    for (let k = factor.reach(row); k < size; k++) factor.columnStart.take(factor.pattern[k]);
  factor.rows = newInts(countsToStarts(factor.columnStart, size));
  factor.values = newPairs(factor.columnStart[size]);
  factor.columnEnd = next;
  factor.pivots = newPairs(size);
  factor.work = newPairs(size);
  factor.coupledDiagonal = newPairs(size);
  factor.firstCoupled = firstCoupled;
  factor.coupledEntries = newPairs(usual.entryCount - firstCoupled);
  return factor;
}

/** Each pivot gets the sign of its node's entry in `least`, and at least that size. */
export function factoriseExtended(
  factor: ExtendedFactor,
  entries: Reals,
  diagonal: Reals,
  least: Reals,
): void {
  const work = factor.work;
  fill(changetype<Reals>(work), 0, 2 * factor.size);
  for (let row = 0; row < factor.size; row++) {
    for (let k = factor.rowStart[row]; k < factor.rowStart[row + 1]; k++) {
      const coupled = factor.entryOf[k] - factor.firstCoupled;
      const entry = widen(entries[factor.entryOf[k]]);
      work[factor.columnOf[k]] = coupled < 0 ? entry : plus(entry, factor.coupledEntries[coupled]);
    }
    const node = factor.nodeAt[row];
    let pivot = plus(widen(diagonal[node]), factor.coupledDiagonal[node]);
    for (let k = factor.reach(row); k < factor.size; k++) {
      const column = factor.pattern[k];
      const entry = quotient(work[column], factor.pivots[column]);
      const multiple = f64x2.neg(work[column]);
      work[column] = widen(0);
      factor.addColumn(column, multiple);
      pivot = plusProduct(pivot, entry, multiple);
      const place = factor.columnEnd.take(column);
      factor.rows[place] = row;
      factor.values[place] = entry;
    }
    factor.pivots[row] = high(pivot) / least[node] >= 1 ? pivot : widen(least[node]);
    factor.columnEnd[row] = factor.columnStart[row];
  }
}

/** Solves for the right-hand side in one lane of two interleaved ones, which are in the factor's order. */
export function substituteExtended(factor: ExtendedFactor, lane: Reals): void {
  const work = factor.work;
  for (let j = 0; j < factor.size; j++) work[j] = widen(lane[2 * j]);
  for (let j = 0; j < factor.size; j++) factor.addColumn(j, f64x2.neg(work[j]));
  for (let j = factor.size - 1; j >= 0; j--) {
    let negated = f64x2.neg(quotient(work[j], factor.pivots[j]));
    for (let k = factor.columnStart[j], end = factor.columnEnd[j]; k < end; k++)
      negated = plusProduct(negated, factor.values[k], work[factor.rows[k]]);
    work[j] = f64x2.neg(negated);
    lane[2 * j] = high(work[j]);
  }
}
