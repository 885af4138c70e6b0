import { enforceLimit, type Limits } from '../limits.js';
import type { Cone, Problem, SparseMatrix } from '../problem/problem.js';
import { addEntry, emptyMatrix, indexByRow } from '../problem/sparse.js';

/** An affine conic constraint in MOSEK's form: (Fx + g)[rows] - b lies in the cone. */
export interface AffineCone {
  cone: Cone;
  rows: readonly number[];
  b?: readonly number[];
}

/** Lays the constraints' rows end to end, copying a row of F each time it is used. */
export function stackAffineCones(
  F: SparseMatrix,
  g: readonly number[],
  constraints: readonly AffineCone[],
  limits: Limits,
): Required<NonNullable<Problem['conic']>> {
  const { start, order } = indexByRow(F, g.length);
  let entryCount = 0;
  for (const { rows } of constraints) for (const row of rows) entryCount += start[row + 1] - start[row];
  enforceLimit(limits, 'maxNonzeros', entryCount);

  const matrix = emptyMatrix();
  const offset: number[] = [];
  for (const { rows, b } of constraints) {
    rows.forEach((row, i) => {
      for (let k = start[row]; k < start[row + 1]; k++) {
        addEntry(matrix, offset.length, F.cols[order[k]], F.values[order[k]]);
      }
      offset.push(g[row] - (b?.[i] ?? 0));
    });
  }
  return { matrix, offset, cones: constraints.map(({ cone }) => cone).filter(({ dim }) => dim > 0) };
}
