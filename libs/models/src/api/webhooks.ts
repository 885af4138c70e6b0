import { z } from 'zod';
import { STATUSES, TERMINATIONS } from '../problem/result.js';
import { OUTCOMES, STATES, timeSchema } from './common.js';

/** The JSON that is posted to a `notify.url`. */
export const webhookEventSchema = z.object({
  type: z.enum(['job.ended', 'sweep.ended', 'run.ended']),
  timestamp: timeSchema.describe('When the work ended.'),
  outcome: z.enum(OUTCOMES),
  text: z.string().describe('One line for people, which chat tools show.'),
  state: z.enum([...STATES, 'skipped', 'missed']),
  reason: z.string().nullable().describe('Why it failed, was skipped or was missed.'),
  jobId: z.uuid().optional(),
  sweepId: z.uuid().optional(),
  name: z.string().nullable().optional(),
  labels: z.record(z.string(), z.string()).optional(),
  status: z.enum(STATUSES).nullable().optional(),
  termination: z.enum(TERMINATIONS).nullable().optional(),
  primalObjective: z.number().nullable().optional(),
  progress: z.object({ total: z.int(), finished: z.int(), failed: z.int() }).optional(),
  statuses: z.partialRecord(z.enum(STATUSES), z.int()).optional(),
  scheduleId: z.uuid().optional(),
  schedule: z.string().optional().describe("The schedule's name."),
  runId: z.uuid().optional(),
  dueAt: timeSchema.optional(),
});
export type WebhookEvent = z.infer<typeof webhookEventSchema>;

export const DELIVERY_STATES = ['pending', 'delivered', 'failed'] as const;

export const deliverySchema = z.object({
  id: z.uuid().describe('Sent as webhook-id, and the same at every try.'),
  url: z.string(),
  event: webhookEventSchema,
  state: z.enum(DELIVERY_STATES),
  tries: z.int(),
  responseStatus: z.int().nullable().describe("The HTTP status of the latest try's answer."),
  error: z.string().nullable().describe('Why the latest try failed.'),
  createdAt: timeSchema,
  lastTryAt: timeSchema.nullable(),
  nextTryAt: timeSchema.nullable(),
});
export type Delivery = z.infer<typeof deliverySchema>;

export const webhookSecretSchema = z.object({ secret: z.string().describe('Begins with whsec_.') });
export type WebhookSecret = z.infer<typeof webhookSecretSchema>;
