import { addEntry, emptyMatrix, filled, type Problem } from '@coneyard/models';
import { expect, test } from 'vitest';
import { Solver } from '../src/index.js';

/** Minimise x'(I + L)x / 2 - sum(x) under one equation, with L the Laplacian of some cubic grids. Then x = 1. */
function grids(side: number, count: number): Problem {
  const size = count * side ** 3;
  const quadratic = emptyMatrix();
  for (let v = 0; v < size; v++) {
    addEntry(quadratic, v, v, 1);
    for (const step of [1, side, side * side]) {
      if (Math.floor(v / step) % side === 0) continue;
      addEntry(quadratic, v, v - step, -1);
      for (const end of [v, v - step]) addEntry(quadratic, end, end, 1);
    }
  }
  const matrix = { rows: filled(size, 0), cols: [...filled(size, 0).keys()], values: filled(size, 1) };
  return {
    objective: { sense: 'minimize', linear: filled(size, -1), quadratic },
    variables: { count: size },
    constraints: { count: 1, matrix, lower: [size], upper: [size] },
  };
}

test.each([1, 2])('%i cubic grids are ordered by nested dissection, and solved', (count) => {
  const side = 18;
  const solver = new Solver(grids(side, count));
  // Minimum degree alone takes 3.6 side^6 operations for each grid.
  expect(solver.factorSize.operations / count / side ** 6).toBeLessThan(3.3);
  const { status, x } = solver.solve();
  solver.dispose();
  expect(status).toBe('optimal');
  expect(Math.max(...x!.map((entry) => Math.abs(entry - 1)))).toBeLessThan(1e-7);
});
