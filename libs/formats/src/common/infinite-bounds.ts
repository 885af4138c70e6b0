/** Writers use a large number for infinity. From this size on, CPLEX, Gurobi, HiGHS and SCIP read a bound as none. */
const INFINITE_BOUND = 1e20;

export function boundOrInfinity(value: number): number {
  return Math.abs(value) >= INFINITE_BOUND ? value * Infinity : value;
}
