import { readProblem, totalDim, writeProblem, type Problem, type SparseMatrix } from '@coneyard/models';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arbitraryProblem } from './arbitrary-problem.js';
import { MPS_PROBLEM } from './samples.js';

const RUNS = { seed: 20, numRuns: 300 };

function dense(matrix: SparseMatrix | undefined, rowCount: number, colCount: number): number[][] {
  const rows = Array.from({ length: rowCount }, () => new Array(colCount).fill(0));
  matrix?.values.forEach((value, k) => (rows[matrix.rows[k]][matrix.cols[k]] += value));
  return rows;
}

/** What a problem says, however it is laid out: its objective, its set of half-spaces and its other cones. */
function meaning({ objective, variables, constraints, conic }: Problem) {
  const size = variables.count;
  const halfSpaces = new Set<string>();
  const between = (row: number[], lower?: number | null, upper?: number | null) => {
    if (lower != null) halfSpaces.add(`${row} >= ${lower}`);
    if (upper != null) halfSpaces.add(`${row} <= ${upper}`);
  };
  dense(undefined, size, size).forEach((row, j) =>
    between(row.with(j, 1), variables.lower?.[j], variables.upper?.[j]),
  );
  dense(constraints?.matrix, constraints?.count ?? 0, size).forEach((row, i) =>
    between(row, constraints?.lower?.[i], constraints?.upper?.[i]),
  );

  const conicRows = dense(conic?.matrix, totalDim(conic?.cones), size).map((row, i) => ({
    row,
    g: conic?.offset?.[i] ?? 0,
  }));
  const cones = (conic?.cones ?? []).flatMap(({ type, dim, alpha }) => {
    const rows = conicRows.splice(0, dim);
    if (!['zero', 'free', 'nonnegative', 'nonpositive'].includes(type)) {
      const weights = type.endsWith('mean') ? new Array(dim - 1).fill(1) : alpha;
      return JSON.stringify([type.replace('geometric_mean', 'power'), weights, rows]);
    }
    for (const { row, g } of rows) {
      between(
        row,
        type === 'zero' || type === 'nonnegative' ? -g : null,
        type === 'zero' || type === 'nonpositive' ? -g : null,
      );
    }
    return [];
  });
  const { sense, linear, quadratic, constant = 0 } = objective;
  return {
    objective: JSON.stringify([sense, linear, dense(quadratic, size, size), constant]),
    halfSpaces,
    cones,
  };
}

const names = ({ name, variables, constraints, conic }: Problem) => [
  name,
  variables.names,
  constraints?.names ?? [],
  conic?.cones.map((cone) => cone.name) ?? [],
];

test('JSON gives back the very problem', () => {
  const property = fc.property(arbitraryProblem, (problem) => {
    expect(readProblem(writeProblem(problem, 'json'))).toEqual(problem);
  });
  fc.assert(property, RUNS);
});

test('a MOSEK task keeps every digit and name', () => {
  const property = fc.property(arbitraryProblem, (problem) => {
    const copy = readProblem(writeProblem(problem, 'jtask'));
    expect(meaning(copy)).toEqual(meaning(problem));
    expect(names(copy)).toEqual(names(problem));
  });
  fc.assert(property, RUNS);
});

test('CBF keeps the variables, the feasible set and a linear objective', () => {
  const property = fc.property(arbitraryProblem, (drawn) => {
    const problem = { ...drawn, objective: { ...drawn.objective, quadratic: undefined } };
    expect(meaning(readProblem(writeProblem(problem, 'cbf')))).toEqual(meaning(problem));
  });
  fc.assert(property, RUNS);
});

test('CBF refuses a quadratic objective rather than drop it', () => {
  expect(() => writeProblem(MPS_PROBLEM, 'cbf')).toThrow('CBF cannot hold a quadratic objective');
});
