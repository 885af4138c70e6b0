// Moves values between the Newton system  [P A'; A -H]  and the smaller matrix that is factored.
//
// Rows that bound one variable are eliminated into its diagonal. The three rows of a small cone, whose block
// of H is L D L', are multiplied by the inverse of L, which leaves the diagonal D. H is never formed: its
// eigenvalues span mu to 1/mu, and rounding would lose the small ones.
//
// `lane` points at one lane of the interleaved right-hand sides, so node k lies at lane[2 * position[k]].
import { Ints, Reals } from './arrays';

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

/** lane = inverse(L) lane, for rows that have been loaded. */
export function loadTriples(count: i32, triples: usize, position: Ints, lane: Reals): void {
  for (let k = 0; k < count; k++) {
    const triple = tripleAt(triples, k);
    const first = lane[2 * position[triple.row0]];
    const second = lane[2 * position[triple.row1]] - triple.l10 * first;
    lane[2 * position[triple.row1]] = second;
    lane[2 * position[triple.row2]] -= triple.l20 * first + triple.l21 * second;
  }
}

/** Undoes the transformation on rows that have been read: z = inverse(L') z and s = L s. */
export function readTriples(count: i32, triples: usize, z: Reals, s: Reals): void {
  for (let k = 0; k < count; k++) {
    const triple = tripleAt(triples, k);
    const row0 = triple.row0;
    const row1 = triple.row1;
    const row2 = triple.row2;
    z[row1] -= triple.l21 * z[row2];
    z[row0] -= triple.l10 * z[row1] + triple.l20 * z[row2];
    s[row2] += triple.l20 * s[row0] + triple.l21 * s[row1];
    s[row1] += triple.l10 * s[row0];
  }
}

/** diagonal[j] += a^2 / h for each bound a x_j + s = b. */
export function foldBounds(count: i32, column: Ints, entry: Reals, scaling: Reals, diagonal: Reals): void {
  for (let i = 0; i < count; i++) diagonal[column[i]] += (entry[i] * entry[i]) / scaling[i];
}

export function loadBounds(
  count: i32,
  column: Ints,
  entry: Reals,
  scaling: Reals,
  rightSide: Reals,
  position: Ints,
  lane: Reals,
): void {
  for (let i = 0; i < count; i++) lane[2 * position[column[i]]] += (entry[i] * rightSide[i]) / scaling[i];
}

/** From a x_j - h z = f: s = -h z = f - a x_j. */
export function readBounds(
  count: i32,
  column: Ints,
  entry: Reals,
  scaling: Reals,
  rightSide: Reals,
  x: Reals,
  z: Reals,
  s: Reals,
): void {
  for (let i = 0; i < count; i++) {
    const slack = rightSide[i] - entry[i] * x[column[i]];
    s[i] = slack;
    z[i] = -slack / scaling[i];
  }
}

export function loadNodes(count: i32, values: Reals, position: Ints, lane: Reals): void {
  for (let k = 0; k < count; k++) lane[2 * position[k]] = values[k];
}

export function readNodes(count: i32, position: Ints, lane: Reals, values: Reals): void {
  for (let k = 0; k < count; k++) values[k] = lane[2 * position[k]];
}

/** Reads z, and sets s = -h z. */
export function readRows(count: i32, position: Ints, lane: Reals, scaling: Reals, z: Reals, s: Reals): void {
  for (let i = 0; i < count; i++) {
    const value = lane[2 * position[i]];
    z[i] = value;
    s[i] = -scaling[i] * value;
  }
}
