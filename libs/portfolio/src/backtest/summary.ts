import type { BacktestResult, BacktestSummary, Performance } from '@coneyard/models';
import { sum } from '../common/dense.js';

/** A deviation below this is the rounding of the values. */
const NO_DEVIATION = 1e-14;

/** The first return bears the costs of the first trades, so that all of them compound to the total. */
function returnsOf(values: number[]): number[] {
  return values.slice(1).map((value, k) => value / (k === 0 ? 1 : values[k] || 1) - 1);
}

/** The yearly standard deviation, and the yearly mean over that. */
function spreadOf(returns: number[], periodsPerYear: number): { deviation: number; ratio: number | null } {
  const mean = sum(returns) / returns.length;
  const deviation = Math.sqrt(sum(returns.map((each) => (each - mean) ** 2)) / (returns.length - 1));
  if (!(deviation > NO_DEVIATION)) return { deviation: 0, ratio: null };
  return {
    deviation: deviation * Math.sqrt(periodsPerYear),
    ratio: (mean / deviation) * Math.sqrt(periodsPerYear),
  };
}

function performanceOf(values: number[], periodsPerYear: number, riskFreeRate: number): Performance {
  const returns = returnsOf(values);
  const { deviation, ratio } = spreadOf(
    returns.map((each) => each - riskFreeRate),
    periodsPerYear,
  );
  let [peak, maxDrawdown] = [1, 0];
  for (const value of values) {
    peak = Math.max(peak, value);
    maxDrawdown = Math.max(maxDrawdown, 1 - value / peak);
  }
  const last = values[values.length - 1];
  return {
    totalReturn: last - 1,
    annualReturn: Math.min(last ** (periodsPerYear / (returns.length || 1)), Number.MAX_VALUE) - 1,
    volatility: deviation,
    sharpe: ratio,
    maxDrawdown,
  };
}

/** `riskFreeRate` is for one period. */
export function summaryOf(
  { rebalances, values, benchmarkValues }: Omit<BacktestResult, 'summary'>,
  periodsPerYear: number,
  riskFreeRate: number,
): BacktestSummary {
  const years = (values.length - 1 || 1) / periodsPerYear;
  const summary = {
    ...performanceOf(values, periodsPerYear, riskFreeRate),
    turnover: sum(rebalances.map(({ turnover }) => turnover)) / years,
    cost: sum(rebalances.map(({ cost }) => cost)),
    rebalances: rebalances.length,
    unsolved: rebalances.filter(({ status }) => status !== 'optimal').length,
    periodsPerYear,
  };
  if (!benchmarkValues) return summary;
  const theirs = returnsOf(benchmarkValues);
  const active = spreadOf(
    returnsOf(values).map((ours, k) => ours - theirs[k]),
    periodsPerYear,
  );
  return {
    ...summary,
    benchmark: performanceOf(benchmarkValues, periodsPerYear, riskFreeRate),
    trackingError: active.deviation,
    informationRatio: active.ratio,
  };
}
