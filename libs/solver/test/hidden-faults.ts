// False claims whose error is tiny beside the largest number in the problem.
import type { Duals, Problem, Result } from '@coneyard/models';
import { rowsOf, sparse } from './matrices.js';

function claimOf(
  status: Result['status'],
  primalObjective: number | null,
  x: Result['x'],
  duals: Duals | null,
): Result {
  const residuals = { primal: 0, dual: 0, gap: 0 };
  return {
    status,
    termination: 'converged',
    primalObjective,
    dualObjective: primalObjective,
    x,
    duals,
    residuals,
    iterations: 1,
    solveSeconds: 0,
  };
}

/** (1 + t, 1 - t, 2x) over the variables x and t. */
const SQUARE: Problem['conic'] = {
  matrix: sparse([[0, 1], [0, -1], [2]]),
  offset: [1, 1, 0],
  cones: [{ type: 'quadratic', dim: 3 }],
};

export const HIDDEN_FAULTS: { name: string; problem: Problem; claim: Result }[] = [
  {
    name: 'a broken constraint beside a large bound',
    problem: {
      objective: { sense: 'minimize', linear: [0, 1] },
      variables: { count: 2, lower: [0, 1e9], upper: [0.5, null] },
      constraints: rowsOf([[1], 1, null]),
    },
    claim: claimOf('optimal', 1e9, [0.5, 1e9], { variables: [0, 1], constraints: [0], conic: [] }),
  },
  {
    name: 'an unbalanced column beside a large cost',
    problem: {
      objective: { sense: 'minimize', linear: [-0.1, 1e9] },
      variables: { count: 2, lower: [0, 1] },
    },
    claim: claimOf('optimal', 1e9, [0, 1], { variables: [0, 1e9], constraints: [], conic: [] }),
  },
  {
    name: 'a square that is four times its large cap',
    problem: {
      objective: { sense: 'minimize', linear: [0, 0] },
      variables: { count: 2, upper: [null, 1e10] },
      conic: SQUARE,
    },
    claim: claimOf('optimal', 0, [2e5, 1e10], { variables: [0, 0], constraints: [], conic: [0, 0, 0] }),
  },
  {
    name: 'a ray that only shows that the solution is large',
    problem: {
      objective: { sense: 'minimize', linear: [1] },
      variables: { count: 1 },
      constraints: rowsOf([[1e-9], 1, null]),
    },
    claim: claimOf('prim_infeas_cer', null, null, { variables: [0], constraints: [1], conic: [] }),
  },
  {
    name: 'a direction that a small coefficient stops far off',
    problem: {
      objective: { sense: 'minimize', linear: [-1] },
      variables: { count: 1 },
      constraints: rowsOf([[1e-9], null, 1]),
    },
    claim: claimOf('dual_infeas_cer', null, [1], null),
  },
];

/** These show only once the cone's first two rows have cancelled. */
export const FALSE_RAYS_OF_SQUARES: typeof HIDDEN_FAULTS = [
  {
    name: 'a direction that follows a parabola far out',
    problem: { objective: { sense: 'minimize', linear: [-1e9, 1] }, variables: { count: 2 }, conic: SQUARE },
    claim: claimOf('dual_infeas_cer', null, [1, 5e8], null),
  },
  {
    name: 'multipliers that only show that a square is large',
    problem: {
      objective: { sense: 'minimize', linear: [0, 1] },
      variables: { count: 2, lower: [1e9, null] },
      conic: SQUARE,
    },
    claim: claimOf('prim_infeas_cer', null, null, {
      variables: [4e-9, 0],
      constraints: [],
      conic: [1, 1, -2e-9],
    }),
  },
];
