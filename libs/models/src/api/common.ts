import { z } from 'zod';
import { notifySchema } from '../outcome.js';
import { optionsSchema } from '../problem/schemas.js';
import { recordOf } from '../validation.js';

export const STATES = ['queued', 'running', 'completed', 'failed', 'cancelled'] as const;
/** How far the work has come. What the mathematics says is the `Status`. */
export type State = (typeof STATES)[number];

export function hasEnded(state: State): boolean {
  return state !== 'queued' && state !== 'running';
}

export * from '../outcome.js';

export const MAX_PRIORITY = 100;
export const MAX_NAME_LENGTH = 256;
const MAX_LABELS = 32;

/** Postgres stores neither NUL nor half of a surrogate pair. */
export const storableText = z
  .string()
  .refine((text) => !/[\0\p{Surrogate}]/u.test(text), 'holds a NUL or an unpaired surrogate');

export const nameSchema = storableText.max(MAX_NAME_LENGTH);

export const prioritySchema = z
  .int()
  .min(-MAX_PRIORITY)
  .max(MAX_PRIORITY)
  .describe('Higher runs first. 0 unless given.');

export const labelsSchema = recordOf(nameSchema)
  .refine((labels) => Object.keys(labels).length <= MAX_LABELS, `has more than ${MAX_LABELS} labels`)
  .refine(
    (labels) => Object.keys(labels).every((key) => /^[^=]+$/.test(key) && nameSchema.safeParse(key).success),
    `a label's key needs 1 to ${MAX_NAME_LENGTH} characters, none of them = or NUL`,
  );

export const timeSchema = z.iso.datetime();

export const datasetVersionsSchema = z
  .array(z.object({ name: z.string(), version: z.int() }))
  .describe('Every dataset that it read, with the version.');
export type DatasetVersion = z.infer<typeof datasetVersionsSchema>[number];

/** What jobs and sweeps both report. */
export const workInfoSchema = z.object({
  id: z.uuid(),
  name: z.string().nullable(),
  kind: z.enum(['problem', 'portfolio']),
  state: z.enum(STATES),
  error: z.string().nullable().describe('Why it failed.'),
  priority: z.int(),
  labels: z.record(z.string(), z.string()),
  options: optionsSchema,
  notify: notifySchema.nullable(),
  dataset: z
    .object({
      name: z.string(),
      version: z.int().nullable(),
      from: z.string(),
      to: z.string(),
      periods: z.int(),
      excludedAssets: z.array(z.string()),
      excludedDates: z.int(),
    })
    .nullable()
    .describe('The dataset that a portfolio read, with the window taken from it.'),
  datasets: datasetVersionsSchema,
  createdAt: timeSchema,
  startedAt: timeSchema.nullable(),
  finishedAt: timeSchema.nullable(),
});
export type WorkInfo = z.infer<typeof workInfoSchema>;

export const retryRequestSchema = z.strictObject({
  options: optionsSchema.optional().describe('Merged into the options that were submitted.'),
});

export interface Page<Item> {
  items: Item[];
  /** Pass it as `cursor` for the next page; `null` on the last one. */
  nextCursor: string | null;
}

export function pageOf<Item>(item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

/** An error response, as in RFC 9457. */
export const problemDetailsSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  field: z.string().optional().describe('The path of the offending value.'),
  line: z.int().optional().describe('The line of the offending text, from 1.'),
  limit: z.string().optional().describe('The setting whose limit was passed.'),
});
export type ProblemDetails = z.infer<typeof problemDetailsSchema>;
