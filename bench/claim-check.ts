import type { Cone, Duals, Problem, Result, SparseMatrix } from '@coneyard/models';
import { inCone } from './cone-check.js';
import { columnsHold, rowsHold } from './row-check.js';

// Judges answers from the problem's definition alone. It shares no code with the solver, so one mistake
// cannot both produce an answer and approve it. Each condition must hold against the largest number in the
// problem, as here, and against its own terms, as in row-check.ts.

/** Relative error that a claim may have at default options. */
export const CLAIM_TOLERANCE = 1e-6;

export type Claim = Pick<Result, 'status' | 'x' | 'duals'> & { primalObjective?: number | null };

type Box = Problem['variables'];

const zeros = (length: number) => new Array<number>(length).fill(0);
const inner = (u: number[], v: number[]) => u.reduce((sum, entry, i) => sum + entry * v[i], 0);
const maxNorm = (...vectors: number[][]) =>
  Math.max(...vectors.map((v) => v.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0)));

function apply(matrix: SparseMatrix | undefined, v: number[], length: number, transposed = false): number[] {
  const image = zeros(length);
  if (!matrix) return image;
  const [to, from] = transposed ? [matrix.cols, matrix.rows] : [matrix.rows, matrix.cols];
  for (let k = 0; k < to.length; k++) image[to[k]] += matrix.values[k] * v[from[k]];
  return image;
}

function gradientOfQuadratic(triangle: SparseMatrix | undefined, x: number[]): number[] {
  const gradient = apply(triangle, x, x.length);
  triangle?.rows.forEach((row, k) => {
    if (row > triangle.cols[k]) gradient[triangle.cols[k]] += triangle.values[k] * x[row];
  });
  return gradient;
}

function inCones(cones: Cone[], v: number[], slack: number, dualise: boolean): boolean {
  let end = 0;
  return cones.every((cone) => inCone(cone, v.slice(end, (end += cone.dim)), slack, dualise));
}

/** `reach` is 1 for a point and 0 for a direction, to which every finite bound looks like zero. */
function inBox({ lower, upper }: Box, v: number[], slack: number, reach: 0 | 1): boolean {
  return v.every((entry, i) => {
    const [low, high] = [lower?.[i], upper?.[i]];
    return (low == null || entry >= reach * low - slack) && (high == null || entry <= reach * high + slack);
  });
}

/** The problem as a minimisation, and the two halves of its optimality conditions. */
class Conditions {
  readonly sign: number;
  readonly cost: number[];
  private readonly rows: Box;
  private readonly cones: Cone[];
  private readonly offset: number[];

  constructor(private readonly problem: Problem) {
    this.sign = problem.objective.sense === 'minimize' ? 1 : -1;
    this.cost = this.oriented(problem.objective.linear);
    this.rows = problem.constraints ?? { count: 0 };
    this.cones = problem.conic?.cones ?? [];
    this.offset = problem.conic?.offset ?? zeros(this.cones.reduce((sum, cone) => sum + cone.dim, 0));
  }

  isWellFormed({ status, x, duals }: Claim): boolean {
    const fits = (v: number[] | null | undefined, length: number) =>
      v?.length === length && v.every(Number.isFinite);
    const hasDuals =
      fits(duals?.variables, this.cost.length) &&
      fits(duals?.constraints, this.rows.count) &&
      fits(duals?.conic, this.offset.length);
    return (
      (status === 'prim_infeas_cer' || fits(x, this.cost.length)) &&
      (status === 'dual_infeas_cer' || hasDuals)
    );
  }

  primal(x: number[], reach: 0 | 1) {
    const { objective, variables, constraints, conic } = this.problem;
    const activity = apply(constraints?.matrix, x, this.rows.count);
    const coneValues = apply(conic?.matrix, x, this.offset.length).map(
      (entry, i) => entry + reach * this.offset[i],
    );
    return {
      curvature: this.oriented(gradientOfQuadratic(objective.quadratic, x)),
      size: maxNorm(x, activity, coneValues),
      feasible: (slack: number) =>
        inBox(variables, x, slack, reach) &&
        inBox(this.rows, activity, slack, reach) &&
        inCones(this.cones, coneValues, slack, false),
    };
  }

  dual(duals: Duals) {
    const { variables, constraints, conic } = this.problem;
    const [y, r, w] = [duals.constraints, duals.variables, duals.conic].map((v) => this.oriented(v));
    const fromRows = apply(constraints?.matrix, y, r.length, true);
    const fromCones = apply(conic?.matrix, w, r.length, true);
    let bound = -inner(this.offset, w);
    let unsupported = 0;
    const lean = ({ lower, upper }: Box, multipliers: number[]) =>
      multipliers.forEach((multiplier, i) => {
        const side = multiplier > 0 ? lower?.[i] : upper?.[i];
        if (side != null) bound += multiplier * side;
        else unsupported = Math.max(unsupported, Math.abs(multiplier));
      });
    lean(this.rows, y);
    lean(variables, r);
    return {
      bound,
      combination: r.map((entry, j) => entry + fromRows[j] + fromCones[j]),
      size: maxNorm(y, r, w, fromRows, fromCones),
      feasible: (slack: number) => unsupported <= slack && inCones(this.cones, w, slack, true),
    };
  }

  private oriented(v: number[]): number[] {
    return v.map((entry) => this.sign * entry);
  }
}

/** The conditions of a claimed solution or certificate that do not hold. None: the claim is proved. */
export function brokenConditions(problem: Problem, claim: Claim, tolerance = CLAIM_TOLERANCE): string[] {
  const held = evaluate(problem, claim, tolerance);
  return Object.keys(held).filter((condition) => !held[condition]);
}

/** Of a point alone, such as one with integer variables, which has no multipliers. */
export function brokenPrimalConditions(problem: Problem, x: number[], tolerance = CLAIM_TOLERANCE): string[] {
  const { size, feasible } = new Conditions(problem).primal(x, 1);
  return feasible(tolerance * (1 + size)) && rowsHold(problem, x, 1, tolerance) ? [] : ['primal feasibility'];
}

function evaluate(problem: Problem, claim: Claim, tolerance: number): Record<string, boolean> {
  const conditions = new Conditions(problem);
  if (claim.status === 'unknown') return { 'a status that claims something': false };
  if (!conditions.isWellFormed(claim)) return { 'finite vectors of the right sizes': false };
  const { cost, sign } = conditions;
  const [x, duals] = [claim.x as number[], claim.duals as Duals];

  if (claim.status === 'prim_infeas_cer') {
    const { bound, combination, feasible } = conditions.dual(duals);
    const slack = tolerance * bound;
    return {
      'a Farkas ray':
        bound > 0 &&
        maxNorm(combination) <= slack &&
        feasible(slack) &&
        columnsHold(problem, null, duals, tolerance),
    };
  }
  if (claim.status === 'dual_infeas_cer') {
    const { curvature, feasible } = conditions.primal(x, 0);
    const slack = -tolerance * inner(cost, x);
    return {
      'an improving ray':
        slack > 0 && maxNorm(curvature) <= slack && feasible(slack) && rowsHold(problem, x, 0, tolerance),
    };
  }
  const primal = conditions.primal(x, 1);
  const dual = conditions.dual(duals);
  const dualSlack = tolerance * (1 + Math.max(dual.size, maxNorm(cost, primal.curvature)));
  const halfQuadratic = inner(x, primal.curvature) / 2;
  const value = inner(cost, x) + halfQuadratic;
  const near = (a: number, b: number) => Math.abs(a - b) <= tolerance * (1 + Math.abs(a));
  const objective = sign * value + (problem.objective.constant ?? 0);
  return {
    'primal feasibility':
      primal.feasible(tolerance * (1 + primal.size)) && rowsHold(problem, x, 1, tolerance),
    'dual feasibility': dual.feasible(dualSlack),
    stationarity:
      maxNorm(cost.map((entry, j) => entry + primal.curvature[j] - dual.combination[j])) <= dualSlack &&
      columnsHold(problem, x, duals, tolerance),
    'zero gap': near(value, dual.bound - halfQuadratic),
    'the reported objective':
      claim.primalObjective === undefined || near(objective, claim.primalObjective ?? NaN),
  };
}
