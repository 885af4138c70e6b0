import { isSymmetric, type DenseMatrix } from '@coneyard/models';
import { pivotedCholesky, semidefiniteRank, type CholeskyFactor } from '@coneyard/solver/dense';
import {
  diagonalOf,
  dot,
  largestMagnitude,
  matrixOf,
  rowOf,
  solveWith,
  sum,
  times,
  type GivenMatrix,
} from '../common/dense.js';
import { refuse } from '../common/refuse.js';
import { percent, rounded } from '../common/words.js';

/** Relative to the two variances: a larger difference across the diagonal is a mistake, not rounding. */
const ASYMMETRY_TOLERANCE = 1e-6;
/** Numbers with fewer decimals or significant digits than this are taken to have this many. */
const LEAST_DIGITS = 4;
const MOST_DECIMALS = 15;
/** Single precision, which may since have been printed with more digits than it has. */
const MOST_SIGNIFICANT_DIGITS = 7;
/** The shift of the diagonal is sought from this share of a rounding error up, to within a factor of 1.3. */
const LEAST_SHIFT = 1e-3;
const SHIFT_PRECISION = 1.3;
const INVERSE_ITERATIONS = 12;

export interface CheckedCovariance {
  core: DenseMatrix;
  coreRoot?: DenseMatrix;
  /** What was repaired. */
  notes: string[];
}

interface StorableCovariance extends CheckedCovariance {
  /** Whether it has full rank as it was given. A singular one is semidefinite only to the tolerance of the check. */
  isDefinite: boolean;
}

/** Makes a covariance symmetric and positive semidefinite where only rounding keeps it from being so. */
export function checkedCovariance(given: number[][], size: number, field: string): CheckedCovariance {
  const core = symmetricMatrix(given, size, field);
  if (core.values.includes(NaN)) return { core, notes: [] };
  const factor = pivotedCholesky(core);
  return factor ? { core, coreRoot: factor.root, notes: [] } : repair(core, field);
}

/** The same check for a matrix that will be stored, and so has no use for its root. */
export function storableCovariance(given: GivenMatrix, size: number, field: string): StorableCovariance {
  const core = symmetricMatrix(given, size, field);
  if (core.values.includes(NaN)) return { core, isDefinite: false, notes: [] };
  const rank = semidefiniteRank(core);
  return { ...(rank === undefined ? repair(core, field) : { core, notes: [] }), isDefinite: rank === size };
}

/** It never changes what it is given. */
function symmetricMatrix(given: GivenMatrix, size: number, field: string): DenseMatrix {
  const matrix = matrixOf(given, size, size, field);
  const volatilities = diagonalOf(matrix).map((variance, i) =>
    variance < 0
      ? refuse(`${field}[${i}][${i}]`, `a variance cannot be negative (${variance})`)
      : Math.sqrt(variance),
  );
  if (isSymmetric(matrix)) return matrix;
  const values = matrix === given ? matrix.values.slice() : matrix.values;
  for (let i = 0; i < size; i++) {
    for (let j = i + 1; j < size; j++) {
      const above = values[i * size + j];
      const below = values[j * size + i];
      if (above === below) continue;
      if (Math.abs(above - below) > ASYMMETRY_TOLERANCE * volatilities[i] * volatilities[j]) {
        refuse(`${field}[${i}][${j}]`, `is ${above}, but [${j}][${i}] is ${below}; it must be symmetric`);
      }
      values[i * size + j] = values[j * size + i] = (above + below) / 2;
    }
  }
  return { ...matrix, values };
}

const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) <= 1e-14 * Math.abs(value);

/** The most that printing can have changed each variance, judged by the digits that the matrix shows. */
function roundingErrors(matrix: DenseMatrix): number[] {
  let [decimals, digits] = [LEAST_DIGITS, LEAST_DIGITS];
  for (const value of matrix.values) {
    if (value === 0) continue;
    while (decimals < MOST_DECIMALS && !isWhole(value * 10 ** decimals)) decimals++;
    const exponent = Math.floor(Math.log10(Math.abs(value)));
    while (digits < MOST_SIGNIFICANT_DIGITS && !isWhole(value * 10 ** (digits - 1 - exponent))) digits++;
  }
  const absolute = decimals < MOST_DECIMALS ? 0.5 * 10 ** -decimals : 0;
  return diagonalOf(matrix).map((variance, i) =>
    rowOf(matrix, i).some(Boolean) ? Math.max(absolute, 5 * 10 ** -digits * variance) : 0,
  );
}

/**
 * Adds about the least multiple t of the rounding errors e to the diagonal that makes the matrix semidefinite.
 * Entry (i, j) is off by at most sqrt(e_i e_j), so rounding never calls for a t above the size of the matrix.
 */
function repair(matrix: DenseMatrix, field: string): CheckedCovariance {
  const { rows: size } = matrix;
  const [variances, errors] = [diagonalOf(matrix), roundingErrors(matrix)];
  const core = { ...matrix, values: matrix.values.slice() };
  const shiftBy = (t: number): DenseMatrix => {
    variances.forEach((variance, i) => (core.values[i * size + i] = variance + t * errors[i]));
    return core;
  };
  const indefinite = (): never =>
    refuse(
      field,
      'is not positive semidefinite: some portfolio would have a negative variance, by more than rounding explains',
    );

  let [low, high] = [LEAST_SHIFT, size];
  let factor = pivotedCholesky(shiftBy(high)) ?? indefinite();
  while (high > SHIFT_PRECISION * low) {
    const middle = Math.sqrt(low * high);
    const found = pivotedCholesky(shiftBy(middle));
    if (found) [high, factor] = [middle, found];
    else low = middle;
  }
  if (isBeyondRounding(matrix, factor, errors)) indefinite();

  const most = high * largestMagnitude(errors);
  const note =
    `${field} is not quite positive semidefinite, which the rounding of its digits explains. It was repaired by ` +
    `adding at most ${rounded(most, 2)} to each variance, which is ${percent((most * size) / sum(variances), 2)} of the mean variance.`;
  return { core: shiftBy(high), coreRoot: factor.root, notes: [note] };
}

/** Whether the portfolio v of least variance has v'Av < -(sum of |v_i| sqrt(e_i))^2, which no rounding can cause. */
function isBeyondRounding(matrix: DenseMatrix, shifted: CholeskyFactor, errors: number[]): boolean {
  // Any start will do that has no pattern in common with the matrix.
  let v = errors.map((_, i) => Math.sin(i + 1));
  for (let step = 0; step < INVERSE_ITERATIONS; step++) {
    const next = solveWith(
      shifted,
      v.map((entry, i) => entry * errors[i]),
    );
    const length = largestMagnitude(next);
    v = next.map((entry) => entry / length);
  }
  return dot(v, times(matrix, v)) < -(dot(v.map(Math.abs), errors.map(Math.sqrt)) ** 2);
}
