// Linear and quadratic programs, with bounds and constraints, built backwards from their answer.
import type { Problem } from '@coneyard/models';
import { sparse } from './matrices.js';
import type { Planted } from './planted.js';
import { times, type Random } from './random.js';

type Bound = number | null;
/** A lower bound, an upper bound and a multiplier. */
type Side = [Bound, Bound, number];

const dot = (a: number[], b: number[]) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);

/** Bounds around a value, of every kind; `degenerate` is the share of binding ones whose multiplier is 0. */
function sideAt(random: Random, value: number, degenerate: number): Side {
  const [room, force] = [
    random.between(0.2, 3),
    random.between(0, 1) < degenerate ? 0 : random.between(0.2, 3),
  ];
  return random.pick<Side>([
    [value, null, force],
    [value, value + room, force],
    [null, value, -force],
    [value - room, value, -force],
    [value - room, null, 0],
    [value - room, value + room, 0],
    [value, value, random.normal()],
    [null, value + room, 0],
  ]);
}

function sparseRows(random: Random, count: number, width: number): number[][] {
  return times(count, (i) => {
    const row = times(width, () => 0);
    for (let k = 0; k < 4; k++) row[k ? random.index(width) : i % width] = random.normal();
    return row;
  });
}

const boundsOf = (sides: Side[]) => ({
  count: sides.length,
  lower: sides.map(([lower]) => lower),
  upper: sides.map(([, upper]) => upper),
});

/** Q = G'G has rank `rankShare` times the number of variables: 0 gives a linear program. */
export function plantProgram(
  random: Random,
  rankShare: number,
  degenerate: number,
): Planted & { x: number[] } {
  const count = 3 + random.index(25);
  const x = times(count, () => random.pick([0, random.normal(), random.between(0.2, 3)]));
  const rows = sparseRows(random, 2 + random.index(count), count);
  const variables = x.map((value) => sideAt(random, value, degenerate));
  const constraints = rows.map((row) => sideAt(random, dot(row, x), degenerate));
  const G = times(Math.round(rankShare * count), () =>
    times(count, () => random.normal() / Math.sqrt(count)),
  );
  const Q = times(count, (i) => times(count, (j) => G.reduce((sum, row) => sum + row[i] * row[j], 0)));
  const linear = x.map(
    (_, j) =>
      variables[j][2] + rows.reduce((sum, row, i) => sum + row[j] * constraints[i][2], 0) - dot(Q[j], x),
  );
  const quadratic = G.length > 0 ? sparse(Q.map((row, i) => row.slice(0, i + 1))) : undefined;
  const problem: Problem = {
    objective: { sense: 'minimize', linear, quadratic },
    variables: boundsOf(variables),
    constraints: { ...boundsOf(constraints), matrix: sparse(rows) },
  };
  const objective = dot(linear, x) + x.reduce((sum, value, j) => sum + value * dot(Q[j], x), 0) / 2;
  return { problem, status: 'optimal', objective, x };
}

/** A linear program that must also beat its own optimum. */
export function plantInfeasibleProgram(random: Random): Planted {
  const { problem, objective } = plantProgram(random, 0, 0);
  const { count, matrix, lower, upper } = problem.constraints!;
  problem.objective.linear.forEach((cost, j) => {
    matrix.rows.push(count);
    matrix.cols.push(j);
    matrix.values.push(cost);
  });
  const cut = objective! - random.magnitude(1e-3, 1);
  const constraints = { count: count + 1, matrix, lower: [...lower!, null], upper: [...upper!, cut] };
  return { problem: { ...problem, constraints }, status: 'prim_infeas_cer' };
}

/** A feasible program with two more variables, which cancel in every row and gain when both grow. */
export function plantUnboundedProgram(random: Random): Planted {
  const { problem } = plantProgram(random, random.pick([0, 0.5]), 0);
  const { objective, variables, constraints } = problem;
  const { count } = variables;
  for (let k = 0; k < 3; k++) {
    const [row, value] = [random.index(constraints!.count), random.normal()];
    constraints!.matrix.rows.push(row, row);
    constraints!.matrix.cols.push(count, count + 1);
    constraints!.matrix.values.push(value, -2 * value);
  }
  const cost = random.between(0.2, 3);
  objective.linear.push(cost, -2 * cost - random.magnitude(1e-2, 1));
  const widened = {
    count: count + 2,
    lower: [...variables.lower!, 0, 0],
    upper: [...variables.upper!, null, null],
  };
  return { problem: { ...problem, variables: widened }, status: 'dual_infeas_cer' };
}
