import { z } from 'zod';
import { assetFiguresSchema } from '../portfolio/result.js';
import { STATUSES } from '../problem/result.js';
import { resultSchema } from '../problem/schemas.js';
import { sweepRowSchema } from '../sweep/rows.js';
import { keepSchema } from '../sweep/sweep.js';
import { workInfoSchema } from './common.js';

export const sweepInfoSchema = workInfoSchema.extend({
  progress: z.object({
    total: z.int(),
    finished: z.int().describe('Points with an outcome, failed ones included.'),
    failed: z.int(),
  }),
  statuses: z.partialRecord(z.enum(STATUSES), z.int()).describe('Counts of the statuses that occurred.'),
  parameters: z.array(z.string()),
  shape: z.array(z.int()).nullable().describe("The length of each of a grid's axes."),
  iterations: z.number().describe('Summed over the finished points.'),
  solveSeconds: z.number().describe('Summed over the finished points.'),
  keep: keepSchema,
  storage: z.object({
    bytes: z.number().describe('What it takes in the database now.'),
    expectedBytes: z.number().describe('What it is expected to take with all of its points.'),
  }),
});
export type SweepInfo = z.infer<typeof sweepInfoSchema>;

/** A line of a sweep's NDJSON results. */
export const resultRowSchema = sweepRowSchema.extend(
  resultSchema.pick({ duals: true, dualObjective: true }).partial().shape,
);
export type ResultRow = z.infer<typeof resultRowSchema>;

export const sweepPlotSchema = z.object({
  sampled: z.boolean().describe('Whether points were left out to stay within `max`.'),
  axes: z
    .array(z.object({ name: z.string(), values: z.array(z.number()) }))
    .nullable()
    .describe('The part of the grid that was kept.'),
  assets: assetFiguresSchema.optional().describe("Each of a portfolio's assets held alone."),
  points: z.array(sweepRowSchema).describe('The finished points of the sample.'),
  unsolved: z.array(sweepRowSchema).describe('Some of the points outside the sample that are not optimal.'),
});
export type SweepPlot = z.infer<typeof sweepPlotSchema>;
