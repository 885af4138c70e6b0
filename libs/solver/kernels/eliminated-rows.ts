// Moves values between the Newton system  [P A'; A -H]  and the smaller matrix that is factored.
//
// Rows that bound one variable are eliminated into its diagonal. The three rows of a small cone, whose block
// of H is L D L', are multiplied by the inverse of L, which leaves the diagonal D. H is never formed: its
// eigenvalues span mu to 1/mu, and rounding would lose the small ones.
//
// The two right-hand sides lie interleaved in `lanes`. `lane` points at one of them, so node k is lane[2 * position[k]].
import { Ints, Pairs, Reals, addProduct, subtractProduct } from './arrays';

/** A cone of three rows. */
@unmanaged
class Triple {
  /** The rows, shortest first, so that a long row is never copied into a short one. */
  row0: i32;
  row1: i32;
  row2: i32;
  /** Where the transformed rows lie among the entries. Each row's columns begin with those of the row before. */
  start0: i32;
  start1: i32;
  start2: i32;
  l10: f64;
  l20: f64;
  l21: f64;
}

function tripleAt(triples: usize, k: i32): Triple {
  return changetype<Triple>(triples + usize(k) * offsetof<Triple>());
}

/**
 * Finds L and D by Gram-Schmidt on W, where H = W'W and `roots` holds three numbers of W for each row, and
 * transforms the entries. `scaling` receives D.
 */
export function transformTriples(
  count: i32,
  triples: usize,
  roots: Reals,
  scaling: Reals,
  original: Reals,
  entries: Reals,
): void {
  for (let k = 0; k < count; k++) {
    const triple = tripleAt(triples, k);
    const a = roots.from(3 * triple.row0);
    const b = roots.from(3 * triple.row1);
    const c = roots.from(3 * triple.row2);
    const d0 = a[0] * a[0] + a[1] * a[1] + a[2] * a[2];
    const l10 = (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) / d0;
    const l20 = (a[0] * c[0] + a[1] * c[1] + a[2] * c[2]) / d0;
    const b0 = b[0] - l10 * a[0];
    const b1 = b[1] - l10 * a[1];
    const b2 = b[2] - l10 * a[2];
    let c0 = c[0] - l20 * a[0];
    let c1 = c[1] - l20 * a[1];
    let c2 = c[2] - l20 * a[2];
    const d1 = b0 * b0 + b1 * b1 + b2 * b2;
    const l21 = d1 > 0 ? (b0 * c0 + b1 * c1 + b2 * c2) / d1 : 0;
    c0 -= l21 * b0;
    c1 -= l21 * b1;
    c2 -= l21 * b2;
    scaling[triple.row0] = d0;
    scaling[triple.row1] = d1;
    scaling[triple.row2] = c0 * c0 + c1 * c1 + c2 * c2;
    triple.l10 = l10;
    triple.l20 = l20;
    triple.l21 = l21;

    const start0 = triple.start0;
    const start1 = triple.start1;
    const start2 = triple.start2;
    for (let e = 0; e < start2 - start1; e++) {
      const first = e < start1 - start0 ? original[start0 + e] : 0;
      const second = original[start1 + e] - l10 * first;
      entries[start1 + e] = second;
      entries[start2 + e] = original[start2 + e] - l20 * first - l21 * second;
    }
  }
}

/** lanes = inverse(L) lanes, for rows that have been loaded. */
export function loadTriples(count: i32, triples: usize, position: Ints, lanes: Pairs): void {
  for (let k = 0; k < count; k++) {
    const triple = tripleAt(triples, k);
    const second = lanes.from(position[triple.row1]);
    const third = lanes.from(position[triple.row2]);
    const first = lanes[position[triple.row0]];
    const reduced = subtractProduct(second[0], f64x2.splat(triple.l10), first);
    second[0] = reduced;
    third[0] = subtractProduct(
      subtractProduct(third[0], f64x2.splat(triple.l20), first),
      f64x2.splat(triple.l21),
      reduced,
    );
  }
}

/** Reads the rows of the cones, and undoes their transformation: z = inverse(L') y and s = -L D y. */
export function readTriples(
  count: i32,
  triples: usize,
  position: Ints,
  lane: Reals,
  scaling: Reals,
  z: Reals,
  s: Reals,
): void {
  for (let k = 0; k < count; k++) {
    const triple = tripleAt(triples, k);
    const row0 = triple.row0;
    const row1 = triple.row1;
    const row2 = triple.row2;
    const l10 = triple.l10;
    const l20 = triple.l20;
    const l21 = triple.l21;
    const y0 = lane[2 * position[row0]];
    const y1 = lane[2 * position[row1]];
    const y2 = lane[2 * position[row2]];
    const s0 = -scaling[row0] * y0;
    const s1 = scaling[row1] * y1;
    const z1 = y1 - l21 * y2;
    s[row2] = l20 * s0 - l21 * s1 - scaling[row2] * y2;
    s[row1] = l10 * s0 - s1;
    s[row0] = s0;
    z[row2] = y2;
    z[row1] = z1;
    z[row0] = y0 - (l10 * z1 + l20 * y2);
  }
}

/** diagonal[j] += a^2 / h for each bound a x_j + s = b. `inverse` receives 1 / h. */
export function foldBounds(
  count: i32,
  column: Ints,
  entry: Reals,
  scaling: Reals,
  inverse: Reals,
  diagonal: Reals,
): void {
  for (let i = 0; i < count; i++) {
    const stiffness = 1 / scaling[i];
    inverse[i] = stiffness;
    diagonal[column[i]] += entry[i] * entry[i] * stiffness;
  }
}

/** Entry i of each of two vectors. */
function bothAt(first: Reals, second: Reals, i: i32): v128 {
  return v128.load64_lane(second.address(i), v128.load64_zero(first.address(i)), 1);
}

/** `place` is the position of each bound's column. */
export function loadBounds(
  count: i32,
  place: Ints,
  entry: Reals,
  inverse: Reals,
  first: Reals,
  second: Reals,
  lanes: Pairs,
): void {
  for (let i = 0; i < count; i++) {
    const target = lanes.from(place[i]);
    target[0] = addProduct(target[0], f64x2.mul(entry.twice(i), inverse.twice(i)), bothAt(first, second, i));
  }
}

/** From a x_j - h z = f: s = -h z = f - a x_j. */
export function readBounds(
  count: i32,
  column: Ints,
  entry: Reals,
  inverse: Reals,
  rightSide: Reals,
  x: Reals,
  z: Reals,
  s: Reals,
): void {
  let i = 0;
  for (; i + 1 < count; i += 2) {
    const columns = column.from(i);
    const slack = f64x2.sub(rightSide.pair(i), f64x2.mul(entry.pair(i), x.gather(columns[0], columns[1])));
    s.setPair(i, slack);
    z.setPair(i, f64x2.mul(f64x2.neg(slack), inverse.pair(i)));
  }
  if (i < count) {
    s[i] = rightSide[i] - entry[i] * x[column[i]];
    z[i] = -s[i] * inverse[i];
  }
}

export function loadNodes(count: i32, first: Reals, second: Reals, position: Ints, lanes: Pairs): void {
  let k = 0;
  for (; k + 1 < count; k += 2) {
    const places = position.from(k);
    const a = first.pair(k);
    const b = second.pair(k);
    lanes[places[0]] = f64x2.shuffle(a, b, 0, 2);
    lanes[places[1]] = f64x2.shuffle(a, b, 1, 3);
  }
  if (k < count) lanes[position[k]] = bothAt(first, second, k);
}

export function readNodes(count: i32, position: Ints, lane: Reals, values: Reals): void {
  let k = 0;
  for (; k + 1 < count; k += 2) {
    const places = position.from(k);
    values.setPair(k, lane.gather(2 * places[0], 2 * places[1]));
  }
  if (k < count) values[k] = lane[2 * position[k]];
}

/** Reads z, and sets s = -h z, in rows [begin, end). */
export function readRows(
  begin: i32,
  end: i32,
  position: Ints,
  lane: Reals,
  scaling: Reals,
  z: Reals,
  s: Reals,
): void {
  let i = begin;
  for (; i + 1 < end; i += 2) {
    const places = position.from(i);
    const values = lane.gather(2 * places[0], 2 * places[1]);
    z.setPair(i, values);
    s.setPair(i, f64x2.mul(f64x2.neg(scaling.pair(i)), values));
  }
  if (i < end) {
    z[i] = lane[2 * position[i]];
    s[i] = -scaling[i] * z[i];
  }
}
