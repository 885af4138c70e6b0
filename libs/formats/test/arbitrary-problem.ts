import { CONE_TYPES, totalDim, type Cone, type Problem, type SparseMatrix } from '@coneyard/models';
import fc from 'fast-check';

type Numbers = fc.Arbitrary<number>;

const listOf = <T>(entry: fc.Arbitrary<T>, length: number) =>
  fc.array(entry, { minLength: length, maxLength: length });
const name = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 4 });

function matrix(number: Numbers, rowCount: number, colCount: number): fc.Arbitrary<SparseMatrix> {
  const entry = fc.tuple(fc.nat(Math.max(rowCount - 1, 0)), fc.nat(colCount - 1), number);
  return fc.array(entry, { maxLength: 3 * rowCount }).map((entries) => ({
    rows: entries.map(([row]) => row),
    cols: entries.map(([, col]) => col),
    values: entries.map(([, , value]) => value),
  }));
}

function bounded(number: Numbers, count: number): fc.Arbitrary<Problem['variables']> {
  const side = fc.option(number, { freq: 3 });
  const interval = fc
    .tuple(side, side)
    .map(([a, b]) => (a !== null && b !== null && a > b ? [b, a] : [a, b]));
  return fc.tuple(listOf(interval, count), listOf(name, count)).map(([intervals, names]) => ({
    count,
    lower: intervals.map(([lower]) => lower),
    upper: intervals.map(([, upper]) => upper),
    names,
  }));
}

/** CBF states semidefinite cones without the factor sqrt(2), so they cannot come back digit for digit. */
const cone = fc
  .tuple(
    fc.constantFrom(...CONE_TYPES.filter((type) => type !== 'semidefinite')),
    fc.integer({ min: 2, max: 5 }),
    name,
  )
  .chain(([type, dim, name]): fc.Arbitrary<Cone> => {
    if (!type.endsWith('power'))
      return fc.constant({ type, dim: type.endsWith('exponential') ? 3 : dim, name });
    const weights = fc.array(fc.double({ min: 1e-6, max: 1e6, noNaN: true }), {
      minLength: 1,
      maxLength: dim,
    });
    return weights.map((alpha) => ({ type, dim, alpha, name }));
  });

const lowerTriangle = ({ rows, cols, values }: SparseMatrix) => ({
  rows: rows.map((row, k) => Math.max(row, cols[k])),
  cols: rows.map((row, k) => Math.min(row, cols[k])),
  values,
});

/** Well-formed problems with every cone, kind of bound and repeated entries. They need not be convex or feasible. */
export const problemsOf = (number: Numbers): fc.Arbitrary<Problem> =>
  fc
    .tuple(fc.integer({ min: 1, max: 6 }), fc.nat(4), fc.array(cone, { maxLength: 4 }))
    .chain(([size, rowCount, cones]) =>
      fc.record(
        {
          name,
          objective: fc.record({
            sense: fc.constantFrom('minimize' as const, 'maximize' as const),
            linear: listOf(number, size),
            quadratic: matrix(number, size, size).map(lowerTriangle),
            constant: number,
          }),
          variables: bounded(number, size),
          constraints: fc
            .tuple(bounded(number, rowCount), matrix(number, rowCount, size))
            .map(([rows, matrix]) => ({ ...rows, matrix })),
          conic: fc.record({
            matrix: matrix(number, totalDim(cones), size),
            offset: listOf(number, totalDim(cones)),
            cones: fc.constant(cones),
          }),
        },
        { requiredKeys: ['objective', 'variables'] },
      ),
    );

/** Below the size from which MOSEK's formats take a bound for none. */
const magnitude = fc.double({ min: 1e-200, max: 9e15, noNaN: true });

export const arbitraryProblem = problemsOf(
  fc.oneof(
    fc.integer({ min: -3, max: 3 }),
    magnitude,
    magnitude.map((value) => -value),
  ),
);
