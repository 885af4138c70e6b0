// Right-looking supernodal L D L', without pivoting: a quasidefinite matrix has this factor in every order.
import { Ints, Reals, addProduct } from '../arrays';
import { combine, fill } from '../vectors';
import { Factor, MAX_PANEL_WIDTH } from './factor';
import { CHUNK_ROWS, UPDATE, loadStrip, multiplyTile } from './tile';

/** Panels up to this width update their targets directly; packing them would cost more than it saves. */
const NARROW_WIDTH = 2;

const PACKED = changetype<Reals>(memory.data(CHUNK_ROWS * MAX_PANEL_WIDTH * 8, 16));
const PIVOTS = changetype<Reals>(memory.data(MAX_PANEL_WIDTH * 8, 16));

/** A pivot below this share of the terms that formed it is rounding noise. */
let noiseShare: f64 = 0;
/** Noise is raised this far above itself. */
const NOISE_HEADROOM: f64 = 1e3;

/** The pivot of a column, raised if it is too small or of the wrong sign. */
function settlePivot(factor: Factor, column: i32, computed: f64): f64 {
  const least = factor.leastPivots[column];
  const noise = noiseShare * factor.pivotTerms[column];
  const size = copysign(1.0, least) * computed;
  let pivot = computed;
  if (!(size >= noise && size >= abs(least))) {
    // The rest of a column whose pivot is noise is noise too; dividing it by a like number would let it grow.
    const raised = size < noise ? NOISE_HEADROOM * max(noise, abs(computed)) : 0;
    pivot = copysign(max(raised, abs(least)), least);
    factor.raisedPivots++;
  }
  factor.inversePivots[column] = 1 / pivot;
  return pivot;
}

function eliminateThinColumns(factor: Factor): void {
  const values = factor.values;
  const rows = factor.rows;
  const pivotTerms = factor.pivotTerms;
  let targets = factor.targets;
  for (let column = 0; column < factor.thinCount; column++) {
    const begin = factor.rowStart[column] + 1;
    const end = factor.rowStart[column + 1];
    inline.always(settlePivot(factor, column, values[begin - 1]));
    const inverse = factor.inversePivots[column];
    for (let a = begin; a < end; a++) {
      const entry = values[a];
      values[a] = entry * inverse;
      pivotTerms[rows[a]] += abs(entry * entry * inverse);
      for (let b = begin; b <= a; b++, targets = targets.from(1)) values[targets[0]] -= entry * values[b];
    }
  }
}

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
    terms[r] += abs(column[r] * column[r] * inverse);
    column[r] *= inverse;
  }
}

function subtractRun(target: Reals, update: Reals, length: i32): void {
  let i = 0;
  for (; i + 1 < length; i += 2) target.setPair(i, f64x2.sub(target.pair(i), update.pair(i)));
  if (i < length) target[i] -= update[i];
}

/** Subtracts from up to four columns of a panel, starting at `first`, the effect of all the columns before. */
function catchUpColumns(block: Reals, height: i32, first: i32, count: i32): void {
  loadStrip(block.from(first), height, PIVOTS, first);
  for (let chunk = first; chunk < height; chunk += CHUNK_ROWS) {
    const length = min(CHUNK_ROWS, height - chunk);
    for (let i = 0; i < length; i += 4) multiplyTile(UPDATE.from(i), block.from(chunk + i), height, first);
    for (let c = 0; c < count; c++)
      inline.always(
        subtractRun(block.from((first + c) * height + chunk), UPDATE.from(c * CHUNK_ROWS), length),
      );
  }
}

/** Factors the panel's own columns and leaves their pivots in PIVOTS. */
function eliminatePanel(factor: Factor, panel: i32, terms: Reals): void {
  const first = factor.firstColumn[panel];
  const width = factor.width(panel);
  const height = factor.height(panel);
  const coupled = factor.top[panel] > 1;
  const block = factor.values.from(factor.columnAt[first]);
  fill(terms, 0, height);
  for (let c = 0; c < width; c++) {
    const column = block.from(c * height);
    const diagonal = coupled ? c : 0;
    if (coupled) {
      if (c > 0 && (c & 3) === 0) catchUpColumns(block, height, c, min(4, width - c));
      for (let k = c & ~3; k < c; k++) {
        const earlier = block.from(k * height + c);
        combine(column.from(c), 1, column.from(c), -earlier[0] * PIVOTS[k], earlier, height - c);
      }
      factor.pivotTerms[first + c] += terms[c];
    }
    PIVOTS[c] = settlePivot(factor, first + c, column[diagonal]);
    divideColumn(column, diagonal + 1, height, factor.inversePivots[first + c], terms);
  }
  const rows = factor.rows.from(factor.rowStart[panel]);
  for (let r = factor.top[panel]; r < height; r++) factor.pivotTerms[rows[r]] += terms[r];
}

/** Where a column's entries lie in the values, given the table of row numbers that `tableFor` chooses. */
function targetOf(factor: Factor, column: i32): i32 {
  return column < factor.firstFullColumn ? factor.columnAt[column] : factor.diagonalAt[column] - column;
}

function tableFor(factor: Factor, column: i32, stored: Ints, rows: Ints): Ints {
  return column < factor.firstFullColumn ? stored : rows;
}

function updateFromNarrowPanel(factor: Factor, panel: i32): void {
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

function updateFromWidePanel(factor: Factor, panel: i32): void {
  const top = factor.top[panel];
  const width = factor.width(panel);
  const height = factor.height(panel);
  const count = height - top;
  const rows = factor.rows.from(factor.rowStart[panel] + top);
  const block = factor.values.from(factor.columnAt[factor.firstColumn[panel]] + top);
  for (let chunk = 0; chunk < count; chunk += CHUNK_ROWS) {
    const chunkEnd = min(count, chunk + CHUNK_ROWS);
    for (let k = 0; k < width; k++) {
      const column = block.from(k * height);
      for (let i = chunk, at = 4 * k; i < chunkEnd; i += 4, at += 4 * width) {
        PACKED.setPair(at, column.pair(i));
        PACKED.setPair(at + 2, column.pair(i + 2));
      }
    }
    let stored = factor.targets.from(factor.targetStart[panel]);
    for (let j = 0; j < chunkEnd; j += 4) {
      // Whole columns are formed before they are subtracted, so that the cache misses of their targets overlap.
      loadStrip(block.from(j), height, PIVOTS, width);
      for (let i = max(j - chunk, 0); chunk + i < chunkEnd; i += 4)
        multiplyTile(UPDATE.from(i), PACKED.from(i * width), 4, width);
      for (let c = j; c < j + 4 && c < count; c++) {
        if (c > 0 && factor.panelOf[rows[c]] !== factor.panelOf[rows[c - 1]]) stored = stored.from(count);
        const begin = max(c, chunk);
        const target = factor.values.from(inline.always(targetOf(factor, rows[c])));
        const table = inline.always(tableFor(factor, rows[c], stored, rows));
        const update = UPDATE.from((c - j) * CHUNK_ROWS + begin - chunk);
        inline.always(scatter(target, table.from(begin), update, chunkEnd - begin));
      }
    }
  }
}

/**
 * Factors the matrix with the given off-diagonal entries and diagonal. Each pivot must have the sign of its
 * node's entry in `least` and at least that size. `scratch` holds one number per node. Returns how many
 * pivots had to be raised.
 */
export function factorise(
  factor: Factor,
  entries: Reals,
  diagonal: Reals,
  least: Reals,
  noise: f64,
  scratch: Reals,
): i32 {
  const values = factor.values;
  const entryAt = factor.entryAt;
  fill(values, 0, factor.valueCount);
  for (let k = 0, count = factor.entryCount; k < count; k++) values[entryAt[k]] = entries[k];
  for (let node = 0; node < factor.size; node++) {
    const column = factor.position[node];
    values[factor.diagonalAt[column]] = diagonal[node];
    factor.pivotTerms[column] = abs(diagonal[node]);
    factor.leastPivots[column] = least[node];
  }
  noiseShare = noise;
  factor.raisedPivots = 0;
  eliminateThinColumns(factor);
  for (let panel = factor.thinCount; panel < factor.panelCount; panel++) {
    eliminatePanel(factor, panel, scratch);
    if (factor.width(panel) <= NARROW_WIDTH) updateFromNarrowPanel(factor, panel);
    else updateFromWidePanel(factor, panel);
  }
  return factor.raisedPivots;
}
