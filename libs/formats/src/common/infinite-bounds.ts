// File formats have no infinity, so their writers use a large number for it.

/** From this size on, CPLEX, Gurobi, HiGHS and SCIP read a bound as none. */
export const INFINITE_BOUND = 1e20;
/** The same for MOSEK's own formats: the default of its parameter DATA_TOL_BOUND_INF. */
export const MOSEK_INFINITE_BOUND = 1e16;

export function boundOrInfinity(value: number, infiniteFrom = INFINITE_BOUND): number {
  return Math.abs(value) >= infiniteFrom ? value * Infinity : value;
}

/** MOSEK drops a large bound only on the side that it leaves open: x >= 1e17 stays a bound. */
export function mosekInterval(lower: number, upper: number): [number, number] {
  return [
    lower <= -MOSEK_INFINITE_BOUND ? -Infinity : lower,
    upper >= MOSEK_INFINITE_BOUND ? Infinity : upper,
  ];
}
