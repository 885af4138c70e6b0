import { pow1WithBudget } from './pow1.js';

export const INFEASIBLE = pow1WithBudget(-1);

/** Maximise t with sqrt(x y) >= |t|. */
export const UNBOUNDED = {
  objective: { sense: 'maximize', linear: [0, 0, 1] },
  variables: { count: 3 },
  conic: {
    matrix: { rows: [0, 1, 2], cols: [0, 1, 2], values: [1, 1, 1] },
    cones: [{ type: 'power', dim: 3, alpha: [1, 1] }],
  },
};

/** Uncorrelated assets, so the least variance has weights in inverse proportion to 1 and 4: 0.8 and 0.2. */
export function twoAssets(objective: object = { type: 'min_risk' }) {
  const covariance = [
    [0.01, 0],
    [0, 0.04],
  ];
  return { data: { assets: ['BOND', '=STOCK'], expectedReturns: [0.02, 0.1], covariance }, objective };
}
