import { backtestResultSchema, infeasibilitySchema, portfolioResultSchema } from '../portfolio/result.js';
import { resultSchema } from '../problem/schemas.js';

export const solutionSchema = resultSchema.extend({
  portfolio: portfolioResultSchema
    .nullable()
    .optional()
    .describe('For a portfolio; null unless it is optimal.'),
  infeasibility: infeasibilitySchema.optional().describe("Why a portfolio's demands cannot all be met."),
  backtest: backtestResultSchema
    .optional()
    .describe('With it, the rest is the Result of the last rebalance.'),
});
