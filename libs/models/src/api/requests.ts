import { z } from 'zod';
import { notifySchema } from '../outcome.js';
import { portfolioSchema } from '../portfolio/schema.js';
import { optionsSchema, problemSchema } from '../problem/schemas.js';
import { sweepSchema } from '../sweep/sweep.js';
import { labelsSchema, nameSchema, prioritySchema, retryRequestSchema } from './common.js';

/** What a submission says beside its model. */
export const particularsSchema = z.object({
  name: nameSchema.optional(),
  priority: prioritySchema.optional(),
  labels: labelsSchema.optional(),
  options: optionsSchema.optional(),
  notify: notifySchema.optional(),
});
export type Particulars = z.infer<typeof particularsSchema>;

export const jobRequestSchema = z
  .strictObject({
    problem: problemSchema.optional(),
    portfolio: portfolioSchema.optional(),
    ...particularsSchema.shape,
  })
  .describe('Holds either a problem or a portfolio.');

export const MAX_BULK_JOBS = 1000;

export const bulkRequestSchema = z.strictObject({
  jobs: z.array(jobRequestSchema).min(1).max(MAX_BULK_JOBS),
});

export const sweepRequestSchema = sweepSchema.extend(particularsSchema.shape);

export type RetryRequest = z.infer<typeof retryRequestSchema>;
