import { portfolioResultSchema, problemSchema, resultSchema, type WritableFormat } from '@coneyard/models';
import type { Content } from '../http/route.js';
import { JSON_TYPE, TEXT_TYPE } from '../http/send.js';

export const solutionSchema = resultSchema.extend({
  portfolio: portfolioResultSchema
    .nullable()
    .optional()
    .describe('For a portfolio; null unless it is optimal.'),
});

export const PROBLEM_CONTENT: Content = { 'application/json': problemSchema, 'text/plain': null };

export function mediaTypeOf(format: WritableFormat): string {
  return format === 'cbf' ? TEXT_TYPE : JSON_TYPE;
}
