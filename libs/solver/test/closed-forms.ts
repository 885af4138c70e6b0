// Small problems whose optimum has a formula, as modelling languages write them, at any size.
import type { Cone, Problem } from '@coneyard/models';
import { diagonal, rowsOf, sparse } from './matrices.js';

/** Coefficients, with the constant first. */
type Affine = number[];
type Block = [Cone, Affine[]];
type Bound = number | null;

export interface ClosedForm {
  /** The powers of ten that `size` ranges over. */
  exponents: [number, number];
  /** The relative error allowed in the objective. */
  tolerance?: number;
  /** The objective is left out where the problem is infeasible. */
  at(size: number): { problem: Problem; objective?: number };
}

const combine = (a: Affine, sign: number, b: Affine): Affine =>
  Array.from({ length: Math.max(a.length, b.length) }, (_, j) => (a[j] ?? 0) + sign * (b[j] ?? 0));
const doubled = (row: Affine) => row.map((entry) => 2 * entry);
/** factor * x[j] + constant */
const x = (j: number, factor = 1, constant = 0): Affine => [constant, ...Array<number>(j).fill(0), factor];

/** u v >= |w|^2, in each of the ways that it is written. */
export const PRODUCT_FORMS = {
  'as CVXPY writes it': (u, v, w) => [
    { type: 'quadratic', dim: 2 + w.length },
    [combine(u, 1, v), combine(u, -1, v), ...w.map(doubled)],
  ],
  'with the difference last': (u, v, w) => [
    { type: 'quadratic', dim: 2 + w.length },
    [combine(u, 1, v), ...w.map(doubled), combine(v, -1, u)],
  ],
  'as a rotated cone': (u, v, w) => [
    { type: 'rotated_quadratic', dim: 2 + w.length },
    [u.map((entry) => entry / 2), v, ...w],
  ],
} satisfies Record<string, (u: Affine, v: Affine, w: Affine[]) => Block>;

function minimise(
  linear: number[],
  blocks: Block[],
  rest: { lower?: Bound[]; upper?: Bound[]; rows?: Parameters<typeof rowsOf> } = {},
): Problem {
  const rows = blocks.flatMap(([, affine]) => affine);
  return {
    objective: { sense: 'minimize', linear },
    variables: { count: linear.length, lower: rest.lower, upper: rest.upper },
    constraints: rest.rows && rowsOf(...rest.rows),
    conic: {
      matrix: sparse(rows.map((row) => row.slice(1))),
      offset: rows.map((row) => row[0]),
      cones: blocks.map(([cone]) => cone),
    },
  };
}

/** `size` is that of the square, t. */
export function squareForms(
  product: (typeof PRODUCT_FORMS)[keyof typeof PRODUCT_FORMS],
): Record<string, ClosedForm> {
  const exponents: [number, number] = [-12, 18];
  /** The best of two assets with returns 0.1 and 0.04 and volatilities 0.3 and 0.1, under a cap on the variance. */
  const capped = (t: number, volatility: number) => {
    const wealth = Math.sqrt(t) / volatility;
    const blocks = [product([1], x(2), [x(0, 0.3), x(1, 0.1)])];
    return {
      wealth,
      problem: minimise([-0.1, -0.04, 0], blocks, {
        lower: [0, 0, null],
        upper: [null, null, t],
        rows: [[[1, 1], wealth, wealth]],
      }),
    };
  };
  const at: Record<string, ClosedForm['at']> = {
    'the least square above a bound': (t) => ({
      problem: minimise([0, 1], [product([1], x(1), [x(0)])], { lower: [Math.sqrt(t), null] }),
      objective: t,
    }),
    'a square less a multiple': (t) => ({
      problem: minimise([-2 * Math.sqrt(t), 1], [product([1], x(1), [x(0)])]),
      objective: -t,
    }),
    'a number plus its reciprocal': (t) => ({
      problem: minimise([1, t], [product(x(0), x(1), [[1]])]),
      objective: 2 * Math.sqrt(t),
    }),
    'the least reciprocal below a bound': (t) => ({
      problem: minimise([0, 1], [product(x(0), x(1), [[1]])], { upper: [1 / Math.sqrt(t), null] }),
      objective: Math.sqrt(t),
    }),
    'the greatest root below a bound': (t) => ({
      problem: minimise([-1, 0], [product([1], x(1), [x(0)])], { upper: [null, t] }),
      objective: -Math.sqrt(t),
    }),
    'two fourth powers with a given sum': (t) => ({
      problem: minimise(
        [0, 0, 0, 0, 1, 1],
        [0, 1].flatMap((j) => [product([1], x(2 + j), [x(j)]), product([1], x(4 + j), [x(2 + j)])]),
        { rows: [[[1, 1], 2 * t ** 0.25, 2 * t ** 0.25]] },
      ),
      objective: 2 * t,
    }),
    'a line fitted to three points': (t) => ({
      // The residuals of (0, 0), (1, 3) and (2, 0) about their best line are -1, 2 and -1.
      problem: minimise(
        [0, 0, 1],
        [
          product(
            [1],
            x(2),
            [0, 3, 0].map((y, k) => [-y * Math.sqrt(t), 1, k]),
          ),
        ],
      ),
      objective: 6 * t,
    }),
    'a cap on the variance': (t) => {
      const { wealth, problem } = capped(t, 0.15);
      // The root of 0.09 a^2 + 0.01 (1 - a)^2 = 0.15^2.
      return { problem, objective: -wealth * (0.04 + 0.06 * (0.1 + Math.sqrt(0.135))) };
    },
    'two fourth roots, one of them of zero': (t) => ({
      problem: minimise(
        [0, 0, 0, 0, -1, -1],
        [0, 1].flatMap((j) => [product([1], x(j), [x(2 + j)]), product([1], x(2 + j), [x(4 + j)])]),
        {
          rows: [
            [[1, 1], null, t],
            [[0, -2], 0, null],
          ],
        },
      ),
      objective: -(t ** 0.25),
    }),
    'a cap below the least variance': (t) => ({ problem: capped(t, 0.05).problem }),
  };
  return Object.fromEntries(Object.entries(at).map(([name, make]) => [name, { exponents, at: make }]));
}

const exponential = (...rows: Affine[]): Block => [{ type: 'exponential', dim: 3 }, rows];
const power = (weight: number, ...rows: Affine[]): Block => [
  { type: 'power', dim: 3, alpha: [weight, 1 - weight] },
  rows,
];

/** Three assets with volatilities 0.1, 0.2 and 0.2, at the least risk: their weights are 2/3, 1/6 and 1/6. */
function leastRisk(wealth: number, cap: (risk: number, exposures: Affine[]) => Block) {
  const block = cap(wealth / Math.sqrt(150), [x(0, 0.1), x(1, 0.2), x(2, 0.2)]);
  const problem = minimise([-0.03, -0.06, -0.09], [block], {
    lower: [0, 0, 0],
    rows: [[[1, 1, 1], wealth, wealth]],
  });
  return { problem, objective: -0.045 * wealth };
}

export const OTHER_FORMS: Record<string, ClosedForm> = {
  'an exponential above a bound': {
    exponents: [-12, 17.5],
    at: (size) => ({
      problem: minimise([0, 1], [exponential(x(1), [1], x(0))], { lower: [Math.log(size), null] }),
      objective: size,
    }),
  },
  'an exponential less a multiple': {
    exponents: [-8, 17.5],
    at: (size) => ({
      problem: minimise([-size, 1], [exponential(x(1), [1], x(0))]),
      objective: size * (1 - Math.log(size)),
    }),
  },
  'logarithms with a given sum': {
    exponents: [-12, 12],
    at: (size) => ({
      problem: minimise(
        [0, 0, -1, -3],
        [0, 1].map((j) => exponential(x(j), [1], x(2 + j))),
        { rows: [[[1, 1], null, 4 * size]] },
      ),
      objective: -Math.log(size) - 3 * Math.log(3 * size),
    }),
  },
  'logarithms of small gains': {
    exponents: [-14, 6],
    at: (size) => ({
      // Water-filling: the gains 2 and 1 over a noise of 0.5 get 0.625 and 0.375 of the power.
      problem: minimise(
        [0, 0, -1, -1],
        [2, 1].map((gain, j) => exponential(x(j, gain * size, size / 2), [1], x(2 + j))),
        { lower: [0, 0, null, null], rows: [[[1, 1], null, 1]] },
      ),
      objective: -Math.log(1.75 * size) - Math.log(0.875 * size),
    }),
  },
  'entropy with a given sum': {
    exponents: [-9, 12],
    at: (size) => ({
      problem: minimise(
        [0, 0, -1, -1],
        [0, 1].map((j) => exponential([1], x(j), x(2 + j))),
        { rows: [[[1, 1], 3 * size, 3 * size]] },
      ),
      objective: 3 * size * Math.log(1.5 * size),
    }),
  },
  'a cube above a bound': {
    exponents: [-12, 18],
    at: (size) => ({
      problem: minimise([0, 1], [power(1 / 3, x(1), [1], x(0))], { lower: [Math.cbrt(size), null] }),
      objective: size,
    }),
  },
  'a power whose input is held at zero': {
    exponents: [-6, 9],
    at: (size) => ({
      problem: minimise(
        [0, 0, -1, -1],
        [0, 1].map((j) => power(0.25, x(j), [1], x(2 + j))),
        { upper: [null, 0, null, null], rows: [[[1, 1], null, size]] },
      ),
      objective: -(size ** 0.25),
    }),
  },
  'a power of 0.05 whose input is fixed at zero': {
    exponents: [-6, 9],
    at: (size) => ({
      problem: minimise(
        [0, 0, -1, -1],
        [0, 1].map((j) => power(0.05, x(j), [1], x(2 + j))),
        { lower: [null, 0, null, null], upper: [size, 0, null, null] },
      ),
      objective: -(size ** 0.05),
    }),
  },
  'a power whose input the budget forces to zero': {
    exponents: [-6, 9],
    tolerance: 1e-4,
    at: (size) => ({
      problem: minimise(
        [0, 0, -1, -1],
        [0, 1].map((j) => power(0.5, x(j), [size], x(2 + j))),
        { lower: [size, null, null, null], rows: [[[1, 1], null, size]] },
      ),
      objective: -size,
    }),
  },
  'a cap at exactly the least volatility': {
    exponents: [-6, 9],
    tolerance: 1e-4,
    at: (wealth) =>
      leastRisk(wealth, (risk, exposures) => [{ type: 'quadratic', dim: 4 }, [[risk], ...exposures]]),
  },
  'a cap at exactly the least variance': {
    exponents: [-4, 9],
    tolerance: 1e-4,
    at: (wealth) =>
      leastRisk(wealth, (risk, exposures) =>
        PRODUCT_FORMS['as a rotated cone']([1], [risk * risk], exposures),
      ),
  },
  'a penalty that is never paid': {
    exponents: [1, 15],
    at: (penalty) => ({
      problem: minimise([-3, -4, penalty], [[{ type: 'quadratic', dim: 3 }, [x(2, 1, 1), x(0), x(1)]]], {
        lower: [null, null, 0],
      }),
      objective: -5,
    }),
  },
  'a Q whose entries differ widely': {
    exponents: [0, 16],
    at: (ratio) => ({
      problem: {
        objective: { sense: 'minimize', linear: [-1, -1], quadratic: diagonal([ratio, 1 / ratio]) },
        variables: { count: 2, lower: [0, 0] },
      },
      objective: -(ratio + 1 / ratio) / 2,
    }),
  },
};
