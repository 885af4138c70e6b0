import { dot, largestMagnitude, sum, times } from '../common/dense.js';
import type { ScenarioRisk } from '../mandate/risk.js';
import { entropicRisk } from './entropic-risk.js';

/** Each halves the interval that holds the best threshold; this many exhaust a double. */
const BISECTIONS = 60;

/** The measure's value for these weights, from its definition. */
export function scenarioRiskOf(risk: ScenarioRisk, weights: number[]): number {
  const losses = times(risk.scenarios, weights).map((gain) => -gain);
  switch (risk.type) {
    case 'mad':
      return (2 * sum(shortfallsOf(losses, risk, weights))) / losses.length;
    case 'semivariance':
    case 'semideviation': {
      const shortfalls = shortfallsOf(losses, risk, weights);
      const semivariance = (risk.periodsPerYear * dot(shortfalls, shortfalls)) / (losses.length - 1);
      return risk.type === 'semivariance' ? semivariance : Math.sqrt(semivariance);
    }
    case 'max_drawdown':
      return largestMagnitude(drawdownsOf(losses));
    case 'cdar':
      return tailRisk(drawdownsOf(losses), risk);
    case 'evar':
      return entropicRisk(losses, risk.confidence, 0);
    case 'rlvar':
      return entropicRisk(losses, risk.confidence, risk.kappa);
    default:
      return tailRisk(losses, risk);
  }
}

function shortfallsOf(losses: number[], { threshold }: ScenarioRisk, weights: number[]): number[] {
  const level = threshold === undefined ? -sum(losses) / losses.length : threshold * sum(weights);
  return losses.map((loss) => Math.max(0, loss + level));
}

function drawdownsOf(losses: number[]): number[] {
  let drawdown = 0;
  return losses.map((loss) => (drawdown = Math.max(0, drawdown + loss)));
}

/** The least, over thresholds v, of v + mean(max(loss - v, 0)^p)^(1/p) / (1 - confidence): convex in v. */
function tailRisk(unsorted: number[], { order, confidence }: ScenarioRisk): number {
  const losses = Float64Array.from(unsorted).sort();
  const count = losses.length;
  const worst = losses[count - 1];
  const evaluate = (threshold: number): { value: number; slope: number } => {
    if (threshold >= worst) return { value: threshold, slope: 1 };
    // Excesses are taken relative to the largest, so that no power of them underflows.
    let [moment, lowerMoment] = [0, 0];
    for (let s = count - 1; s >= 0 && losses[s] > threshold; s--) {
      const excess = (losses[s] - threshold) / (worst - threshold);
      const power = excess ** (order - 1) / count;
      lowerMoment += power;
      moment += power * excess;
    }
    const norm = moment ** (1 / order);
    return {
      value: threshold + ((worst - threshold) * norm) / (1 - confidence),
      slope: 1 - (lowerMoment * norm) / moment / (1 - confidence),
    };
  };
  if (order === 1) return evaluate(losses[Math.floor(confidence * count)]).value;

  // Below `low` even the smallest loss makes the value exceed `worst`, which the threshold `worst` attains.
  let [low, high] = [losses[0] - ((worst - losses[0]) * (1 - confidence)) / confidence, worst];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (evaluate(middle).slope < 0) low = middle;
    else high = middle;
  }
  return evaluate(high).value;
}
