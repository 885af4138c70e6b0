import {
  labelsSchema,
  nameSchema,
  optionsSchema,
  portfolioSchema,
  prioritySchema,
  problemSchema,
  sweepSchema,
} from '@coneyard/models';
import { z } from 'zod';

/** What a submission says beside its model. */
export const particularsSchema = z.object({
  name: nameSchema.optional(),
  priority: prioritySchema.optional(),
  labels: labelsSchema.optional(),
  options: optionsSchema.optional(),
});
export type Particulars = z.infer<typeof particularsSchema>;

export const jobRequestSchema = z
  .strictObject({
    problem: problemSchema.optional(),
    portfolio: portfolioSchema.optional(),
    ...particularsSchema.shape,
  })
  .describe('Holds either a problem or a portfolio.');

export const sweepRequestSchema = sweepSchema.extend(particularsSchema.shape);
