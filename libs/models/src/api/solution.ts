import { portfolioResultSchema } from '../portfolio/schema.js';
import { resultSchema } from '../problem/schemas.js';

export const solutionSchema = resultSchema.extend({
  portfolio: portfolioResultSchema
    .nullable()
    .optional()
    .describe('For a portfolio; null unless it is optimal.'),
});
