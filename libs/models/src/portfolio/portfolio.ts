/** A dataset of kind `values`. */
export interface DatasetReference {
  dataset: string;
  /** Default: the newest. */
  version?: number;
}

export interface ColumnReference extends DatasetReference {
  column: string;
}

/** A column of numbers by ticker. */
export interface NumberColumn extends ColumnReference {
  /** For assets that have no value there. */
  default?: number;
}

/**
 * A value for each asset: one for all, a list in the order of `data.assets`, by ticker with `"*"` for the rest,
 * or a dataset's column. `Real`, here and below, is `number`, or in a sweep `number | string`.
 */
export type PerAsset<Real = number> = Real | Real[] | Record<string, Real> | NumberColumn;

export const ESTIMATORS = ['sample', 'ledoit_wolf', 'ewma'] as const;
export const MISSING_POLICIES = ['refuse', 'drop_assets', 'drop_dates'] as const;
export const HOLDINGS_UNITS = ['weights', 'money', 'shares'] as const;
export const CALENDAR_PERIODS = ['week', 'month', 'quarter'] as const;
export const RISK_MEASURES = [
  'variance',
  'volatility',
  'cvar',
  'hmcr',
  'tracking_error',
  'semivariance',
  'semideviation',
  'mad',
  'max_drawdown',
  'cdar',
  'evar',
  'rlvar',
] as const;

/** Covariance = exposures x covariance x exposures' + diag(specificVariance). */
export interface FactorModel<Real = number> {
  /** A row per asset and a column per factor; or a dataset's columns, by default all that hold numbers. */
  exposures: Real[][] | NumberColumn[] | (DatasetReference & { columns?: string[] });
  /** Of the factors. A dataset has a row and a column for each factor. Default: the identity. */
  covariance?: Real[][] | DatasetReference;
  specificVariance: PerAsset<Real>;
}

/** The belief that the portfolio of `weights` will earn `return`. */
export interface View<Real = number> {
  weights: Record<string, Real>;
  return: Real;
  /** Above 0, and 1 for certainty. Default 0.5. */
  confidence?: Real;
  /** Of the view's error, in place of `confidence`. */
  variance?: Real;
}

export interface BlackLitterman<Real = number> {
  views: View<Real>[];
  /** Weights or capitalisations that imply the prior returns. Default: the benchmark. */
  marketWeights?: PerAsset<Real>;
  /** Of the market. Default 2.5. */
  riskAversion?: Real;
  /** Added to the implied returns. Default 0. */
  riskFreeRate?: Real;
  /** The prior returns' covariance, as a multiple of the assets'. Default 0.05. */
  tau?: Real;
  /** Whether the uncertainty that is left in the returns is added to the covariance. Default true. */
  updateCovariance?: boolean;
}

/** What is known of the assets. Exactly one of `dataset`, `returns`, `covariance` and `factors` is given. */
export interface PortfolioData<Real = number> {
  /** Tickers. With a dataset: the columns to use, by default all. */
  assets?: string[];
  dataset?: string;
  /** Of the dataset. Default: the newest. */
  version?: number;
  /** How many of the dataset's latest returns to use. Default: all. */
  lookback?: Real;
  /** The last date of the dataset to use, as YYYY-MM-DD, or in a sweep a parameter's name. */
  asOf?: string;
  /** What to do about empty cells in the window. Default `refuse`. */
  missing?: (typeof MISSING_POLICIES)[number];
  /** Tickers that limits and costs may name, although they are not among the assets. */
  excludedAssets?: string[];
  /** Simple returns: a row per period, a column per asset. */
  returns?: Real[][];
  /** How the covariance of a dataset or of `returns` is estimated. Default `sample`. */
  estimator?: (typeof ESTIMATORS)[number];
  /** For `ewma`: after this many periods a return counts half as much. */
  halfLife?: Real;
  /** Multiplies the estimated means and covariance, such as by 252 for yearly figures from daily data. */
  periodsPerYear?: Real;
  /** Required with `covariance` and `factors`; otherwise it replaces the historical means. */
  expectedReturns?: PerAsset<Real>;
  /** What cash earns, in the units of the expected returns. Default 0. */
  cashReturn?: Real;
  /** A dataset has a row and a column for each ticker. */
  covariance?: Real[][] | DatasetReference;
  factors?: FactorModel<Real>;
  blackLitterman?: BlackLitterman<Real>;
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
  | { type: 'hmcr'; order: Real; confidence?: Real }
  | { type: 'tracking_error' }
  | { type: 'semivariance'; threshold?: Real }
  | { type: 'semideviation'; threshold?: Real }
  | { type: 'mad' }
  | { type: 'max_drawdown' }
  | { type: 'cdar'; confidence?: Real }
  | { type: 'evar'; confidence?: Real }
  | { type: 'rlvar'; kappa?: Real; confidence?: Real };

/** Cost = sum of linear x |trade| + impact x |trade|^impactExponent, with trades as fractions of the portfolio. */
export interface TradingCosts<Real = number> {
  linear?: PerAsset<Real>;
  impact?: PerAsset<Real>;
  /** Default 1.5. */
  impactExponent?: Real;
  /** Paid once for each asset that is traded at all, as a fraction of the portfolio. */
  fixed?: PerAsset<Real>;
  /** The fee on a short position, in the units of the expected returns. */
  borrow?: PerAsset<Real>;
  /** What borrowed cash costs above `data.cashReturn`. */
  margin?: Real;
}

export interface GroupLimit<Real = number> {
  name: string;
  /** Tickers; or those whose cell in a column is `equals`: by default the group's name, or any number but 0. */
  assets?: string[] | (ColumnReference & { equals?: string | number });
  /** In place of `assets`: a group for each value in the column, all with the same limits. */
  by?: ColumnReference;
  min?: Real;
  max?: Real;
}

/** A limit on the sum of weights times `values`, such as a beta or a duration. */
export interface ExposureLimit<Real = number> {
  name: string;
  values: PerAsset<Real>;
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
  /** How many assets may be held, long or short. */
  maxAssets?: Real;
  /** The least absolute weight of an asset that is held. */
  minPosition?: PerAsset<Real>;
  /** The least absolute change in the weight of an asset that is traded. */
  minTrade?: PerAsset<Real>;
  /** What the weights and any cash add up to. Default 1. */
  budget?: Real;
  /** The share that may stay in cash: by default from 0 up. Without this field there is none. */
  cash?: { min?: Real; max?: Real };
  /** The most volatility of the weights less the benchmark. */
  trackingError?: Real;
  exposures?: ExposureLimit<Real>[];
}

/** Rebalancing on a calendar, each time from the data known then. */
export interface Backtest<Real = number> {
  /** The first rebalance is on this date, or the next one in the dataset. */
  from: string;
  /** Default: the dataset's last date. */
  to?: string;
  /** A number of rows, or the first row of each week, month or quarter. */
  every: Real | (typeof CALENDAR_PERIODS)[number];
}

/** A portfolio to optimise, in place of a Problem. */
export interface Portfolio<Real = number> {
  data: PortfolioData<Real>;
  objective: PortfolioObjective<Real>;
  /** Default: variance. */
  risk?: RiskMeasure<Real>;
  /** Weights. Assets that are not named are not in it. */
  benchmark?: PerAsset<Real>;
  /** What is held now. Assets that are not named are not held. */
  holdings?: PerAsset<Real>;
  /** Of the holdings, and of the trades in the result. Default `weights`. */
  holdingsUnit?: (typeof HOLDINGS_UNITS)[number];
  /** Money that is held beside holdings in money or shares. */
  cash?: Real;
  /** Of a share. Default: the last prices in the dataset's window. */
  prices?: PerAsset<Real>;
  /** Shares are traded in multiples of this. Default 1; 0 allows fractions. */
  lotSize?: PerAsset<Real>;
  costs?: TradingCosts<Real>;
  limits?: PortfolioLimits<Real>;
  backtest?: Backtest<Real>;
}
