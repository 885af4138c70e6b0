import { z } from 'zod';
import { choice, numberList } from '../validation.js';
import { namesDataset } from './datasets.js';
import {
  CALENDAR_PERIODS,
  ESTIMATORS,
  HOLDINGS_UNITS,
  MISSING_POLICIES,
  type PerAsset,
  type Portfolio,
} from './portfolio.js';

/** Their blend factorises a dense matrix with a row for each. */
const MOST_VIEWS = 5000;

export const datasetReferenceSchema = z.strictObject({
  dataset: z.string().min(1),
  version: z.int32().min(1).optional(),
});
const column = datasetReferenceSchema.extend({ column: z.string().min(1) });
const numberColumn = column.extend({ default: z.number().optional() });

/** The parts of a portfolio that a sweep may replace by expressions. */
export interface PortfolioLeaves<Real> {
  real: z.ZodType<Real>;
  /** A whole number from `least`. */
  whole: (least: number) => z.ZodType<Real>;
  date: z.ZodType<string>;
  matrix: z.ZodType<Real[][]>;
}

/** The shape of a portfolio. Ranges are checked later, when every value is known. */
export function portfolioSchemaOf<Real>(leaves: PortfolioLeaves<Real>): z.ZodType<Portfolio<Real>> {
  const { real, whole, date, matrix } = leaves;
  const perAsset = <T>(value: z.ZodType<T>): z.ZodType<PerAsset<T>> =>
    choice(
      z.union([value, z.array(value), z.record(z.string(), value)], {
        error: 'expected a number, a list of numbers, numbers by ticker, or {dataset, column}',
      }),
      namesDataset,
      numberColumn,
    );
  const matrixOrDataset = choice(matrix, namesDataset, datasetReferenceSchema);
  const range = { min: real.optional(), max: real.optional() };
  const confidence = real.optional();
  const tickers = z.array(z.string().min(1));
  const typed = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
    z.strictObject({ type: z.literal(type), ...shape });

  return z.strictObject({
    data: z.strictObject({
      assets: tickers.min(1).optional(),
      dataset: z.string().min(1).optional(),
      version: z.int32().min(1).optional(),
      lookback: whole(2).optional(),
      asOf: date.optional(),
      missing: z.enum(MISSING_POLICIES).optional(),
      excludedAssets: tickers.optional(),
      returns: matrix.optional(),
      estimator: z.enum(ESTIMATORS).optional(),
      halfLife: real.optional(),
      periodsPerYear: real.optional(),
      expectedReturns: perAsset(real).optional(),
      cashReturn: real.optional(),
      covariance: matrixOrDataset.optional(),
      factors: z
        .strictObject({
          exposures: choice(
            choice(matrix, (value) => Array.isArray(value) && namesDataset(value[0]), z.array(numberColumn)),
            namesDataset,
            datasetReferenceSchema.extend({ columns: tickers.min(1).optional() }),
          ),
          covariance: matrixOrDataset.optional(),
          specificVariance: perAsset(real),
        })
        .optional(),
      blackLitterman: z
        .strictObject({
          views: z
            .array(
              z.strictObject({
                weights: z.record(z.string(), real),
                return: real,
                confidence,
                variance: real.optional(),
              }),
            )
            .max(MOST_VIEWS),
          marketWeights: perAsset(real).optional(),
          riskAversion: real.optional(),
          riskFreeRate: real.optional(),
          tau: real.optional(),
          updateCovariance: z.boolean().optional(),
        })
        .optional(),
    }),
    objective: z.discriminatedUnion('type', [
      typed('min_risk', { targetReturn: real.optional() }),
      typed('max_return', { riskLimit: real }),
      typed('utility', { riskAversion: real }),
      typed('max_sharpe', { riskFreeRate: real.optional() }),
      typed('risk_parity', { riskBudgets: perAsset(real).optional() }),
    ]),
    risk: z
      .discriminatedUnion('type', [
        typed('variance', {}),
        typed('volatility', {}),
        typed('cvar', { confidence }),
        typed('hmcr', { order: real, confidence }),
        typed('tracking_error', {}),
        typed('semivariance', { threshold: real.optional() }),
        typed('semideviation', { threshold: real.optional() }),
        typed('mad', {}),
        typed('max_drawdown', {}),
        typed('cdar', { confidence }),
        typed('evar', { confidence }),
        typed('rlvar', { kappa: real.optional(), confidence }),
      ])
      .optional(),
    benchmark: perAsset(real).optional(),
    holdings: perAsset(real).optional(),
    holdingsUnit: z.enum(HOLDINGS_UNITS).optional(),
    cash: real.optional(),
    prices: perAsset(real).optional(),
    lotSize: perAsset(real).optional(),
    costs: z
      .strictObject({
        linear: perAsset(real).optional(),
        impact: perAsset(real).optional(),
        impactExponent: real.optional(),
        fixed: perAsset(real).optional(),
        borrow: perAsset(real).optional(),
        margin: real.optional(),
      })
      .optional(),
    limits: z
      .strictObject({
        minWeight: perAsset(real.nullable()).optional(),
        maxWeight: perAsset(real.nullable()).optional(),
        groups: z
          .array(
            z.strictObject({
              name: z.string().min(1),
              assets: choice(
                tickers,
                namesDataset,
                column.extend({ equals: z.union([z.string(), z.number()]).optional() }),
              ).optional(),
              by: column.optional(),
              ...range,
            }),
          )
          .optional(),
        leverage: real.optional(),
        turnover: real.optional(),
        maxAssets: real.optional(),
        minPosition: perAsset(real).optional(),
        minTrade: perAsset(real).optional(),
        budget: real.optional(),
        cash: z.strictObject(range).optional(),
        trackingError: real.optional(),
        exposures: z
          .array(z.strictObject({ name: z.string().min(1), values: perAsset(real), ...range }))
          .optional(),
      })
      .optional(),
    backtest: z
      .strictObject({
        from: z.iso.date(),
        to: z.iso.date().optional(),
        every: z.union([z.enum(CALENDAR_PERIODS), whole(1)], {
          error: `expected a number of rows, or one of ${CALENDAR_PERIODS.join(', ')}`,
        }),
      })
      .optional(),
  });
}

export const portfolioSchema = portfolioSchemaOf({
  real: z.number(),
  whole: (least) => z.int().min(least),
  date: z.iso.date(),
  matrix: z.array(numberList),
});
