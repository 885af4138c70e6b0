import { totalDim, type Problem, type SparseMatrix } from '@coneyard/models';

function dense(matrix: SparseMatrix | undefined, rowCount: number, colCount: number): number[][] {
  const rows = Array.from({ length: rowCount }, () => new Array(colCount).fill(0));
  matrix?.values.forEach((value, k) => (rows[matrix.rows[k]][matrix.cols[k]] += value));
  return rows;
}

/** What a problem says, however it is laid out: its objective, its set of half-spaces and its other cones. */
export function meaning({ objective, variables, constraints, conic }: Problem) {
  const size = variables.count;
  const halfSpaces = new Set<string>();
  const between = (row: number[], lower?: number | null, upper?: number | null, Q?: SparseMatrix) => {
    const curved = dense(Q, Q ? size : 0, size).flat();
    const left = curved.some(Boolean) ? `${row} + Q ${curved}` : row;
    if (lower != null) halfSpaces.add(`${left} >= ${lower}`);
    if (upper != null) halfSpaces.add(`${left} <= ${upper}`);
  };
  dense(undefined, size, size).forEach((row, j) =>
    between(row.with(j, 1), variables.lower?.[j], variables.upper?.[j]),
  );
  dense(constraints?.matrix, constraints?.count ?? 0, size).forEach((row, i) =>
    between(
      row,
      constraints?.lower?.[i],
      constraints?.upper?.[i],
      constraints?.quadratic?.find((each) => each.constraint === i)?.matrix,
    ),
  );

  const conicRows = dense(conic?.matrix, totalDim(conic?.cones), size).map((row, i) => ({
    row,
    g: conic?.offset?.[i] ?? 0,
  }));
  const cones = (conic?.cones ?? []).flatMap(({ type: stated, dim, alpha }) => {
    const type = alpha?.length === dim ? 'nonnegative' : stated;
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
    halfSpaces: [...halfSpaces].sort(),
    cones,
    integer: variables.integer ?? [],
  };
}

export const names = ({ name, variables, constraints, conic }: Problem) => [
  name,
  variables.names,
  constraints?.names ?? [],
  conic?.cones.map((cone) => cone.name) ?? [],
];
