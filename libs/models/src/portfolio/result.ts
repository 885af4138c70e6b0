import { z } from 'zod';
import { STATUSES, type Result, type Status } from '../problem/result.js';
import { HOLDINGS_UNITS, RISK_MEASURES } from './portfolio.js';

/** A place on a chart of return against risk. */
export interface RiskAndReturn {
  expectedReturn: number;
  volatility: number;
  /** By the portfolio's measure. */
  risk: number;
}

/** An optimal portfolio. Every figure is computed from the weights. */
export interface PortfolioResult {
  weights: Record<string, number>;
  /** What to buy and, negative, to sell, in the unit of the holdings. Only when holdings were given. */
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
  /** The value of each exposure that has a limit. */
  exposures?: Record<string, number>;
  /** With `limits.cash`. */
  cashWeight?: number;
  /** With a benchmark: the volatility of the weights less the benchmark. */
  trackingError?: number;
  /** With a benchmark: the net return above the benchmark's. */
  activeReturn?: number;
  /** This and the next three come with holdings in money or shares. */
  holdingsUnit?: (typeof HOLDINGS_UNITS)[number];
  /** Of the holdings and the cash, in money. */
  value?: number;
  /** The holdings after the trades. */
  positions?: Record<string, number>;
  /** Money after the trades, before their costs. */
  cashLeft?: number;
  /** The date of the last return that was read from a dataset. */
  asOf?: string;
  /** The holdings before the trades. */
  current?: RiskAndReturn;
  /** Each asset held alone. Only for a single portfolio of at most 200 assets. */
  assets?: Record<string, RiskAndReturn>;
}

/** Why no portfolio meets the demands. */
export interface Infeasibility {
  message: string;
  /** The fields that cannot hold together, such as `limits.maxWeight`. */
  fields: string[];
  /** The value of one of them at which the rest could be met. */
  attainable?: { field: string; value: number };
}

export interface Rebalance {
  date: string;
  status: Status;
  /** After the trades. With any status but `optimal`, the holdings that were kept. */
  weights: Record<string, number>;
  turnover: number;
  /** Of the trades, as a share of the value. */
  cost: number;
  note?: string;
}

export interface Performance {
  totalReturn: number;
  /** Compounded. */
  annualReturn: number;
  /** Yearly. */
  volatility: number;
  sharpe: number | null;
  /** The largest fall from a peak, as a share of that peak. */
  maxDrawdown: number;
}

export interface BacktestSummary extends Performance {
  /** Per year. */
  turnover: number;
  /** The sum of the rebalances' costs. */
  cost: number;
  rebalances: number;
  /** Rebalances at which the holdings were kept. */
  unsolved: number;
  periodsPerYear: number;
  benchmark?: Performance;
  trackingError?: number;
  informationRatio?: number | null;
}

export interface BacktestResult {
  rebalances: Rebalance[];
  dates: string[];
  /** Of an investment of 1, on each date after any trading. */
  values: number[];
  benchmarkValues?: number[];
  summary: BacktestSummary;
}

/** What a portfolio adds to a Result. */
export interface PortfolioFindings {
  /** `null` unless the status is `optimal`. */
  portfolio: PortfolioResult | null;
  infeasibility?: Infeasibility;
  /** With it, the rest of the Result is that of the last rebalance. */
  backtest?: BacktestResult;
}

export type PortfolioSolution = Result & PortfolioFindings;

const byName = z.record(z.string(), z.number());
const riskAndReturn = z.object({ expectedReturn: z.number(), volatility: z.number(), risk: z.number() });
export const assetFiguresSchema = z.record(z.string(), riskAndReturn);

export const portfolioResultSchema: z.ZodType<PortfolioResult> = z.object({
  weights: byName,
  trades: byName.optional(),
  expectedReturn: z.number(),
  cost: z.number(),
  netReturn: z.number(),
  riskMeasure: z.enum(RISK_MEASURES),
  risk: z.number(),
  variance: z.number(),
  volatility: z.number(),
  sharpe: z.number().nullable(),
  turnover: z.number(),
  leverage: z.number(),
  groups: byName.optional(),
  riskContributions: byName.optional(),
  exposures: byName.optional(),
  cashWeight: z.number().optional(),
  trackingError: z.number().optional(),
  activeReturn: z.number().optional(),
  holdingsUnit: z.enum(HOLDINGS_UNITS).optional(),
  value: z.number().optional(),
  positions: byName.optional(),
  cashLeft: z.number().optional(),
  asOf: z.string().optional(),
  current: riskAndReturn.optional(),
  assets: assetFiguresSchema.optional(),
});

export const infeasibilitySchema: z.ZodType<Infeasibility> = z.object({
  message: z.string(),
  fields: z.array(z.string()),
  attainable: z.object({ field: z.string(), value: z.number() }).optional(),
});

const performance = z.object({
  totalReturn: z.number(),
  annualReturn: z.number(),
  volatility: z.number(),
  sharpe: z.number().nullable(),
  maxDrawdown: z.number(),
});

export const backtestSummarySchema: z.ZodType<BacktestSummary> = performance.extend({
  turnover: z.number(),
  cost: z.number(),
  rebalances: z.int(),
  unsolved: z.int(),
  periodsPerYear: z.number(),
  benchmark: performance.optional(),
  trackingError: z.number().optional(),
  informationRatio: z.number().nullable().optional(),
});

export const backtestResultSchema: z.ZodType<BacktestResult> = z.object({
  rebalances: z.array(
    z.object({
      date: z.string(),
      status: z.enum(STATUSES),
      weights: byName,
      turnover: z.number(),
      cost: z.number(),
      note: z.string().optional(),
    }),
  ),
  dates: z.array(z.string()),
  values: z.array(z.number()),
  benchmarkValues: z.array(z.number()).optional(),
  summary: backtestSummarySchema,
});
