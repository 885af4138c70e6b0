// CVaR depends on the worst scenarios alone, and the holdings tell well which those will be. Leaving others out can only
// lower it, so weights that are optimal without them, and whose CVaR they do not raise, are optimal with them.
import { newMatrix, rowOf, times } from '../common/dense.js';
import type { Mandate } from '../mandate/mandate.js';
import type { ScenarioRisk } from '../mandate/risk.js';
import { scenarioRiskOf } from '../report/scenario-risk.js';

/** An optimum has about one scenario at the edge of the tail for each asset that it holds. These factors leave room. */
const ROOM = { tail: 2, held: 3 };
/** Counts are rounded up to this, so that one rebalance has the structure of the last. */
const COUNT_STEP = 16;
/** With more of the scenarios than this, a success saves less than a failure costs. */
const MOST_SHARE = 0.7;
const ROUNDING = 1e-9;

/** The mandate with only the scenarios in which its holdings do worst. Undefined where that would not pay. */
export function withTailOnly(mandate: Mandate): Mandate | undefined {
  const { risk, holdings } = mandate;
  const held = holdings.filter(Boolean).length;
  if (risk.type !== 'cvar' || held === 0) return undefined;
  const tail = (1 - risk.confidence) * risk.scenarios.rows;
  const count = COUNT_STEP * Math.ceil((ROOM.tail * tail + ROOM.held * held) / COUNT_STEP);
  if (count > MOST_SHARE * risk.scenarios.rows) return undefined;

  const gains = times(risk.scenarios, holdings);
  const worstFirst = gains.map((_, row) => row).sort((a, b) => gains[a] - gains[b]);
  const scenarios = newMatrix(count, holdings.length);
  for (let k = 0; k < count; k++)
    scenarios.values.set(rowOf(risk.scenarios, worstFirst[k]), k * holdings.length);
  return { ...mandate, risk: { ...risk, scenarios, confidence: 1 - tail / count } };
}

/** Whether the scenarios that `withTailOnly` left out add nothing to the risk of these weights. */
export function coversTail(reduced: Mandate, whole: Mandate, weights: number[]): boolean {
  const [some, all] = [reduced, whole].map(({ risk }) => scenarioRiskOf(risk as ScenarioRisk, weights));
  return all - some <= ROUNDING * Math.abs(all);
}
