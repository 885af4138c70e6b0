// Ways of writing a problem differently without changing its answer. Each keeps the numbers of its variables
// unless it says how to get them back.
import {
  addEntry,
  emptyMatrix,
  forEachPacked,
  matrixOrder,
  totalDim,
  type Cone,
  type Problem,
  type SparseMatrix,
} from '@coneyard/models';
import { times, type Random } from './random.js';

export interface Variant {
  problem: Problem;
  /** From a solution of the variant to one of the problem that it was made from. */
  recover?: (x: number[]) => number[];
}

export type Metamorphosis = (problem: Problem, random: Random) => Variant;

type Box = Problem['variables'];
type Entry = [row: number, col: number, value: number];

const [LEAST_UNIT, MOST_UNIT] = [1e-6, 1e9];

const padded = (bounds: Box['lower'], length: number) => bounds ?? times(length, () => null);

function mapEntries(matrix: SparseMatrix, map: (...entry: Entry) => Entry[]): SparseMatrix {
  const mapped = emptyMatrix();
  matrix.values.forEach((value, k) => {
    for (const entry of map(matrix.rows[k], matrix.cols[k], value)) addEntry(mapped, ...entry);
  });
  return mapped;
}

/** One unit for all, a unit for each, or one odd unit among ones. */
function unitsFor(count: number, random: Random): number[] {
  const [common, odd] = [random.magnitude(LEAST_UNIT, MOST_UNIT), random.index(Math.max(1, count))];
  const unitOf = random.pick<(i: number) => number>([
    () => common,
    () => random.magnitude(LEAST_UNIT, MOST_UNIT),
    (i) => (i === odd ? common : 1),
  ]);
  return times(count, unitOf);
}

function mapBounds<T extends Box>(box: T, map: (bounds: (number | null)[]) => (number | null)[]): T {
  return { ...box, lower: box.lower && map(box.lower), upper: box.upper && map(box.upper) };
}

const scaledBy = (factors: number[]) => (bounds: (number | null)[]) =>
  bounds.map((bound, i) => bound && bound * factors[i]);

/** Variable j becomes variable places[j], with values units[j] times as large. */
function moveVariables(problem: Problem, places: number[], units: number[]): Variant {
  const { objective, variables, constraints, conic } = problem;
  const placed = <T>(list: T[]): T[] =>
    list.reduce((moved, entry, j) => ((moved[places[j]] = entry), moved), [...list]);
  const columns = (matrix: SparseMatrix) =>
    mapEntries(matrix, (i, j, value) => [[i, places[j], value / units[j]]]);
  const quadratic =
    objective.quadratic &&
    mapEntries(objective.quadratic, (i, j, value) => [
      [Math.max(places[i], places[j]), Math.min(places[i], places[j]), value / units[i] / units[j]],
    ]);
  return {
    problem: {
      objective: {
        ...objective,
        linear: placed(objective.linear.map((cost, j) => cost / units[j])),
        quadratic,
      },
      variables: mapBounds(variables, (bounds) => placed(scaledBy(units)(bounds))),
      constraints: constraints && { ...constraints, matrix: columns(constraints.matrix) },
      conic: conic && { ...conic, matrix: columns(conic.matrix) },
    },
    recover: (x) => places.map((place, j) => x[place] / units[j]),
  };
}

/** A cone, and for each of its rows the weights of the old cone's rows in it. */
type Restated = [cone: Cone, rows: [row: number, weight: number][][]];

const weighted = (weights: number[]): Restated[1] => weights.map((weight, i) => [[i, weight]]);

/** Restates each cone, and puts them in this order. */
function mapCones(problem: Problem, restate: (cone: Cone, k: number) => Restated, order?: number[]): Problem {
  const { conic } = problem;
  if (!conic) return problem;
  const starts = conic.cones.map((_, k) => totalDim(conic.cones.slice(0, k)));
  const targets = times(totalDim(conic.cones), (): [number, number][] => []);
  const offset: number[] = [];
  const cones = (order ?? [...conic.cones.keys()]).map((k) => {
    const [cone, rows] = restate(conic.cones[k], k);
    for (const parts of rows) {
      for (const [row, weight] of parts) targets[starts[k] + row].push([offset.length, weight]);
      offset.push(
        parts.reduce((sum, [row, weight]) => sum + weight * (conic.offset?.[starts[k] + row] ?? 0), 0),
      );
    }
    return cone;
  });
  const matrix = mapEntries(conic.matrix, (i, j, value) =>
    targets[i].map(([row, weight]) => [row, j, weight * value]),
  );
  return { ...problem, conic: { matrix, offset, cones } };
}

function shuffled(count: number, random: Random): number[] {
  const keys = times(count, () => random.between(0, 1));
  return [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
}

const rescaleVariables: Metamorphosis = (problem, random) => {
  const { count } = problem.variables;
  return moveVariables(
    problem,
    times(count, (j) => j),
    unitsFor(count, random),
  );
};

const rescaleRows: Metamorphosis = (problem, random) => {
  const { constraints, conic } = problem;
  const count = constraints?.count ?? 0;
  const units = unitsFor(count + (conic?.cones.length ?? 0), random);
  const scaled = mapCones(problem, (cone, k) => [cone, weighted(times(cone.dim, () => units[count + k]))]);
  if (!constraints) return { problem: scaled };
  const matrix = mapEntries(constraints.matrix, (i, j, value) => [[i, j, value * units[i]]]);
  return { problem: { ...scaled, constraints: { ...mapBounds(constraints, scaledBy(units)), matrix } } };
};

const rescaleObjective: Metamorphosis = (problem, random) => {
  const { linear, quadratic } = problem.objective;
  const factor = random.pick([1, -1]) * random.magnitude(LEAST_UNIT, MOST_UNIT);
  const objective: Problem['objective'] = {
    sense: factor > 0 === (problem.objective.sense === 'minimize') ? 'minimize' : 'maximize',
    linear: linear.map((cost) => factor * cost),
    quadratic: quadratic && mapEntries(quadratic, (i, j, value) => [[i, j, factor * value]]),
  };
  return { problem: { ...problem, objective } };
};

const permute: Metamorphosis = (problem, random) => {
  const { variables, constraints, conic } = problem;
  const same = (cone: Cone): Restated => [cone, weighted(times(cone.dim, () => 1))];
  let moved = mapCones(problem, same, shuffled(conic?.cones.length ?? 0, random));
  if (constraints) {
    const order = shuffled(constraints.count, random);
    const matrix = mapEntries(constraints.matrix, (i, j, value) => [[order.indexOf(i), j, value]]);
    moved = {
      ...moved,
      constraints: { ...mapBounds(constraints, (bounds) => order.map((i) => bounds[i])), matrix },
    };
  }
  return moveVariables(
    moved,
    shuffled(variables.count, random),
    times(variables.count, () => 1),
  );
};

function equivalentCone(cone: Cone, random: Random): Restated {
  const { type, dim } = cone;
  const alpha = cone.alpha ?? times(dim - 1, () => 1);
  const total = alpha.reduce((sum, weight) => sum + weight, 0);
  const rest = (from: number, weight: number) => weighted(times(dim, () => weight)).slice(from);
  const sumAndDifference = (weight: number): Restated[1] =>
    [1, -1].map((sign) => [
      [0, weight],
      [1, sign * weight],
    ]);
  const boost = random.magnitude(1e-4, 1e4);
  switch (type) {
    case 'quadratic':
      return random.pick<Restated>([
        [{ type: 'power', dim, alpha: [3] }, rest(0, 1)],
        [{ type: 'rotated_quadratic', dim }, [...sumAndDifference(Math.SQRT1_2), ...rest(2, 1)]],
      ]);
    case 'rotated_quadratic':
      return random.pick<Restated>([
        [{ type: 'quadratic', dim }, [...sumAndDifference(1), ...rest(2, Math.SQRT2)]],
        [{ type: 'power', dim, alpha: [1, 1] }, [...weighted([2, 1]), ...rest(2, 1)]],
        [cone, [...weighted([boost, 1 / boost]), ...rest(2, 1)]],
      ]);
    case 'power':
    case 'geometric_mean': {
      const dual: Restated = [
        { type: 'dual_power', dim, alpha },
        weighted(times(dim, (i) => (alpha[i] ?? total) / total)),
      ];
      const boosted = times(dim, (i) =>
        i === 0 ? boost : i < alpha.length ? 1 : boost ** (alpha[0] / total),
      );
      return random.pick<Restated>([dual, [{ type: 'power', dim, alpha }, weighted(boosted)]]);
    }
    case 'dual_power':
    case 'dual_geometric_mean':
      return [{ type: 'power', dim, alpha }, weighted(times(dim, (i) => total / (alpha[i] ?? total)))];
    case 'exponential':
      return [
        cone,
        [
          [[0, boost]],
          [[1, 1]],
          [
            [2, 1],
            [1, Math.log(boost)],
          ],
        ],
      ];
    case 'dual_exponential':
      return [
        { type: 'exponential', dim },
        [
          [[0, 1]],
          [[2, -1]],
          [
            [2, 1],
            [1, -1],
          ],
        ],
      ];
    case 'semidefinite': {
      const units = times(matrixOrder(dim), () => random.magnitude(1e-4, 1e4));
      const products: number[] = [];
      forEachPacked(units.length, (_, i, j) => products.push(units[i] * units[j]));
      return [cone, weighted(products)];
    }
    case 'nonnegative':
      return [{ type: 'nonpositive', dim }, rest(0, -1)];
    default:
      return [cone, rest(0, 1)];
  }
}

const restateCones: Metamorphosis = (problem, random) => ({
  problem: mapCones(problem, (cone) => equivalentCone(cone, random)),
});

/**
 * Adds variables u and v that share nothing with the rest, with a huge bound, right-hand side or cost. With
 * `isLinked`, a constraint joins u to the first variable; a third variable, which costs nothing, keeps it from binding.
 */
function withHugeBlock(problem: Problem, random: Random, isLinked: boolean): Variant {
  const { objective, variables, constraints, conic } = problem;
  const [u, v, count] = [variables.count, variables.count + 1, constraints?.count ?? 0];
  const huge = () => random.magnitude(1e6, 1e12);
  const [size, cost] = random.pick([
    [huge(), 1],
    [1, huge()],
    [huge(), 0],
    // Linked parts share mu, so their objectives can differ by no more than double precision can hold.
    isLinked ? [Math.sqrt(huge()), huge() / 1e3] : [huge(), huge()],
  ]);
  const sign = objective.sense === 'minimize' ? 1 : -1;
  const matrix = mapEntries(constraints?.matrix ?? emptyMatrix(), (...entry) => [entry]);
  [u, v].forEach((j) => addEntry(matrix, count, j, 1));
  if (isLinked) [0, u, v + 1].forEach((j) => addEntry(matrix, count + 1, j, 1));
  const wider: Problem = {
    objective: { ...objective, linear: [...objective.linear, sign * cost, sign * 2 * cost, 0] },
    variables: {
      count: v + 2,
      lower: [...padded(variables.lower, u), size, 0, 0],
      upper: [...padded(variables.upper, u), random.pick([null, 1e3 * size]), null, null],
    },
    constraints: {
      count: count + 2,
      matrix,
      lower: [...padded(constraints?.lower, count), 3 * size, -1e12],
      upper: [...padded(constraints?.upper, count), random.pick([3 * size, null]), null],
    },
    conic,
  };
  if (!isLinked && conic && random.index(2)) {
    const row = totalDim(conic.cones);
    const rows = mapEntries(conic.matrix, (...entry) => [entry]);
    [u, v].forEach((j, k) => addEntry(rows, row + 1 + k, j, 1));
    const offset = [...(conic.offset ?? times(row, () => 0)), 2.5 * size, 0, 0];
    wider.conic = { matrix: rows, offset, cones: [...conic.cones, { type: 'quadratic', dim: 3 }] };
  }
  return { problem: wider, recover: (x) => x.slice(0, u) };
}

/**
 * Adds min u + 2v with u + v + x_0 = 3 size or more, and v >= 0. That binds with a multiplier of 1, which is added to the
 * cost of x_0, so the rest keeps its answer.
 */
export function withBindingHugeBlock(problem: Problem, random: Random): Variant {
  const { objective, variables, constraints, conic } = problem;
  const [u, count] = [variables.count, constraints?.count ?? 0];
  const total = 3 * random.magnitude(1e6, 1e12);
  const sign = objective.sense === 'minimize' ? 1 : -1;
  const matrix = mapEntries(constraints?.matrix ?? emptyMatrix(), (...entry) => [entry]);
  [0, u, u + 1].forEach((j) => addEntry(matrix, count, j, 1));
  const [first, ...others] = objective.linear;
  const wider: Problem = {
    objective: { ...objective, linear: [first + sign, ...others, sign, 2 * sign] },
    variables: {
      count: u + 2,
      lower: [...padded(variables.lower, u), null, 0],
      upper: [...padded(variables.upper, u), null, null],
    },
    constraints: {
      count: count + 1,
      matrix,
      lower: [...padded(constraints?.lower, count), total],
      upper: [...padded(constraints?.upper, count), random.pick([total, null])],
    },
    conic,
  };
  return { problem: wider, recover: (x) => x.slice(0, u) };
}

export const METAMORPHOSES = {
  'rescaled variables': rescaleVariables,
  'rescaled rows': rescaleRows,
  'rescaled objective': rescaleObjective,
  'an unrelated huge block': (problem, random) => withHugeBlock(problem, random, false),
  'a loosely linked huge block': (problem, random) => withHugeBlock(problem, random, true),
  permuted: permute,
  'restated cones': restateCones,
} satisfies Record<string, Metamorphosis>;
