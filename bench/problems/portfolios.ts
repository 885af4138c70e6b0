import { TaskBuilder, type Problem } from '@coneyard/models';
import { seeded, times } from '../../libs/solver/test/random.js';

const IMPACT_EXPONENT = 1.5;
const SCENARIO_ASSETS = 50;
const TAIL_SHARE = 0.05;

function constrain(
  task: TaskBuilder,
  cols: number[],
  values: number[],
  key: 'fx' | 'lo',
  bound: number,
): void {
  task.appendCons(1);
  task.putARow(task.getNumCon() - 1, cols, values);
  task.putConBound(task.getNumCon() - 1, key, bound);
}

/** Long-only weights that add up to 1, as the first variables. */
function investedTask(assetCount: number, otherVariables: number): { task: TaskBuilder; weights: number[] } {
  const task = new TaskBuilder();
  const weights = times(assetCount, (j) => j);
  task.appendVars(assetCount + otherVariables);
  task.putVarBoundSliceConst(0, assetCount, 'lo', 0);
  task.putVarBoundSliceConst(assetCount, assetCount + otherVariables, 'fr');
  constrain(
    task,
    weights,
    weights.map(() => 1),
    'fx',
    1,
  );
  return { task, weights };
}

/**
 * Minimise |y|^2 + x'Dx - appetite mu'x + m't over weights x, where y = B'x are the exposures to sqrt(assets)
 * factors and t >= |x - holdings|^1.5 is the market impact, a power cone per asset.
 */
export function impactPortfolio(assetCount: number, appetite = 0.5): Problem {
  const random = seeded(assetCount);
  const factorCount = Math.ceil(Math.sqrt(assetCount));
  const { task, weights } = investedTask(assetCount, assetCount + factorCount);
  const exposures = times(factorCount, (k) => 2 * assetCount + k);
  exposures.forEach((exposure, k) => {
    const market = () => random.between(0.08, 0.22);
    const style = () => (0.15 * random.normal()) / Math.sqrt(factorCount);
    constrain(task, [...weights, exposure], [...weights.map(k === 0 ? market : style), -1], 'fx', 0);
  });
  const squared = [...weights, ...exposures];
  const variances = [...weights.map(() => random.between(0.1, 0.4) ** 2), ...exposures.map(() => 1)];
  task.putQObj(
    squared,
    squared,
    variances.map((variance) => 2 * variance),
  );

  const impactCone = task.appendPrimalPowerConeDomain(3, [1, IMPACT_EXPONENT - 1]);
  task.appendAfes(3 * assetCount);
  for (const j of weights) {
    task.putCList(
      [j, assetCount + j],
      [-appetite * (0.06 + 0.04 * random.normal()), random.between(0.05, 0.5)],
    );
    task.putAfeFEntryList([3 * j, 3 * j + 2], [assetCount + j, j], [1, 1]);
    task.putAfeGList([3 * j + 1, 3 * j + 2], [1, -random.between(0, 2) / assetCount]);
    task.appendAccSeq(impactCone, 3 * j);
  }
  return task.toProblem();
}

/** Least conditional value at risk over dense return scenarios, as Rockafellar and Uryasev's linear program. */
export function scenarioPortfolio(scenarioCount: number): Problem {
  const random = seeded(scenarioCount);
  const { task, weights } = investedTask(SCENARIO_ASSETS, 1 + scenarioCount);
  const threshold = SCENARIO_ASSETS;
  const betas = weights.map(() => random.between(0.5, 1.5));
  task.putCJ(threshold, 1);
  for (let excess = threshold + 1; excess < task.getNumVar(); excess++) {
    const market = 0.005 + 0.04 * random.normal();
    const returns = betas.map((beta) => beta * market + 0.06 * random.normal());
    task.putVarBound(excess, 'lo', 0);
    task.putCJ(excess, 1 / (TAIL_SHARE * scenarioCount));
    constrain(task, [...weights, threshold, excess], [...returns, 1, 1], 'lo', 0);
  }
  return task.toProblem();
}
