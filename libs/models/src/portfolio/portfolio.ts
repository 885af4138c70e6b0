/**
 * A value for each asset: one for all, a list in the order of `data.assets`, or by ticker with `"*"` for the rest.
 * `Real`, here and below, is `number`, or in a sweep `number | string`.
 */
export type PerAsset<Real = number> = Real | Real[] | Record<string, Real>;

export const ESTIMATORS = ['sample', 'ledoit_wolf'] as const;
export const MISSING_POLICIES = ['refuse', 'drop_assets', 'drop_dates'] as const;
export const RISK_MEASURES = ['variance', 'volatility', 'cvar', 'hmcr'] as const;

/** Covariance = exposures x covariance x exposures' + diag(specificVariance). */
export interface FactorModel<Real = number> {
  /** A row per asset, a column per factor. */
  exposures: Real[][];
  /** Of the factors. Default: the identity. */
  covariance?: Real[][];
  specificVariance: PerAsset<Real>;
}

/** What is known of the assets. Exactly one of `dataset`, `returns`, `covariance` and `factors` is given. */
export interface PortfolioData<Real = number> {
  /** Tickers. With a dataset: the columns to use, by default all. */
  assets?: string[];
  dataset?: string;
  /** Of the dataset. Default: the newest. */
  version?: number;
  /** How many of the dataset's latest returns to use. Default: all. */
  lookback?: number;
  /** The last date of the dataset to use, as YYYY-MM-DD. */
  asOf?: string;
  /** What to do about empty cells in the window. Default `refuse`. */
  missing?: (typeof MISSING_POLICIES)[number];
  /** Tickers that limits and costs may name, although they are not among the assets. */
  excludedAssets?: string[];
  /** Simple returns: a row per period, a column per asset. */
  returns?: Real[][];
  /** How the covariance of a dataset or of `returns` is estimated. Default `sample`. */
  estimator?: (typeof ESTIMATORS)[number];
  /** Multiplies the estimated means and covariance, such as by 252 for yearly figures from daily data. */
  periodsPerYear?: Real;
  /** Required with `covariance` and `factors`; otherwise it replaces the historical means. */
  expectedReturns?: PerAsset<Real>;
  covariance?: Real[][];
  factors?: FactorModel<Real>;
}

/** Returns in an objective are net of costs, and risk is in the units of the chosen measure. */
export type PortfolioObjective<Real = number> =
  | { type: 'min_risk'; targetReturn?: Real }
  | { type: 'max_return'; riskLimit: Real }
  | { type: 'utility'; riskAversion: Real }
  | { type: 'max_sharpe'; riskFreeRate?: Real }
  | { type: 'risk_parity'; riskBudgets?: PerAsset<Real> };

export type RiskMeasure<Real = number> =
  | { type: 'variance' }
  | { type: 'volatility' }
  | { type: 'cvar'; confidence?: Real }
  | { type: 'hmcr'; order: Real; confidence?: Real };

/** Cost = sum of linear x |trade| + impact x |trade|^impactExponent, with trades as fractions of the portfolio. */
export interface TradingCosts<Real = number> {
  linear?: PerAsset<Real>;
  impact?: PerAsset<Real>;
  /** Default 1.5. */
  impactExponent?: Real;
}

export interface GroupLimit<Real = number> {
  name: string;
  assets: string[];
  min?: Real;
  max?: Real;
}

export interface PortfolioLimits<Real = number> {
  /** Default 0, which forbids short positions. `null` means no limit. */
  minWeight?: PerAsset<Real | null>;
  maxWeight?: PerAsset<Real | null>;
  groups?: GroupLimit<Real>[];
  /** The most that the absolute weights may add up to. */
  leverage?: Real;
  /** The most that purchases and sales together may add up to. */
  turnover?: Real;
  /** What the weights add up to. Default 1. */
  budget?: Real;
}

/** A portfolio to optimise, in place of a Problem. */
export interface Portfolio<Real = number> {
  data: PortfolioData<Real>;
  objective: PortfolioObjective<Real>;
  /** Default: variance. */
  risk?: RiskMeasure<Real>;
  /** Current weights. Assets that are not named are not held. */
  holdings?: PerAsset<Real>;
  costs?: TradingCosts<Real>;
  limits?: PortfolioLimits<Real>;
}

/** An optimal portfolio. Every figure is computed from the weights. */
export interface PortfolioResult {
  weights: Record<string, number>;
  /** Weights less holdings, when holdings were given. */
  trades?: Record<string, number>;
  /** Before costs. */
  expectedReturn: number;
  cost: number;
  netReturn: number;
  riskMeasure: (typeof RISK_MEASURES)[number];
  /** The value of that measure. */
  risk: number;
  variance: number;
  volatility: number;
  /** Net return above the risk-free rate, over volatility; `null` without volatility. */
  sharpe: number | null;
  turnover: number;
  leverage: number;
  /** The weight of each group that has a limit. */
  groups?: Record<string, number>;
  /** For risk parity by variance or volatility: each asset's share of the variance. */
  riskContributions?: Record<string, number>;
}
