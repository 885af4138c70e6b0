import { countNonzeros, InputError, valuesAt, type Problem, type SweepPlan } from '@coneyard/models';
import { portfolioSize } from '@coneyard/portfolio';
import type { Dimensions } from '@coneyard/store';
import { compileTemplate } from '@coneyard/sweeps';

/** A portfolio's report gives each asset's weight and share of the risk, and with holdings its trade. */
const FIGURES_PER_ASSET = 2;
const FIGURES_OF_PORTFOLIO = 8;
/** For a portfolio whose first point cannot be stated: variables, and rows, for each asset. */
const GUESSED_PER_ASSET = 3;
const SMALL_CONE_ROWS = 3;

function dimensionsOf(problem: Problem): Dimensions {
  const conicRows = problem.conic?.cones.reduce((sum, { dim }) => sum + dim, 0) ?? 0;
  return {
    variables: problem.variables.count,
    rows: (problem.constraints?.count ?? 0) + conicRows,
    nonzeros: countNonzeros(problem),
  };
}

/** The size of a sweep's points, for which the first stands. */
export function pointDimensions({ template, points, layout }: SweepPlan): Dimensions {
  const parameters = layout.parameters.length;
  // Expressions stand only for values, so a template has the shape of its problems.
  if (template.problem) return { ...dimensionsOf(template.problem as Problem), namedNumbers: parameters };

  const assets = layout.assets?.length ?? 0;
  const namedNumbers =
    parameters + FIGURES_OF_PORTFOLIO + assets * (FIGURES_PER_ASSET + Number(layout.trades ?? 0));
  try {
    const instance = compileTemplate(template)(valuesAt(points, 0));
    if ('problem' in instance) return { ...dimensionsOf(instance.problem), namedNumbers };
    const { variables, constraints, cones, nonzeros } = portfolioSize(instance.portfolio);
    // Its cones are small, but for that of the risk, which has about a row for each asset.
    return { variables, rows: constraints + SMALL_CONE_ROWS * cones + assets, nonzeros, namedNumbers };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const guess = GUESSED_PER_ASSET * assets;
    return { variables: guess, rows: guess, nonzeros: assets ** 2, namedNumbers };
  }
}
