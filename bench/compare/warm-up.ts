import { plant, PLANTED_FAMILIES } from '../../libs/solver/test/planted.js';
import { impactPortfolio, scenarioPortfolio } from '../problems/portfolios.js';
import { sparsePowerProblem } from '../problems/sparse-power.js';
import { stage, type Arena } from './arena.js';

const WARM_UP_SOLVES = 3000;

/**
 * Lets V8 compile the solver, as it has in any worker that is not new, on problems that are never timed. Without
 * this a problem's time would depend on which others were chosen for the run.
 */
export async function warmUp(arena: Arena): Promise<void> {
  const problems = [
    sparsePowerProblem(20),
    impactPortfolio(20),
    scenarioPortfolio(40),
    ...PLANTED_FAMILIES.map((family) => plant(family, 1).problem),
  ];
  const files = problems.map((problem, k) => stage(arena, `warm-up-${k}`, problem));
  await arena.coneyard.ask('practise', { files, count: WARM_UP_SOLVES });
}
