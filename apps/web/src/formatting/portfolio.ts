import type { PortfolioResult, SweepRow } from '@coneyard/models';
import { ACCOUNT_AXIS } from '../api/work.js';
import { figure, money, percent, weight } from './text.js';

type RiskMeasure = PortfolioResult['riskMeasure'];
export type BacktestSummary = NonNullable<SweepRow['backtest']>['summary'];

/** Less than this shows as 0.00%. */
export const LEAST_WEIGHT = 5e-5;

const RISK_NAMES: Record<RiskMeasure, string> = {
  variance: 'Volatility',
  volatility: 'Volatility',
  tracking_error: 'Tracking error',
  semivariance: 'Semideviation',
  semideviation: 'Semideviation',
  mad: 'Mean absolute deviation',
  cvar: 'CVaR',
  evar: 'Entropic value at risk',
  rlvar: 'Relativistic value at risk',
  hmcr: 'Higher-moment risk',
  max_drawdown: 'Maximum drawdown',
  cdar: 'Conditional drawdown',
};

export function riskName(measure: RiskMeasure): string {
  return RISK_NAMES[measure];
}

/** The risk that was optimised. A variance is shown as its square root, which is in the units of a return. */
export function riskOf({ riskMeasure, risk }: Pick<PortfolioResult, 'riskMeasure' | 'risk'>): number {
  return riskMeasure.endsWith('variance') ? Math.sqrt(Math.max(risk, 0)) : risk;
}

/** A figure that can be shown, and set beside the same figure of another result. */
export interface Figure {
  value: number | null | undefined;
  show: (value: number | null | undefined) => string;
  showChange?: (size: number) => string;
}

const share = (value: Figure['value']): Figure => ({
  value,
  show: percent,
  showChange: Math.abs(value ?? 0) < 0.01 ? (size) => percent(size, 2) : weight,
});
const ratio = (value: Figure['value']): Figure => ({
  value,
  show: (value) => value?.toFixed(2) ?? figure(value),
});

export function portfolioMeasures(portfolio: PortfolioResult): Record<string, Figure> {
  const { cost, trades, leverage, cashWeight, trackingError, activeReturn, weights } = portfolio;
  const held = Object.values(weights).filter((share) => Math.abs(share) >= LEAST_WEIGHT);
  return {
    'Expected return': share(portfolio.expectedReturn),
    Volatility: share(portfolio.volatility),
    [riskName(portfolio.riskMeasure)]: share(riskOf(portfolio)),
    'Sharpe ratio': ratio(portfolio.sharpe),
    ...(cost > 0 && { Cost: share(cost), 'Return after costs': share(portfolio.netReturn) }),
    ...(trackingError !== undefined && {
      'Tracking error': share(trackingError),
      'Active return': share(activeReturn),
    }),
    ...(trades && { Turnover: { value: portfolio.turnover, show: (value) => weight(value ?? 0) } }),
    ...(held.some((share) => share < 0) && { 'Gross exposure': share(leverage) }),
    ...(cashWeight !== undefined && { Cash: { value: cashWeight, show: (value) => weight(value ?? 0) } }),
    'Assets held': { value: held.length, show: figure },
  };
}

export function backtestMeasures(summary: Partial<BacktestSummary>): Record<string, Figure> {
  const measures = {
    'Total return': share(summary.totalReturn),
    'Return a year': share(summary.annualReturn),
    Volatility: share(summary.volatility),
    'Sharpe ratio': ratio(summary.sharpe),
    'Maximum drawdown': share(summary.maxDrawdown),
    'Turnover a year': share(summary.turnover),
    'Costs paid': share(summary.cost || undefined),
    'Tracking error': share(summary.trackingError),
    'Information ratio': ratio(summary.informationRatio),
  };
  return Object.fromEntries(Object.entries(measures).filter(([, { value }]) => value !== undefined));
}

export function shown(measures: Record<string, Figure>): Record<string, string> {
  return Object.fromEntries(Object.entries(measures).map(([name, { value, show }]) => [name, show(value)]));
}

export function portfolioFigures(portfolio: PortfolioResult): Record<string, string> {
  return shown(portfolioMeasures(portfolio));
}

/** A trade or a position, in the unit that the holdings were given in. */
export function amountIn(unit: PortfolioResult['holdingsUnit'], amount: number): string {
  if (unit === 'shares') return amount.toLocaleString('en', { maximumFractionDigits: 4 });
  return unit === 'money' ? money(amount) : weight(amount);
}

/** The parameters that the form makes from fields in percent. */
const SHARES =
  /^((max|min)(Weight|Cash|Position|Trade)|targetReturn|riskFreeRate|confidence|turnover|trackingError|(trading|fixed)Cost|group(Min|Max))(_|\d|$)/;
const LARGEST_SHARE = 5;

export function parameterValue(name: string, value: number, digits?: number): string {
  return SHARES.test(name) && Math.abs(value) <= LARGEST_SHARE
    ? percent(value, digits ?? 7)
    : figure(value, digits);
}

/** Such as "maxWeight 40%", or an account's id. */
export function parameterText({ parameters, account }: SweepRow, name: string): string {
  return name === ACCOUNT_AXIS && account !== undefined
    ? account
    : `${name} ${parameterValue(name, parameters[name], 6)}`;
}
