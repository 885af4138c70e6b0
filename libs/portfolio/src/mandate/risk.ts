import type { DenseMatrix, Portfolio, RiskMeasure } from '@coneyard/models';
import { refuse } from '../common/refuse.js';
import type { Market } from '../market/market.js';

const DEFAULT_CONFIDENCE = 0.95;
const DEFAULT_KAPPA = 0.3;

const COVARIANCE_MEASURES = ['variance', 'volatility', 'tracking_error'] as const;
type CovarianceMeasure = (typeof COVARIANCE_MEASURES)[number];

/** A measure of the portfolio's return in each period. It reads those of the parameters that it has. */
export interface ScenarioRisk {
  type: Exclude<RiskMeasure['type'], CovarianceMeasure>;
  scenarios: DenseMatrix;
  periodsPerYear: number;
  confidence: number;
  /** CVaR is the tail risk of order 1. */
  order: number;
  kappa: number;
  /** Without it, each asset's mean. */
  threshold?: number;
}

export type Risk = { type: CovarianceMeasure; scenarios?: undefined } | ScenarioRisk;

/** Whether the measure grows with the square of the weights. The others grow in proportion to them. */
export function isSquared({ type }: Risk): boolean {
  return type === 'variance' || type === 'semivariance';
}

/** Whether the measure is a norm or the square of one. */
export function isQuadratic({ type, scenarios }: Risk): boolean {
  return !scenarios || type === 'semivariance' || type === 'semideviation';
}

/** A tail of losses is negative when even the worst periods bring a gain. */
export function canBeNegative({ type }: Risk): boolean {
  return type === 'cvar' || type === 'hmcr' || type === 'evar' || type === 'rlvar';
}

function usesCovariance(risk: RiskMeasure): risk is Extract<RiskMeasure, { type: CovarianceMeasure }> {
  return (COVARIANCE_MEASURES as readonly string[]).includes(risk.type);
}

export function riskOf({ risk = { type: 'variance' }, benchmark }: Portfolio, market: Market): Risk {
  if (risk.type === 'tracking_error' && benchmark === undefined)
    refuse('risk.type', 'tracking_error needs a benchmark');
  if (usesCovariance(risk)) return risk;
  const { scenarios, periodsPerYear } = market;
  if (!scenarios) refuse('risk.type', `${risk.type} needs scenarios: give data.dataset or data.returns`);
  const given: Partial<ScenarioRisk> = risk;
  const { confidence = DEFAULT_CONFIDENCE, order = 1, kappa = DEFAULT_KAPPA, threshold } = given;
  if (confidence <= 0 || confidence >= 1) {
    refuse('risk.confidence', `must be between 0 and 1, such as 0.95, but is ${confidence}`);
  }
  if (order < 1) refuse('risk.order', `must be at least 1, but is ${order}`);
  if (kappa <= 0 || kappa >= 1) refuse('risk.kappa', `must be between 0 and 1, but is ${kappa}`);
  return { type: risk.type, scenarios, periodsPerYear, confidence, order, kappa, threshold };
}
