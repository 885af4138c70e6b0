import { z } from 'zod';
import { STATUSES, TERMINATIONS } from '../problem/result.js';
import { workInfoSchema } from './common.js';

const figure = z.number().nullable();

export const jobInfoSchema = workInfoSchema.extend({
  status: z.enum(STATUSES).nullable(),
  termination: z.enum(TERMINATIONS).nullable(),
  primalObjective: figure,
  dualObjective: figure,
  iterations: z.int().nullable(),
  solveSeconds: figure,
  attempts: z.int(),
  size: z.object({ variables: z.int(), constraints: z.int(), cones: z.int(), nonzeros: z.int() }),
});
export type JobInfo = z.infer<typeof jobInfoSchema>;

/** A figure that was not finite is `null`. */
export const iterationListSchema = z.object({
  items: z.array(
    z.object({
      iteration: z.int(),
      primalObjective: figure,
      dualObjective: figure,
      primalResidual: figure,
      dualResidual: figure,
      gap: figure,
      mu: figure,
      step: figure,
      seconds: z.number(),
    }),
  ),
  search: z
    .array(
      z.object({
        nodes: z.int(),
        open: z.int(),
        incumbent: figure,
        bound: figure,
        gap: figure,
        seconds: z.number(),
      }),
    )
    .optional()
    .describe('With integer variables: the progress of branch and bound.'),
});
export type IterationList = z.infer<typeof iterationListSchema>;

export const namedValuesSchema = z.object({
  total: z.int().describe('How many entries match, on all pages.'),
  items: z.array(
    z.object({
      index: z.int(),
      name: z.string().nullable(),
      value: figure.describe("A variable's x, or a constraint's row of Ax."),
      dual: figure,
      lower: figure,
      upper: figure,
    }),
  ),
});
export type NamedValues = z.infer<typeof namedValuesSchema>;
