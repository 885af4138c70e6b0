import {
  countNonzeros,
  enforceLimit,
  parseProblem,
  parseWith,
  portfolioSchema,
  resolveLimits,
  type BacktestResult,
  type JobInfo,
  type Limits,
  type PlanInputs,
  type PlannedPortfolio,
  type Portfolio,
  type Problem,
  type RiskAndReturn,
} from '@coneyard/models';
import { Walk } from './backtest/walk.js';
import { newMatrix } from './common/dense.js';
import { attachInputs, type PortfolioPlan } from './inputs/attach.js';
import { mandateOf, type Mandate } from './mandate/mandate.js';
import { MarketReader } from './market/market.js';
import { Formulator } from './model/objectives.js';
import { sizeOf } from './model/size.js';
import { assetFiguresOf } from './report/report.js';

/** Up to this many entries, building a problem to count them takes no time worth saving. */
const QUICKLY_BUILT = 100_000;

/** Checks the shape of an untrusted value. `planPortfolio` checks the rest. */
export function parsePortfolio(value: unknown): Portfolio {
  return parseWith(portfolioSchema, value, 'portfolio');
}

/** For a backtest, that of its first rebalance. */
function firstMandateOf(portfolio: PlannedPortfolio): Mandate {
  const first = portfolio.backtest ? new Walk(portfolio, portfolio.backtest).next : portfolio;
  return mandateOf(first, new MarketReader().read(first));
}

/** A sweep's template is checked with NaN for each expression. A window that is not known is one without gaps. */
export function checkPortfolio(portfolio: PlannedPortfolio): void {
  const { data, attachments, backtest } = portfolio;
  const history = attachments?.history;
  if (!history || ![data.lookback, data.asOf].some(Number.isNaN)) return void firstMandateOf(portfolio);
  if (backtest) new Walk(portfolio, backtest);
  const cells = newMatrix(3, history.assets.length);
  cells.values.fill(1);
  const anyWindow = {
    ...portfolio,
    data: { ...data, lookback: undefined, asOf: undefined },
    attachments: { ...attachments, history: { ...history, dates: ['', '', ''], cells } },
  };
  mandateOf(anyWindow, new MarketReader().read(anyWindow));
}

/** Checks a portfolio and makes it independent of its datasets, ready to be stored and solved. */
export function planPortfolio(portfolio: Portfolio, inputs?: PlanInputs): PortfolioPlan {
  const plan = attachInputs(portfolio, inputs);
  checkPortfolio(plan.portfolio);
  return plan;
}

/** The conic problem. For a backtest, that of the last rebalance in its result, or without one of the first. */
export function portfolioProblem(portfolio: PlannedPortfolio, walked?: BacktestResult): Problem {
  let mandate = firstMandateOf(portfolio);
  if (portfolio.backtest && walked) {
    const [reader, rebalances] = [new MarketReader(), [...walked.rebalances]];
    new Walk(portfolio, portfolio.backtest).run({
      mandateOf: (next) => mandateOf(next, reader.read(next)),
      decide(next) {
        const [{ status, weights }] = rebalances.splice(0, 1);
        const { assets } = (mandate = next).market.universe;
        const chosen = status === 'optimal' ? assets.map((ticker) => weights[ticker]) : undefined;
        return { status, weights: chosen, isInterrupted: rebalances.length === 0 };
      },
    });
  }
  return new Formulator().modelOf(mandate).problem;
}

/** The size of the conic problem, which is held to the limits before any memory is spent on it. */
export function portfolioSize(portfolio: PlannedPortfolio, given?: Partial<Limits>): JobInfo['size'] {
  const [mandate, limits] = [firstMandateOf(portfolio), resolveLimits(given)];
  const { conicRows, ...size } = sizeOf(mandate, portfolio.data);
  const location = { field: 'portfolio' };
  enforceLimit(limits, 'maxVariables', size.variables, location);
  enforceLimit(limits, 'maxRows', size.constraints + conicRows, location);
  if (size.nonzeros <= QUICKLY_BUILT) {
    size.nonzeros = countNonzeros(parseProblem(new Formulator().modelOf(mandate).problem, limits));
  }
  enforceLimit(limits, 'maxNonzeros', size.nonzeros, location);
  return size;
}

/** The return and risk of each asset held alone, if they are few enough for a chart. */
export function assetFigures(portfolio: PlannedPortfolio): Record<string, RiskAndReturn> | undefined {
  return assetFiguresOf(firstMandateOf(portfolio));
}
