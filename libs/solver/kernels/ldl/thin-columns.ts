// The short columns at the start of the factor, which are most of the columns of a sparse problem.
//
// They come in runs of equal length. Each step on a run is compiled once for each of the commonest lengths, with its
// loop over the entries written out. `values` and `rows` point at a column's diagonal, which its `count` entries follow.
import { Ints, Pairs, Reals, subtractProduct } from '../arrays';
import { Factor } from './factor';
import { settlePivot } from './pivots';

/** Divides entry a of a column by the pivot, and returns what it was. */
function divideEntry(values: Reals, rows: Ints, a: i32, inverse: f64, pivotTerms: Reals): f64 {
  const entry = values[a];
  const divided = entry * inverse;
  values[a] = divided;
  pivotTerms[rows[a]] += abs(entry * divided);
  return entry;
}

function eliminateRun(factor: Factor, first: i32, end: i32, count: i32): void {
  const all = factor.values;
  const pivotTerms = factor.pivotTerms;
  let values = all.from(factor.rowStart[first]);
  let rows = factor.rows.from(factor.rowStart[first]);
  let targets = factor.targets.from(factor.targetStart[first]);
  for (let column = first; column < end; column++) {
    const inverse = 1 / inline.always(settlePivot(factor, column, values[0]));
    factor.inversePivots[column] = inverse;
    if (count > 0) {
      const entry = inline.always(divideEntry(values, rows, 1, inverse, pivotTerms));
      all[targets[0]] -= entry * values[1];
    }
    if (count > 1) {
      const entry = inline.always(divideEntry(values, rows, 2, inverse, pivotTerms));
      all[targets[1]] -= entry * values[1];
      all[targets[2]] -= entry * values[2];
    }
    if (count > 2) {
      const entry = inline.always(divideEntry(values, rows, 3, inverse, pivotTerms));
      all[targets[3]] -= entry * values[1];
      all[targets[4]] -= entry * values[2];
      all[targets[5]] -= entry * values[3];
    }
    for (let a = 4; a <= count; a++) {
      const entry = inline.always(divideEntry(values, rows, a, inverse, pivotTerms));
      const own = targets.from((a * (a - 1)) >> 1);
      all[own[0]] -= entry * values[1];
      all[own[1]] -= entry * values[2];
      all[own[2]] -= entry * values[3];
      all[own[3]] -= entry * values[4];
      for (let b = 4; b < a; b++) all[own[b]] -= entry * values[b + 1];
    }
    values = values.from(count + 1);
    rows = rows.from(count + 1);
    targets = targets.from((count * (count + 1)) >> 1);
  }
}

function subtractFromRow(x: Pairs, values: Reals, rows: Ints, a: i32, known: v128): void {
  const target = x.from(rows[a]);
  target[0] = subtractProduct(target[0], values.twice(a), known);
}

function forwardRun(factor: Factor, first: i32, end: i32, count: i32, x: Pairs): void {
  let values = factor.values.from(factor.rowStart[first]);
  let rows = factor.rows.from(factor.rowStart[first]);
  for (let own = x.from(first); own !== x.from(end); own = own.from(1)) {
    const known = own[0];
    if (count > 0) inline.always(subtractFromRow(x, values, rows, 1, known));
    if (count > 1) inline.always(subtractFromRow(x, values, rows, 2, known));
    if (count > 2) inline.always(subtractFromRow(x, values, rows, 3, known));
    if (count > 3) inline.always(subtractFromRow(x, values, rows, 4, known));
    for (let a = 5; a <= count; a++) inline.always(subtractFromRow(x, values, rows, a, known));
    values = values.from(count + 1);
    rows = rows.from(count + 1);
  }
}

function backwardRun(factor: Factor, first: i32, end: i32, count: i32, x: Pairs): void {
  const inverse = factor.inversePivots;
  let values = factor.values.from(factor.rowStart[end]);
  let rows = factor.rows.from(factor.rowStart[end]);
  for (let column = end - 1; column >= first; column--) {
    values = values.from(-count - 1);
    rows = rows.from(-count - 1);
    // The nearest rows come last, since they have only just been solved.
    let sum = f64x2.mul(x[column], inverse.twice(column));
    for (let a = count; a > 4; a--) sum = subtractProduct(sum, values.twice(a), x[rows[a]]);
    if (count > 3) sum = subtractProduct(sum, values.twice(4), x[rows[4]]);
    if (count > 2) sum = subtractProduct(sum, values.twice(3), x[rows[3]]);
    if (count > 1) sum = subtractProduct(sum, values.twice(2), x[rows[2]]);
    if (count > 0) sum = subtractProduct(sum, values.twice(1), x[rows[1]]);
    x[column] = sum;
  }
}

export function eliminateThinColumns(factor: Factor): void {
  for (let run = 0; run < factor.thinRunCount; run++) {
    const first = factor.thinRunStart[run];
    const end = factor.thinRunStart[run + 1];
    const count = factor.height(first) - 1;
    if (count === 1) inline.always(eliminateRun(factor, first, end, 1));
    else if (count === 2) inline.always(eliminateRun(factor, first, end, 2));
    else if (count === 3) inline.always(eliminateRun(factor, first, end, 3));
    else inline.always(eliminateRun(factor, first, end, count));
  }
}

export function forwardThinColumns(factor: Factor, x: Pairs): void {
  for (let run = 0; run < factor.thinRunCount; run++) {
    const first = factor.thinRunStart[run];
    const end = factor.thinRunStart[run + 1];
    const count = factor.height(first) - 1;
    if (count === 1) inline.always(forwardRun(factor, first, end, 1, x));
    else if (count === 2) inline.always(forwardRun(factor, first, end, 2, x));
    else if (count === 3) inline.always(forwardRun(factor, first, end, 3, x));
    else inline.always(forwardRun(factor, first, end, count, x));
  }
}

export function backwardThinColumns(factor: Factor, x: Pairs): void {
  for (let run = factor.thinRunCount - 1; run >= 0; run--) {
    const first = factor.thinRunStart[run];
    const end = factor.thinRunStart[run + 1];
    const count = factor.height(first) - 1;
    if (count === 1) inline.always(backwardRun(factor, first, end, 1, x));
    else if (count === 2) inline.always(backwardRun(factor, first, end, 2, x));
    else if (count === 3) inline.always(backwardRun(factor, first, end, 3, x));
    else inline.always(backwardRun(factor, first, end, count, x));
  }
}
