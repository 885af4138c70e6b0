import { z } from 'zod';
import { timeSchema } from './common.js';

export const AUTH_MODES = ['keys', 'loopback', 'none'] as const;
export type AuthMode = (typeof AUTH_MODES)[number];

export const workerInfoSchema = z.object({
  id: z.string(),
  host: z.string(),
  threads: z.int(),
  busy: z.int().describe('Threads that were solving when it last reported.'),
  memoryBytes: z.number(),
  version: z.string(),
  startedAt: timeSchema,
  seenAt: timeSchema,
});
export type WorkerInfo = z.infer<typeof workerInfoSchema>;

export const workerListSchema = z.object({ items: z.array(workerInfoSchema) });

const unfinished = z.object({ queued: z.int(), running: z.int() });

export const overviewSchema = z.object({
  project: z.string(),
  readOnly: z.boolean(),
  auth: z.enum(AUTH_MODES),
  version: z.string(),
  jobs: unfinished,
  sweeps: unfinished,
  queuedPoints: z.int(),
});
export type Overview = z.infer<typeof overviewSchema>;

export const healthSchema = z.object({ status: z.literal('ok') });

export const readinessSchema = z.object({
  status: z.enum(['ok', 'degraded']),
  database: z.literal('up'),
  queue: z.enum(['up', 'down']).describe('While it is down, work is accepted and waits in Postgres.'),
});
export type Readiness = z.infer<typeof readinessSchema>;
