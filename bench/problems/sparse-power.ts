import { addEntry, emptyMatrix, type Cone, type Problem } from '@coneyard/models';
import { seeded, times, type Random } from '../../libs/solver/test/random.js';

const ENTRIES_PER_COLUMN = 3;

/** A point inside the power cone with these two weights, and so inside its larger dual as well. */
function interiorPoint(random: Random, [first, second]: number[]): number[] {
  const [u, v] = [random.between(0.2, 2), random.between(0.2, 2)];
  return [u, v, random.between(-0.9, 0.9) * u ** first * v ** second];
}

/**
 * Minimise c'x with Ax = b and x in three-dimensional power cones, with one row of a random sparse A per cone.
 * b = Ax and c = A'y + w come from interior points x and w, so an optimum exists.
 */
export function sparsePowerProblem(coneCount: number): Problem {
  const random = seeded(coneCount);
  const weights = times(coneCount, () => random.between(0.1, 0.9)).map((first) => [first, 1 - first]);
  const x = weights.flatMap((alpha) => interiorPoint(random, alpha));
  const linear = weights.flatMap((alpha) => interiorPoint(random, alpha));
  const y = times(coneCount, () => random.normal());
  const matrix = emptyMatrix();
  const rhs = times(coneCount, () => 0);
  for (const col of x.keys()) {
    // The first row is not left to chance, so that none stays empty.
    const rows = new Set(
      times(ENTRIES_PER_COLUMN, (k) => (k === 0 ? col % coneCount : random.index(coneCount))),
    );
    for (const row of rows) {
      const value = random.normal();
      addEntry(matrix, row, col, value);
      rhs[row] += value * x[col];
      linear[col] += value * y[row];
    }
  }
  return {
    objective: { sense: 'minimize', linear },
    variables: { count: x.length },
    constraints: { count: coneCount, matrix, lower: rhs, upper: rhs },
    conic: {
      matrix: { rows: [...x.keys()], cols: [...x.keys()], values: x.map(() => 1) },
      cones: weights.map((alpha): Cone => ({ type: 'power', dim: 3, alpha })),
    },
  };
}
