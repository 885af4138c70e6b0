// Random problems built backwards from an optimal pair or a certificate, so that the answer is known.
import {
  addEntry,
  emptyMatrix,
  packedSize,
  totalDim,
  type Cone,
  type Problem,
  type Status,
} from '@coneyard/models';
import { complementaryPair, interiorPair } from './cone-pairs.js';
import { plantInfeasibleProgram, plantProgram, plantUnboundedProgram } from './planted-linear.js';
import { seeded, times, type Random } from './random.js';

export interface Planted {
  problem: Problem;
  status: Status;
  objective?: number;
}

/** Minimise cost'x with rows x + offset in the cones. */
interface Dense {
  cones: Cone[];
  rows: number[][];
  offset: number[];
  cost: number[];
}

const ENTRIES_PER_ROW = 4;

const dot = (a: number[], b: number[]) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);
const combineRows = (rows: number[][], weights: number[]) =>
  rows[0].map((_, j) => rows.reduce((sum, row, i) => sum + weights[i] * row[j], 0));
const heaviest = (v: number[]) =>
  v.reduce((best, entry, i) => (Math.abs(entry) > Math.abs(v[best]) ? i : best), 0);

function sparseRows(random: Random, cones: Cone[]): number[][] {
  const rowCount = totalDim(cones);
  const columnCount = Math.max(2, Math.round(rowCount * random.between(0.3, 0.8)));
  return times(rowCount, (i) => {
    const row = times(columnCount, () => 0);
    for (let k = 0; k < ENTRIES_PER_ROW; k++)
      row[k ? random.index(columnCount) : i % columnCount] = random.normal();
    return row;
  });
}

/** The data for which a random x has these slacks, and these multipliers are feasible. */
function around(random: Random, cones: Cone[], rows: number[][], pairs: number[][][]) {
  const x = rows[0].map(() => random.normal());
  const slack = pairs.flatMap(([side]) => side);
  const cost = combineRows(
    rows,
    pairs.flatMap(([, side]) => side),
  );
  return { cones, rows, cost, offset: rows.map((row, i) => slack[i] - dot(row, x)), objective: dot(cost, x) };
}

function aroundInterior(random: Random, cones: Cone[], rows: number[][]): Dense {
  return around(
    random,
    cones,
    rows,
    cones.map((cone) => interiorPair(random, cone)),
  );
}

function toProblem({ cones, rows, offset, cost }: Dense): Problem {
  const matrix = emptyMatrix();
  rows.forEach((row, i) => row.forEach((value, j) => value !== 0 && addEntry(matrix, i, j, value)));
  return {
    objective: { sense: 'minimize', linear: cost },
    variables: { count: cost.length },
    conic: { matrix, offset, cones },
  };
}

/** Changes the units of each variable and each cone by up to `most` either way. */
function rescale(random: Random, { cones, rows, offset, cost }: Dense, most: number): Dense {
  const columnUnits = cost.map(() => random.magnitude(1 / most, most));
  const rowUnits = cones.flatMap(({ dim }) => Array<number>(dim).fill(random.magnitude(1 / most, most)));
  return {
    cones,
    rows: rows.map((row, i) => row.map((value, j) => value * rowUnits[i] * columnUnits[j])),
    offset: offset.map((value, i) => value * rowUnits[i]),
    cost: cost.map((value, j) => value * columnUnits[j]),
  };
}

export function plantOptimum(random: Random, cones: Cone[], badScale = 1): Planted {
  const pairs = cones.map((cone) => complementaryPair(random, cone));
  const { objective, ...dense } = around(random, cones, sparseRows(random, cones), pairs);
  return { problem: toProblem(rescale(random, dense, badScale)), status: 'optimal', objective };
}

/** F'w = 0 and g'w < 0 for a w inside the dual cones; the dual problem stays feasible. */
export function plantInfeasibility(random: Random, cones: Cone[]): Planted {
  const rows = sparseRows(random, cones);
  const ray = cones.flatMap((cone) => interiorPair(random, cone)[1]);
  const pivot = heaviest(ray);
  // Set, not corrected: a correction would leave rounding in a column with no other entry, and so a feasible point.
  rows[pivot].fill(0);
  rows[pivot] = combineRows(rows, ray).map((sum) => -sum / ray[pivot]);
  const dense = aroundInterior(random, cones, rows);
  dense.offset[pivot] -= (dot(dense.offset, ray) + random.between(0.1, 2)) / ray[pivot];
  return { problem: toProblem(dense), status: 'prim_infeas_cer' };
}

/** Fd lies inside the cones and c'd < 0; the primal problem stays feasible. */
export function plantUnboundedness(random: Random, cones: Cone[]): Planted {
  const rows = sparseRows(random, cones);
  const ray = rows[0].map(() => random.normal());
  const pivot = heaviest(ray);
  const image = cones.flatMap((cone) => interiorPair(random, cone)[0]);
  rows.forEach((row, i) => (row[pivot] += (image[i] - dot(row, ray)) / ray[pivot]));
  const dense = aroundInterior(random, cones, rows);
  dense.cost[pivot] -= (dot(dense.cost, ray) + random.between(0.1, 2)) / ray[pivot];
  return { problem: toProblem(dense), status: 'dual_infeas_cer' };
}

function smallPower(random: Random, first = random.between(0.05, 0.95)): Cone {
  return {
    type: 'power',
    dim: 3,
    alpha: random.pick([
      [first, 1 - first],
      [1 - first, first],
    ]),
  };
}

function widePower(random: Random): Cone {
  const alpha = times(2 + random.index(19), () => random.between(0.1, 3));
  return { type: 'power', dim: alpha.length + 1 + random.index(6), alpha };
}

function extremePower(random: Random): Cone {
  const tiny = () => random.magnitude(1e-4, 3e-2);
  if (random.index(4) > 0) return smallPower(random, tiny());
  const alpha = [1, ...times(2 + random.index(4), tiny)];
  return { type: 'power', dim: alpha.length + 1 + random.index(3), alpha };
}

const anyPower = (random: Random): Cone => (random.index(4) > 0 ? smallPower(random) : widePower(random));
const dualPower = (random: Random): Cone => ({ ...anyPower(random), type: 'dual_power' });

function anyCone(random: Random): Cone {
  const dim = 3 + random.index(6);
  return random.pick<Cone>([
    smallPower(random),
    widePower(random),
    dualPower(random),
    { type: random.pick(['geometric_mean', 'dual_geometric_mean'] as const), dim },
    { type: random.pick(['quadratic', 'rotated_quadratic'] as const), dim },
    { type: random.pick(['exponential', 'dual_exponential'] as const), dim: 3 },
    { type: random.pick(['nonnegative', 'nonpositive'] as const), dim },
    { type: random.pick(['zero', 'free'] as const), dim: 1 + random.index(2) },
  ]);
}

const semidefinite = (random: Random): Cone => ({
  type: 'semidefinite',
  dim: packedSize(1 + random.index(8)),
});
const oftenSemidefinite = (random: Random): Cone =>
  random.index(3) > 0 ? anyCone(random) : semidefinite(random);

/** The same problem with each semidefinite cone's rows as variables of their own, tied to the others by equations. */
function withMatrixVariables({ problem, ...answer }: Planted): Planted {
  const { matrix, offset = [], cones } = problem.conic!;
  const linear = [...problem.objective.linear];
  const matrices = cones.filter(({ type }) => type === 'semidefinite');
  let row = 0;
  for (const { type, dim } of cones) {
    for (const end = row + dim; row < end; row++) {
      if (type !== 'semidefinite') continue;
      addEntry(matrix, row, linear.length, -1);
      addEntry(matrix, offset.push(0) - 1, linear.push(0) - 1, 1);
    }
  }
  const tied = cones.map((cone): Cone =>
    cone.type === 'semidefinite' ? { type: 'zero', dim: cone.dim } : cone,
  );
  const conic = { matrix, offset, cones: [...tied, ...matrices] };
  return {
    ...answer,
    problem: { objective: { sense: 'minimize', linear }, variables: { count: linear.length }, conic },
  };
}

/** The dual of a problem over self-dual cones, which has each as a variable: maximise -g'w with F'w = c. */
function dualOf({ problem, status, objective }: Planted): Planted {
  const { matrix, offset = [], cones } = problem.conic!;
  const { linear: cost } = problem.objective;
  const all = [...offset.keys()];
  const transposed = { rows: matrix.cols, cols: matrix.rows, values: matrix.values };
  const swapped: Partial<Record<Status, Status>> = {
    prim_infeas_cer: 'dual_infeas_cer',
    dual_infeas_cer: 'prim_infeas_cer',
  };
  return {
    status: swapped[status] ?? status,
    objective,
    problem: {
      objective: { sense: 'maximize', linear: offset.map((entry) => -entry) },
      variables: { count: offset.length },
      constraints: { count: cost.length, matrix: transposed, lower: cost, upper: cost },
      conic: {
        matrix: { rows: all, cols: all, values: all.map(() => 1) },
        cones: cones.map((cone) => (cone.type === 'zero' ? { ...cone, type: 'free' } : cone)),
      },
    },
  };
}

/** Between 2 and `most` cones, and a few linear rows. */
function conesOf(random: Random, make: (random: Random) => Cone, most: number): Cone[] {
  const cones = times(2 + random.index(most - 1), () => make(random));
  return [
    ...cones,
    { type: 'zero', dim: 1 + random.index(2) },
    { type: 'nonnegative', dim: 1 + random.index(6) },
  ];
}

const FAMILIES = {
  '3-dimensional': (random) => plantOptimum(random, conesOf(random, smallPower, 40)),
  wide: (random) => plantOptimum(random, conesOf(random, widePower, 10)),
  dual: (random) => plantOptimum(random, conesOf(random, dualPower, 20)),
  mixed: (random) => plantOptimum(random, conesOf(random, anyCone, 20)),
  'extreme weights': (random) => plantOptimum(random, conesOf(random, extremePower, 30)),
  'badly scaled': (random) => plantOptimum(random, conesOf(random, anyPower, 20), 1e3),
  infeasible: (random) => plantInfeasibility(random, conesOf(random, anyCone, 20)),
  unbounded: (random) => plantUnboundedness(random, conesOf(random, anyCone, 20)),
  'matrix inequalities': (random) => plantOptimum(random, conesOf(random, semidefinite, 5)),
  'matrix variables': (random) => dualOf(plantOptimum(random, conesOf(random, semidefinite, 5))),
  'semidefinite, mixed': (random) =>
    withMatrixVariables(plantOptimum(random, conesOf(random, oftenSemidefinite, 12))),
  'semidefinite, badly scaled': (random) => plantOptimum(random, conesOf(random, semidefinite, 5), 1e3),
  'semidefinite, infeasible': (random) =>
    random.pick([
      () => plantInfeasibility(random, conesOf(random, oftenSemidefinite, 8)),
      () => dualOf(plantUnboundedness(random, conesOf(random, semidefinite, 5))),
    ])(),
  'semidefinite, unbounded': (random) =>
    random.pick([
      () => plantUnboundedness(random, conesOf(random, oftenSemidefinite, 8)),
      () => dualOf(plantInfeasibility(random, conesOf(random, semidefinite, 5))),
    ])(),
  linear: (random) => plantProgram(random, 0, 0),
  'degenerate linear': (random) => plantProgram(random, 0, 0.4),
  quadratic: (random) => plantProgram(random, 2, 0.2),
  'singular quadratic': (random) => plantProgram(random, 0.4, 0.2),
  'infeasible linear': plantInfeasibleProgram,
  'unbounded linear': plantUnboundedProgram,
} satisfies Record<string, (random: Random) => Planted>;

export type Family = keyof typeof FAMILIES;
export const PLANTED_FAMILIES = Object.keys(FAMILIES) as Family[];

export function plant(family: Family, seed: number): Planted {
  return FAMILIES[family](seeded(seed));
}
