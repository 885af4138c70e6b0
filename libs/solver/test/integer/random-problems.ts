// Seeded problems with integer variables, and answers that owe nothing to branch and bound.
import { addEntry, emptyMatrix, type Cone, type Problem } from '@coneyard/models';
import { solve } from '../../src/solver.js';
import { interiorPair } from '../cone-pairs.js';
import { seeded, times, type Random } from '../random.js';

export interface Answered {
  problem: Problem;
  /** `null` if no integer point is feasible, `undefined` if enumeration could not tell. */
  objective: number | null | undefined;
}

const weights = (random: Random, count: number) => times(count, () => random.between(0.2, 2));

const CONES = {
  linear: () => ({ type: 'nonnegative', dim: 2 }),
  quadratic: (random) => ({
    type: random.pick(['quadratic', 'rotated_quadratic'] as const),
    dim: 2 + random.index(5),
  }),
  power: (random) => {
    const alpha = weights(random, 1 + random.index(4));
    const dim = alpha.length + 1 + random.index(3);
    return random.index(4) > 0
      ? { type: random.pick(['power', 'dual_power'] as const), dim, alpha }
      : { type: random.pick(['geometric_mean', 'dual_geometric_mean'] as const), dim };
  },
  exponential: (random) => ({ type: random.pick(['exponential', 'dual_exponential'] as const), dim: 3 }),
  semidefinite: (random) => ({ type: 'semidefinite', dim: random.pick([3, 6]) }),
} satisfies Record<string, (random: Random) => Cone>;

export type ConeKind = keyof typeof CONES;
export const CONE_KINDS = Object.keys(CONES) as ConeKind[];

/** Its relaxation is feasible. It has general and binary variables, switches with big M, and sometimes Q. */
export function smallProblem(kind: ConeKind, seed: number): Problem {
  const random = seeded(seed);
  const integerCount = 2 + random.index(4);
  const count = integerCount + random.index(5);
  const lower = times(count, (j) => (j < 2 ? -random.index(2) : j < integerCount ? 0 : random.pick([0, -4])));
  const upper = times(count, (j) => (j < 2 ? 1 + random.index(2) : j < integerCount ? 1 : 4));
  const inside = times(count, (j) => random.between(lower[j], upper[j]));
  const addRow = (matrix = emptyMatrix(), row: number) =>
    times(1 + random.index(4), () => random.index(count)).reduce((sum, j) => {
      const value = random.index(2) ? random.normal() : random.pick([-2, -1, 1, 3]);
      addEntry(matrix, row, j, value);
      return sum + value * inside[j];
    }, 0);

  const cones = times(1 + random.index(4), () => CONES[kind](random));
  const [conicMatrix, matrix] = [emptyMatrix(), emptyMatrix()];
  const offset = cones
    .flatMap((cone) => interiorPair(random, cone)[0])
    .map((value, i) => value - addRow(conicMatrix, i));
  const rows = times(random.index(4), (i): (number | null)[] => {
    const value = addRow(matrix, i);
    return random.index(6) === 0
      ? [value, value]
      : random.pick([
          [null, value + 1],
          [value - 1, value + 2],
        ]);
  });
  for (let j = integerCount; j < count && integerCount > 2; j++) {
    if (lower[j] < 0) continue;
    addEntry(matrix, rows.length, j, 1);
    addEntry(matrix, rows.length, 2 + random.index(integerCount - 2), -random.pick([100, 1e4]));
    rows.push([null, 0]);
  }

  const sign = random.pick([1, -1]);
  const quadratic = emptyMatrix();
  for (let k = random.pick([0, 0, 1, 3]); k > 0; k--) {
    const factor = times(count, () => random.normal());
    factor.forEach((a, i) =>
      factor.slice(0, i + 1).forEach((b, j) => addEntry(quadratic, i, j, sign * a * b)),
    );
  }
  const isWhole = random.index(4) === 0;
  const linear = times(count, (j) =>
    isWhole ? (j < integerCount ? 2 * random.index(5) - 4 : 0) : random.normal(),
  );
  return {
    objective: { sense: sign > 0 ? 'minimize' : 'maximize', linear, quadratic, constant: random.normal() },
    variables: { count, lower, upper, integer: times(integerCount, (j) => j) },
    constraints: {
      count: rows.length,
      matrix,
      lower: rows.map((row) => row[0]),
      upper: rows.map((row) => row[1]),
    },
    conic: { matrix: conicMatrix, offset, cones },
  };
}

/** Solves for every assignment of the integer variables. */
export function enumerate(problem: Problem): Answered {
  const { integer = [], ...variables } = problem.variables;
  const [lower, upper] = [[...variables.lower!], [...variables.upper!]];
  const values: number[] = [];
  let isSure = true;
  const visit = (depth: number): void => {
    if (depth < integer.length) {
      const j = integer[depth];
      for (let value = variables.lower![j]!; value <= variables.upper![j]!; value++) {
        lower[j] = upper[j] = value;
        visit(depth + 1);
      }
      return;
    }
    const { status, primalObjective } = solve({ ...problem, variables: { ...variables, lower, upper } });
    if (status === 'optimal') values.push(primalObjective!);
    else isSure &&= status === 'prim_infeas_cer';
  };
  visit(0);
  const best = problem.objective.sense === 'minimize' ? Math.min : Math.max;
  return { problem, objective: isSure ? (values.length > 0 ? best(...values) : null) : undefined };
}

/** The same problem with other units for its continuous variables, rows, cones and objective. */
export function inOtherUnits(
  { problem, objective }: Answered,
  seed: number,
  least = 1e-3,
  most = 1e6,
): Answered {
  const random = seeded(seed);
  const { variables, constraints, conic } = problem as Required<Problem>;
  const unit = () => random.magnitude(least, most);
  const columns = times(variables.count, (j) => (variables.integer!.includes(j) ? 1 : unit()));
  const [rows, cost] = [times(constraints.count, unit), unit()];
  const coneRows = conic.cones.flatMap(({ dim }) => Array<number>(dim).fill(unit()));
  const scaledMatrix = (matrix = emptyMatrix(), units: number[]) => ({
    ...matrix,
    values: matrix.values.map((value, k) => (value * units[matrix.rows[k]]) / columns[matrix.cols[k]]),
  });
  const scaledBounds = ({ lower, upper }: Problem['variables'], units: number[]) => ({
    lower: lower?.map((bound, i) => bound && bound * units[i]),
    upper: upper?.map((bound, i) => bound && bound * units[i]),
  });
  const { sense, linear, quadratic, constant = 0 } = problem.objective;
  const costs = columns.map((column) => cost / column);
  return {
    objective: objective && objective * cost,
    problem: {
      objective: {
        sense,
        linear: linear.map((c, j) => c * costs[j]),
        quadratic: scaledMatrix(quadratic, costs),
        constant: constant * cost,
      },
      variables: { ...variables, ...scaledBounds(variables, columns) },
      constraints: {
        ...constraints,
        ...scaledBounds(constraints, rows),
        matrix: scaledMatrix(constraints.matrix, rows),
      },
      conic: {
        ...conic,
        matrix: scaledMatrix(conic.matrix, coneRows),
        offset: conic.offset?.map((g, i) => g * coneRows[i]),
      },
    },
  };
}

/**
 * Minimise sum(w |z - target|^p) over z = Uy, with y integer and free. U is triangular with a unit diagonal, so z
 * ranges over all integer points, and the optimum rounds each target.
 */
export function plantedLattice(seed: number): Answered {
  const random = seeded(seed);
  const size = 4 + random.index(7);
  const [targets, costs] = [times(size, () => random.between(-20, 20)), weights(random, size)];
  const powers = times(size, () => random.pick([2, random.between(1.2, 4)]));
  const matrix = emptyMatrix();
  for (let i = 0; i < size; i++) {
    addEntry(matrix, 3 * i, size + i, 1);
    addEntry(matrix, 3 * i + 2, i, 1);
    if (i > 0) addEntry(matrix, 3 * i + 2, random.index(i), random.pick([-1, 1]));
  }
  return {
    objective: targets.reduce((sum, t, i) => sum + costs[i] * Math.abs(t - Math.round(t)) ** powers[i], 0),
    problem: {
      objective: { sense: 'minimize', linear: [...times(size, () => 0), ...costs] },
      variables: { count: 2 * size, integer: times(size, (j) => j) },
      conic: {
        matrix,
        offset: targets.flatMap((target) => [0, 1, -target]),
        cones: powers.map((p) => ({ type: 'power', dim: 3, alpha: [1, p - 1] })),
      },
    },
  };
}

/** A knapsack with strongly correlated weights and values, solved by dynamic programming. */
export function knapsack(seed: number, size = 25): Answered {
  const random = seeded(seed);
  const sizes = times(size, () => 10 + random.index(200));
  const values = sizes.map((weight) => weight + 10 + random.index(4));
  const capacity = Math.floor(sizes.reduce((sum, weight) => sum + weight) / 2);
  const best = new Array<number>(capacity + 1).fill(0);
  sizes.forEach((weight, j) => {
    for (let room = capacity; room >= weight; room--)
      best[room] = Math.max(best[room], best[room - weight] + values[j]);
  });
  const all = times(size, (j) => j);
  return {
    objective: best[capacity],
    problem: {
      objective: { sense: 'maximize', linear: values },
      variables: { count: size, lower: all.map(() => 0), upper: all.map(() => 1), integer: all },
      constraints: {
        count: 1,
        matrix: { rows: all.map(() => 0), cols: all, values: sizes },
        upper: [capacity],
      },
    },
  };
}

export const INTEGER_FAMILIES: Record<string, (seed: number) => Answered> = {
  ...Object.fromEntries(
    CONE_KINDS.map((kind) => [kind, (seed: number) => enumerate(smallProblem(kind, seed))]),
  ),
  'other units': (seed) => inOtherUnits(enumerate(smallProblem(CONE_KINDS[seed % 4], seed)), seed),
  lattice: plantedLattice,
  knapsack,
};

/** A subset of square roots is to add up to a target. The bound stays at 1 until nearly all subsets have been tried. */
export function subsetOfRoots(size = 61): Problem {
  const all = times(size, (j) => j);
  const matrix = {
    rows: [0, ...all.map(() => 1)],
    cols: [size, ...all],
    values: [1, ...all.map((j) => 2 * Math.sqrt(j + 2))],
  };
  return {
    objective: { sense: 'minimize', linear: [...all.map(() => 0), 1] },
    variables: {
      count: size + 1,
      lower: times(size + 1, () => 0),
      upper: [...all.map(() => 1), null],
      integer: all,
    },
    conic: { matrix, offset: [-1, -100 * Math.PI], cones: [{ type: 'quadratic', dim: 2 }] },
  };
}
