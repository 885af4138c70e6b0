// Lists the off-diagonal entries of the matrix that is factored. Each function writes from `count` on, and returns the end.
import { arenaMark, arenaRelease, filledInts } from './arena';
import { Ints, NONE, Reals } from './arrays';
import { Rows } from './prepare/rows';
import { scale } from './vectors';

/** The size of a Triple record in 32-bit words. */
const TRIPLE_WORDS = 12;

export function tripleWords(): i32 {
  return TRIPLE_WORDS;
}

/** Rows [begin, end) of A, whose nodes are their numbers plus `rowShift`. */
export function listRowEntries(
  A: Rows,
  begin: i32,
  end: i32,
  rowShift: i32,
  rows: Ints,
  cols: Ints,
  count: i32,
): i32 {
  const index = A.index;
  for (let i = begin; i < end; i++) {
    for (let k = A.start[i], last = A.start[i + 1]; k < last; k++) {
      rows[count] = rowShift + i;
      cols[count++] = index[k];
    }
  }
  return count;
}

export function listQuadraticEntries(P: Rows, rows: Ints, cols: Ints, count: i32): i32 {
  const index = P.index;
  for (let i = 0; i < P.count; i++) {
    for (let k = P.start[i], end = P.start[i + 1]; k < end && index[k] < i; k++) {
      rows[count] = i;
      cols[count++] = index[k];
    }
  }
  return count;
}

/** Ties the rows of cone k, from `starts[k]` on, to the node `firstNode` + 2k. */
export function listExpansionEntries(
  coneCount: i32,
  starts: Ints,
  firstNode: i32,
  rowShift: i32,
  rows: Ints,
  cols: Ints,
  count: i32,
): i32 {
  for (let k = 0; k < coneCount; k++) {
    for (let i = starts[k]; i < starts[k + 1]; i++) {
      rows[count] = firstNode + 2 * k;
      cols[count++] = rowShift + i;
    }
  }
  return count;
}

/**
 * The cones of three rows, from the start of the lists. A cone's rows are taken shortest first, and each gets the columns
 * of the row before it, and then its own. `places` receives the entry that holds each of A's.
 */
export function listTripleEntries(
  A: Rows,
  columnCount: i32,
  firstRow: i32,
  tripleCount: i32,
  rowShift: i32,
  records: Ints,
  places: Ints,
  rows: Ints,
  cols: Ints,
): i32 {
  const mark = arenaMark();
  const slotOf = filledInts(columnCount, NONE);
  let count = 0;
  for (let t = 0; t < tripleCount; t++) {
    const first = firstRow + 3 * t;
    let shortest = 0;
    let longest = 2;
    for (let i = 1; i < 3; i++) if (A.lengthOf(first + i) < A.lengthOf(first + shortest)) shortest = i;
    for (let i = 1; i >= 0; i--) if (A.lengthOf(first + i) > A.lengthOf(first + longest)) longest = i;
    let previous = count;
    for (let rank = 0; rank < 3; rank++) {
      const row = first + (rank === 0 ? shortest : rank === 2 ? longest : 3 - shortest - longest);
      const begin = count;
      records[TRIPLE_WORDS * t + rank] = row - firstRow;
      records[TRIPLE_WORDS * t + 3 + rank] = begin;
      for (let e = previous; e < begin; e++) cols[count++] = cols[e];
      for (let k = A.start[row]; k < A.start[row + 1]; k++) {
        const column = A.index[k];
        if (slotOf[column] === NONE) {
          slotOf[column] = count - begin;
          cols[count++] = column;
        }
        places[k - A.start[firstRow]] = begin + slotOf[column];
      }
      for (let e = begin; e < count; e++) rows[e] = rowShift + row;
      previous = begin;
    }
    for (let e = previous; e < count; e++) slotOf[cols[e]] = NONE;
  }
  arenaRelease(mark);
  return count;
}

/** Marks the nodes of the equations, and of the columns without a bound or curvature. */
export function markHollow(
  A: Rows,
  P: Rows,
  columnCount: i32,
  boundCount: i32,
  firstEquation: i32,
  equationEnd: i32,
  nodeCount: i32,
  hollow: Ints,
): void {
  for (let node = 0; node < nodeCount; node++)
    hollow[node] = i32(node < columnCount || (node >= firstEquation && node < equationEnd));
  for (let i = 0; i < boundCount; i++) hollow[A.index[i]] = 0;
  for (let j = 0; j < P.count; j++) if (P.lengthOf(j) > 0) hollow[j] = 0;
}

export function scatterEntries(count: i32, values: Reals, places: Ints, out: Reals): void {
  for (let k = 0; k < count; k++) out[places[k]] = values[k];
}

/** Parts a lower triangle with half its diagonal into the whole diagonal, and the other entries end to end. */
export function splitDiagonal(halfP: Rows, diagonal: Reals, others: Reals): void {
  for (let j = 0; j < halfP.count; j++) {
    const values = halfP.values.from(halfP.start[j]);
    let length = halfP.lengthOf(j);
    if (length > 0 && halfP.index[halfP.start[j + 1] - 1] === j) diagonal[j] = 2 * values[--length];
    scale(others, 1, values, length);
    others = others.from(length);
  }
}
