import type { PortfolioResult } from '@coneyard/models';
import { figure, percent } from './text.js';

const RISK_NAMES = {
  variance: 'Volatility',
  volatility: 'Volatility',
  cvar: 'CVaR',
  hmcr: 'Higher-moment risk',
};

/** The risk that was optimised. A variance is shown as its square root, which is in the units of a return. */
export function riskOf({ riskMeasure, risk, volatility }: PortfolioResult): { name: string; value: number } {
  return { name: RISK_NAMES[riskMeasure], value: riskMeasure === 'variance' ? volatility : risk };
}

export function portfolioFigures(portfolio: PortfolioResult): Record<string, string> {
  const { expectedReturn, volatility, sharpe, cost, netReturn, turnover, leverage, trades } = portfolio;
  const risk = riskOf(portfolio);
  return {
    'Expected return': percent(expectedReturn),
    Volatility: percent(volatility),
    [risk.name]: percent(risk.value),
    'Sharpe ratio': figure(sharpe, 4),
    ...(cost > 0 && { Cost: percent(cost), 'Return after costs': percent(netReturn) }),
    ...(trades && { Turnover: percent(turnover) }),
    Leverage: figure(leverage, 4),
  };
}
