import {
  totalDim,
  type Bounds,
  type Cone,
  type ConeType,
  type Problem,
  type SparseMatrix,
  addEntry,
  emptyMatrix,
  filled,
  withIntegers,
  type MatrixVariables,
} from '@coneyard/models';

/** A problem as CBF states it: x lies in `variableCones`, and Ax + b in `rowCones`. */
export interface CbfModel {
  objective: Problem['objective'];
  variableCones: Cone[];
  integer: number[];
  rowCones: Cone[];
  matrix: SparseMatrix;
  offset: number[];
}

/** The semidefinite parts. Terms in PSDVAR's matrices are among the entries of A, in columns after those of x. */
export interface CbfMatrices {
  variables: MatrixVariables;
  costs: [column: number, coefficient: number][];
  /** PSDCON's constraints. */
  inequalities: Conic;
}

/** Whether each entry-by-entry cone bounds its entries from below and from above. */
const LINEAR_SIDES: Partial<Record<ConeType, [boolean, boolean]>> = {
  free: [false, false],
  nonnegative: [true, false],
  nonpositive: [false, true],
  zero: [true, true],
};

type Conic = Required<NonNullable<Problem['conic']>>;

/** Linear cones become bounds and constraints. The others become conic rows: those of PSDCON, CON, VAR and PSDVAR. */
export function assembleCbf(model: CbfModel, matrices: CbfMatrices): Problem {
  const conic = matrices.inequalities;
  const constraints = splitRows(model, conic);
  const variables = withIntegers(splitVariables(model.variableCones, conic), model.integer);
  const scalar = {
    objective: model.objective,
    variables,
    ...(constraints.count > 0 && { constraints }),
    ...(conic.cones.length > 0 && { conic }),
  };
  return matrices.variables.appendTo(scalar, matrices.costs);
}

function splitRows(
  { rowCones, matrix, offset }: CbfModel,
  conic: Conic,
): NonNullable<Problem['constraints']> {
  const lower: Bounds = [];
  const upper: Bounds = [];
  // Constraint i is recorded as i, and conic row i as ~i.
  const destination = new Int32Array(offset.length);
  let row = 0;
  for (const cone of rowCones) {
    const sides = LINEAR_SIDES[cone.type];
    if (!sides) conic.cones.push(cone);
    for (const end = row + cone.dim; row < end; row++) {
      if (sides) {
        destination[row] = lower.length;
        lower.push(sides[0] ? 0 - offset[row] : null);
        upper.push(sides[1] ? 0 - offset[row] : null);
      } else {
        destination[row] = ~conic.offset.length;
        conic.offset.push(offset[row]);
      }
    }
  }
  const linear = emptyMatrix();
  matrix.values.forEach((value, k) => {
    const target = destination[matrix.rows[k]];
    if (target >= 0) addEntry(linear, target, matrix.cols[k], value);
    else addEntry(conic.matrix, ~target, matrix.cols[k], value);
  });
  return { count: lower.length, matrix: linear, lower, upper };
}

function splitVariables(cones: Cone[], conic: Conic): Problem['variables'] {
  const count = totalDim(cones);
  const lower = filled<number | null>(count, null);
  const upper = filled<number | null>(count, null);
  let col = 0;
  for (const cone of cones) {
    const sides = LINEAR_SIDES[cone.type];
    if (!sides) conic.cones.push(cone);
    for (const end = col + cone.dim; col < end; col++) {
      if (sides?.[0]) lower[col] = 0;
      if (sides?.[1]) upper[col] = 0;
      if (sides) continue;
      addEntry(conic.matrix, conic.offset.length, col, 1);
      conic.offset.push(0);
    }
  }
  return { count, lower, upper };
}
