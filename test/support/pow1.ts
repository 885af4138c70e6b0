import pow1 from '../../examples/pow1.json' with { type: 'json' };

export { pow1 };
export const POW1_OPTIMUM = 1.8073407;

/** At the optimum, x2 = 2.3054... earns as much from a unit of budget as the other term: 2 * 0.4 * x2^-0.6. */
const GAIN_PER_UNIT_OF_BUDGET = 0.8 * 2.30541547 ** -0.6;

/** POW1 with another right-hand side, which may be a parameter's name. */
export function pow1WithBudget(budget: number | string) {
  return { ...pow1, constraints: { ...pow1.constraints, lower: [budget], upper: [budget] } };
}

/** For budgets of 2 and more. The other term is homogeneous of degree 1, so it takes all that is added. */
export function pow1Optimum(budget: number): number {
  return POW1_OPTIMUM + GAIN_PER_UNIT_OF_BUDGET * (budget - 2);
}

export const SWEPT_BUDGETS = { from: 2, to: 12 };

export function pow1Sweep(count: number) {
  return { problem: pow1WithBudget('budget'), grid: { budget: { ...SWEPT_BUDGETS, count } } };
}
