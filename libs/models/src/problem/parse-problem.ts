import { InputError } from '../input-error.js';
import { enforceLimit, resolveLimits, type Limits } from '../limits.js';
import { outOfRange, parseWith, quote, requireBelow, requireLength } from '../validation.js';
import { coneFault, totalDim } from './cones.js';
import { areCrossed } from './crossed-bounds.js';
import type { Problem, SparseMatrix } from './problem.js';
import { problemSchema } from './schemas.js';

/**
 * Checks an untrusted value and returns it as a Problem, sharing its arrays. The InputError for a bad one
 * names the field, under `root` if the problem is part of a larger document.
 */
export function parseProblem(value: unknown, limits?: Partial<Limits>, root?: string): Problem {
  const problem = parseWith(problemSchema, value, root);
  const prefix = root ? `${root}.` : '';
  checkSize(problem, resolveLimits(limits), prefix);

  const { objective, variables, constraints, conic } = problem;
  requireLength(objective.linear, variables.count, 'variable', `${prefix}objective.linear`);
  checkBounds(variables, 'variable', `${prefix}variables`);
  requireBelow(variables.integer ?? [], variables.count, 'variable', `${prefix}variables.integer`);
  if (objective.quadratic)
    checkQuadratic(objective.quadratic, variables.count, `${prefix}objective.quadratic`);
  if (constraints) {
    checkBounds(constraints, 'constraint', `${prefix}constraints`);
    checkMatrix(
      constraints.matrix,
      constraints.count,
      'constraint',
      variables.count,
      `${prefix}constraints.matrix`,
    );
    checkQuadraticConstraints(constraints, variables.count, `${prefix}constraints.quadratic`);
  }
  if (conic) checkConic(conic, variables.count, `${prefix}conic`);
  return problem;
}

export function countNonzeros({ objective, constraints, conic }: Problem): number {
  const matrices = [objective.quadratic, constraints?.matrix, conic?.matrix].concat(
    constraints?.quadratic?.map(({ matrix }) => matrix),
  );
  return matrices.reduce((sum, matrix) => sum + (matrix?.values.length ?? 0), 0);
}

export function crossedBounds(what: string, lower: number, upper: number): string {
  return `crossed bounds: ${what} has lower bound ${lower} above upper bound ${upper}`;
}

function checkSize(problem: Problem, limits: Limits, prefix: string): void {
  const linearRows = problem.constraints?.count ?? 0;
  enforceLimit(limits, 'maxVariables', problem.variables.count, { field: `${prefix}variables.count` });
  enforceLimit(limits, 'maxRows', linearRows, { field: `${prefix}constraints.count` });
  enforceLimit(limits, 'maxRows', linearRows + totalDim(problem.conic?.cones), {
    field: `${prefix}conic.cones`,
  });
  enforceLimit(limits, 'maxNonzeros', countNonzeros(problem));
}

function checkBounds(
  { count, lower, upper, names }: Problem['variables'],
  kind: string,
  field: string,
): void {
  requireLength(lower, count, kind, `${field}.lower`);
  requireLength(upper, count, kind, `${field}.upper`);
  requireLength(names, count, kind, `${field}.names`);
  if (!lower || !upper) return;
  for (let i = 0; i < count; i++) {
    const low = lower[i] ?? -Infinity;
    const high = upper[i] ?? Infinity;
    if (!areCrossed(low, high)) continue;
    const what = `${kind} ${names?.[i] ? quote(names[i]) : i}`;
    throw new InputError(crossedBounds(what, low, high), { field: `${field}.lower[${i}]` });
  }
}

function checkMatrix(
  matrix: SparseMatrix,
  rowCount: number,
  rowKind: string,
  colCount: number,
  field: string,
): void {
  requireLength(matrix.rows, matrix.values.length, 'value', `${field}.rows`);
  requireLength(matrix.cols, matrix.values.length, 'value', `${field}.cols`);
  requireBelow(matrix.rows, rowCount, rowKind, `${field}.rows`);
  requireBelow(matrix.cols, colCount, 'variable', `${field}.cols`);
}

function checkQuadratic(matrix: SparseMatrix, size: number, field: string): void {
  checkMatrix(matrix, size, 'variable', size, field);
  const k = matrix.rows.findIndex((row, entry) => row < matrix.cols[entry]);
  if (k < 0) return;
  throw new InputError(
    `entry (${matrix.rows[k]}, ${matrix.cols[k]}) is above the diagonal; give only the lower triangle of Q`,
    { field: `${field}.rows[${k}]` },
  );
}

function checkQuadraticConstraints(
  { count, quadratic = [] }: NonNullable<Problem['constraints']>,
  size: number,
  field: string,
): void {
  const seen = new Set<number>();
  quadratic.forEach(({ constraint, matrix }, k) => {
    const place = { field: `${field}[${k}].constraint` };
    if (constraint >= count) throw new InputError(outOfRange(constraint, count, 'constraint'), place);
    if (seen.has(constraint))
      throw new InputError(`constraint ${constraint} has a quadratic term already`, place);
    seen.add(constraint);
    checkQuadratic(matrix, size, `${field}[${k}].matrix`);
  });
}

function checkConic(
  { matrix, offset, cones }: NonNullable<Problem['conic']>,
  colCount: number,
  field: string,
): void {
  cones.forEach((cone, k) => {
    const fault = coneFault(cone);
    if (fault) throw new InputError(fault.reason, { field: `${field}.cones[${k}].${fault.key}` });
  });
  const rowCount = totalDim(cones);
  requireLength(offset, rowCount, 'conic row', `${field}.offset`);
  checkMatrix(matrix, rowCount, 'conic row', colCount, `${field}.matrix`);
}
