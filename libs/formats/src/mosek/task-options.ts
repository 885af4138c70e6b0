import { parseOptions, type Problem, type SolveOptions } from '@coneyard/models';

/** By name, without the prefix MSK_IPAR_ or MSK_DPAR_. A value is a number or a symbol. */
export type TaskParameters = Map<string, number | string>;

/** MOSEK's parameters allow the ends of ranges that the options exclude. */
const TIGHTEST_TOLERANCE = 1e-14;
const LOOSEST_TOLERANCE = 0.1;
const SHORTEST_SECONDS = 1e-9;

export function ignoresIntegrality(parameters: TaskParameters): boolean {
  return parameters.get('MIO_MODE') === 'MIO_MODE_IGNORED';
}

/** The options that a task's parameters ask for. All other parameters steer MOSEK's own methods. */
export function optionsOfTask(
  { objective, variables, constraints, conic }: Problem,
  parameters: TaskParameters,
): SolveOptions {
  // A negative limit is none.
  const least = (...names: string[]): number | undefined => {
    const values = names
      .map((name) => Number(parameters.get(name)))
      .filter((value) => value >= 0 && value < Infinity);
    return values.length > 0 ? Math.min(...values) : undefined;
  };
  const isInteger = Boolean(variables.integer?.length);
  // MOSEK has three tolerances for each class of problem, and here the tightest stands for all three.
  const family = conic ? 'INTPNT_CO' : objective.quadratic || constraints?.quadratic ? 'INTPNT_QO' : 'INTPNT';
  const tolerance = least(...['PFEAS', 'DFEAS', 'REL_GAP'].map((kind) => `${family}_TOL_${kind}`));
  const seconds = least('OPTIMIZER_MAX_TIME', ...(isInteger ? ['MIO_MAX_TIME'] : []));
  const [maxIterations, integerGap] = [least('INTPNT_MAX_ITERATIONS'), least('MIO_TOL_REL_GAP')];
  return parseOptions({
    ...(tolerance !== undefined && {
      tolerance: Math.min(Math.max(tolerance, TIGHTEST_TOLERANCE), LOOSEST_TOLERANCE),
    }),
    ...(maxIterations !== undefined && { maxIterations }),
    ...(seconds !== undefined && { timeLimitSeconds: Math.max(seconds, SHORTEST_SECONDS) }),
    ...(isInteger && integerGap !== undefined && { integerGap: Math.min(integerGap, 1) }),
  });
}
