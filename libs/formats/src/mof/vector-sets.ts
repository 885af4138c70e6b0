// MathOptFormat's vector sets as cones. A set that is no cone of a Problem adds variables after the model's own.
import type { Cone, ConeType } from '@coneyard/models';
import { addTerm, emptyExpression, type Expression, type ProblemDraft } from '../common/problem-draft.js';

export interface VectorConstraint {
  draft: ProblemDraft;
  name: string;
  rows: Expression[];
  /** A number that the set states, such as its exponent. */
  parameter: (key: string) => number;
}

interface VectorSet {
  /** How many rows it holds. */
  size: (parameter: VectorConstraint['parameter']) => number;
  add: (constraint: VectorConstraint) => void;
}

const dimension: VectorSet['size'] = (parameter) => parameter('dimension');
const three = () => 3;
const triangle: VectorSet['size'] = (parameter) =>
  (parameter('side_dimension') * (parameter('side_dimension') + 1)) / 2;

function combination(...parts: [factor: number, row: Expression][]): Expression {
  return {
    cols: parts.flatMap(([, row]) => row.cols),
    values: parts.flatMap(([factor, row]) => row.values.map((value) => factor * value)),
    constant: parts.reduce((sum, [factor, row]) => sum + factor * row.constant, 0),
  };
}

const minus = (a: Expression, b: Expression) => combination([1, a], [-1, b]);
const plus = (a: Expression, b: Expression) => combination([1, a], [1, b]);

function addCone(
  { draft, name }: VectorConstraint,
  cone: ConeType | Omit<Cone, 'dim'>,
  rows: Expression[],
): void {
  draft.addCone({ ...(typeof cone === 'string' ? { type: cone } : cone), ...(name && { name }) }, rows);
}

function newVariable({ draft }: VectorConstraint): Expression {
  return addTerm(emptyExpression(), draft.addVariable('').index, 1);
}

/** A variable for each of `count` terms, whose sum is at most `total`. */
function shares(constraint: VectorConstraint, total: Expression, count: number): Expression[] {
  const parts = Array.from({ length: count }, () => newVariable(constraint));
  const sum = { cols: parts.map(({ cols }) => cols[0]), values: parts.map(() => 1), constant: 0 };
  addCone(constraint, 'nonnegative', [minus(total, sum)]);
  return parts;
}

const same = (type: ConeType): VectorSet => ({
  size: dimension,
  add: (each) => addCone(each, type, each.rows),
});

/** MathOptFormat lists an exponential cone's entries in the opposite order. */
const reversed = (type: ConeType): VectorSet => ({
  size: three,
  add: (each) => addCone(each, type, each.rows.toReversed()),
});

const weighted = (type: ConeType): VectorSet => ({
  size: three,
  add(each) {
    const exponent = each.parameter('exponent');
    addCone(each, { type, alpha: [exponent, 1 - exponent] }, each.rows);
  },
});

/** `entry(i, j)` gives the matrix for i >= j. The cone takes it column by column. */
function addSemidefinite(
  each: VectorConstraint,
  offDiagonal: number,
  entry: (i: number, j: number) => Expression,
): void {
  const order = each.parameter('side_dimension');
  const rows: Expression[] = [];
  for (let j = 0; j < order; j++) {
    for (let i = j; i < order; i++) rows.push(combination([i === j ? 1 : offDiagonal, entry(i, j)]));
  }
  addCone(each, 'semidefinite', rows);
}

/** The lower triangle comes row by row. */
const semidefiniteTriangle = (offDiagonal: number): VectorSet => ({
  size: triangle,
  add: (each) => addSemidefinite(each, offDiagonal, (i, j) => each.rows[(i * (i + 1)) / 2 + j]),
});

export const VECTOR_SETS = new Map<string, VectorSet>(
  Object.entries({
    Zeros: same('zero'),
    Reals: same('free'),
    Nonnegatives: same('nonnegative'),
    Nonpositives: same('nonpositive'),
    SecondOrderCone: same('quadratic'),
    RotatedSecondOrderCone: same('rotated_quadratic'),
    ExponentialCone: reversed('exponential'),
    DualExponentialCone: reversed('dual_exponential'),
    PowerCone: weighted('power'),
    DualPowerCone: weighted('dual_power'),
    PositiveSemidefiniteConeTriangle: semidefiniteTriangle(Math.SQRT2),
    ScaledPositiveSemidefiniteConeTriangle: semidefiniteTriangle(1),
    PositiveSemidefiniteConeSquare: {
      size: (parameter) => parameter('side_dimension') ** 2,
      add(each) {
        const order = each.parameter('side_dimension');
        const entry = (i: number, j: number) => each.rows[j * order + i];
        addSemidefinite(each, Math.SQRT2, entry);
        const asymmetry = each.rows.flatMap((row, k) => {
          const [i, j] = [k % order, Math.floor(k / order)];
          return i > j && JSON.stringify(row) !== JSON.stringify(entry(j, i)) ? minus(row, entry(j, i)) : [];
        });
        addCone(each, 'zero', asymmetry);
      },
    },
    // t <= the geometric mean of x. The cone bounds the size of its last entry, and t may be far below zero.
    GeometricMeanCone: {
      size: dimension,
      add(each) {
        const mean = newVariable(each);
        addCone(each, 'geometric_mean', [...each.rows.slice(1), mean]);
        addCone(each, 'nonnegative', [minus(mean, each.rows[0])]);
      },
    },
    NormInfinityCone: {
      size: dimension,
      add(each) {
        const [t, ...x] = each.rows;
        addCone(
          each,
          'nonnegative',
          x.length > 0 ? x.flatMap((entry) => [minus(t, entry), plus(t, entry)]) : [t],
        );
      },
    },
    NormOneCone: {
      size: dimension,
      add(each) {
        const [t, ...x] = each.rows;
        const sizes = shares(each, t, x.length);
        addCone(
          each,
          'nonnegative',
          x.flatMap((entry, i) => [minus(sizes[i], entry), plus(sizes[i], entry)]),
        );
      },
    },
    // u >= sum(w log(w / v)). A share s >= w log(w / v) is v >= w exp(-s / w).
    RelativeEntropyCone: {
      size: (parameter) => 2 * Math.floor(parameter('dimension') / 2) + 1,
      add(each) {
        const count = (each.rows.length - 1) / 2;
        shares(each, each.rows[0], count).forEach((share, i) =>
          addCone(each, 'exponential', [
            each.rows[1 + i],
            each.rows[1 + count + i],
            combination([-1, share]),
          ]),
        );
      },
    },
  } satisfies Record<string, VectorSet>),
);
