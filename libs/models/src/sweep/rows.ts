import { z } from 'zod';
import {
  backtestSummarySchema,
  infeasibilitySchema,
  portfolioResultSchema,
  type PortfolioFindings,
} from '../portfolio/result.js';
import { STATUSES, TERMINATIONS, type Result } from '../problem/result.js';
import type { Point } from './points.js';

/** What became of one point: a Result when it is `completed`, a reason when its data were invalid. */
export interface PointOutcome {
  index: number;
  parameters: Point;
  /** In a sweep over accounts, the id of this one. */
  account?: string;
  state: 'completed' | 'failed';
  result?: Result & Partial<PortfolioFindings>;
  error?: string;
}

export const sweepRowSchema = z.object({
  index: z.int().min(0),
  parameters: z.record(z.string(), z.number()),
  account: z.string().optional(),
  state: z.enum(['completed', 'failed']),
  status: z.enum(STATUSES).nullable(),
  termination: z.enum(TERMINATIONS).nullable(),
  primalObjective: z.number().nullable(),
  iterations: z.int().nullable(),
  solveSeconds: z.number().nullable(),
  error: z.string().nullable().optional().describe('Why the point failed.'),
  portfolio: portfolioResultSchema.nullable().optional(),
  infeasibility: infeasibilitySchema.optional(),
  backtest: z.object({ summary: backtestSummarySchema }).optional(),
  notes: z.array(z.string()).optional(),
  x: z.array(z.number()).nullable().optional(),
});

/** A point as it stands in a sweep's results. */
export type SweepRow = z.infer<typeof sweepRowSchema>;
