import { z } from 'zod';
import {
  ESTIMATORS,
  MISSING_POLICIES,
  RISK_MEASURES,
  type PerAsset,
  type Portfolio,
  type PortfolioResult,
} from './portfolio.js';

/** The shape of a portfolio whose real numbers are `real`. Ranges are checked later, when every value is known. */
export function portfolioSchemaOf<Real>(real: z.ZodType<Real>): z.ZodType<Portfolio<Real>> {
  const perAsset = <T>(value: z.ZodType<T>): z.ZodType<PerAsset<T>> =>
    z.union([value, z.array(value), z.record(z.string(), value)], {
      error: 'expected a number, a list of numbers, or numbers by ticker',
    });
  const matrix = z.array(z.array(real));
  const tickers = z.array(z.string().min(1));
  const typed = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
    z.strictObject({ type: z.literal(type), ...shape });

  return z.strictObject({
    data: z.strictObject({
      assets: tickers.min(1).optional(),
      dataset: z.string().min(1).optional(),
      version: z.int32().min(1).optional(),
      lookback: z.int().min(2).optional(),
      asOf: z.iso.date().optional(),
      missing: z.enum(MISSING_POLICIES).optional(),
      excludedAssets: tickers.optional(),
      returns: matrix.optional(),
      estimator: z.enum(ESTIMATORS).optional(),
      periodsPerYear: real.optional(),
      expectedReturns: perAsset(real).optional(),
      covariance: matrix.optional(),
      factors: z
        .strictObject({ exposures: matrix, covariance: matrix.optional(), specificVariance: perAsset(real) })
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
        typed('cvar', { confidence: real.optional() }),
        typed('hmcr', { order: real, confidence: real.optional() }),
      ])
      .optional(),
    holdings: perAsset(real).optional(),
    costs: z
      .strictObject({
        linear: perAsset(real).optional(),
        impact: perAsset(real).optional(),
        impactExponent: real.optional(),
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
              assets: tickers.min(1),
              min: real.optional(),
              max: real.optional(),
            }),
          )
          .optional(),
        leverage: real.optional(),
        turnover: real.optional(),
        budget: real.optional(),
      })
      .optional(),
  });
}

export const portfolioSchema = portfolioSchemaOf(z.number());

const byName = z.record(z.string(), z.number());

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
});
