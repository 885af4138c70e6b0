import { z } from 'zod';
import { datasetVersionsSchema, notifySchema, OUTCOMES, STATES, timeSchema } from './common.js';
import { handleSchema } from './datasets.js';

const MAX_CRON_LENGTH = 256;
const MAX_STATIC_DATASETS = 100;
/** The `cron` of a schedule that only new data or a request sets off. */
export const NEVER = '@never';

const settingsSchema = z.object({
  name: handleSchema
    .refine((name) => !z.guid().safeParse(name).success, 'cannot have the form of an id')
    .describe('Unique in the project. It can stand for the id in a path.'),
  cron: z
    .string()
    .max(MAX_CRON_LENGTH)
    .describe('Five fields, six with seconds first, or such as @daily or @never.'),
  timeZone: z.string().describe('An IANA name, such as Europe/Oslo. UTC unless given.'),
  paused: z.boolean(),
  missedRuns: z
    .enum(['run_latest', 'skip'])
    .describe('After an outage: run the latest due time that was missed (the default), or none.'),
  overlap: z
    .enum(['skip', 'allow', 'replace'])
    .describe('While an earlier run is unfinished: skip (the default), run beside it, or cancel it.'),
  maxDatasetAgeHours: z
    .number()
    .positive()
    .nullable()
    .describe('A run fails if its version of any dataset was uploaded longer ago.'),
  maxLastRowAgeDays: z
    .number()
    .min(0)
    .nullable()
    .describe("A run fails if the dataset's last date is more calendar days ago, in the schedule's zone."),
  onNewData: z
    .enum(['off', 'any', 'all'])
    .describe('Also run when any of its datasets, or all of them, have a new version. Off unless given.'),
  staticDatasets: z
    .array(handleSchema)
    .max(MAX_STATIC_DATASETS)
    .describe(
      'Datasets that seldom change. They are never too old, and onNewData all does not wait for them.',
    ),
  startFrom: z
    .enum(['holdings', 'last_solved'])
    .describe("Trade from the portfolio's holdings (the default), or from the latest solved run's weights."),
  startFromPoint: z
    .int32()
    .min(0)
    .nullable()
    .describe('With last_solved and a sweep: the index of the point whose weights are held.'),
  notify: notifySchema.nullable().describe('Where to post a webhook when a run ends.'),
});
export type ScheduleSettings = z.infer<typeof settingsSchema>;

const workSchema = (route: string) =>
  z.record(z.string(), z.unknown()).optional().describe(`The JSON body of POST ${route}.`);

/** Whatever is left out stays as it is. */
export const scheduleChangeSchema = z.strictObject({
  ...settingsSchema.partial().shape,
  job: workSchema('/v1/jobs'),
  sweep: workSchema('/v1/sweeps'),
});
export type ScheduleChange = Partial<ScheduleSettings> & { job?: object; sweep?: object };

/** Needs exactly one of `job` and `sweep`. */
export const scheduleRequestSchema = scheduleChangeSchema.required({ name: true, cron: true });
export type ScheduleRequest = ScheduleChange & Pick<ScheduleSettings, 'name' | 'cron'>;

export const scheduleRunSchema = z.object({
  id: z.uuid(),
  scheduleId: z.uuid(),
  trigger: z.enum(['cron', 'manual', 'data']),
  dueAt: timeSchema,
  state: z
    .enum([...STATES, 'skipped', 'missed', 'deleted'])
    .describe('That of its job or sweep, if it started one and that still exists.'),
  outcome: z
    .enum(OUTCOMES)
    .nullable()
    .describe('Whether all, some or none of it is optimal, or it failed. Null until it ends.'),
  reason: z.string().nullable().describe('Why it failed, was skipped or was missed.'),
  jobId: z.uuid().nullable(),
  sweepId: z.uuid().nullable(),
  dataset: z.object({ name: z.string(), version: z.int() }).nullable().describe('Its prices or returns.'),
  datasets: datasetVersionsSchema,
  startedFrom: z.uuid().nullable().describe('The run whose weights it took for its holdings.'),
  createdAt: timeSchema,
  finishedAt: timeSchema.nullable(),
});
export type ScheduleRun = z.infer<typeof scheduleRunSchema>;

export const scheduleInfoSchema = z.object({
  id: z.uuid(),
  ...settingsSchema.shape,
  target: z.enum(['job', 'sweep']),
  dataset: z.string().nullable().describe('The name of the prices or returns that its portfolio reads.'),
  datasets: z.array(z.string()).describe('The names of all the datasets that it reads.'),
  nextDueTimes: z.array(timeSchema).describe('The next five; none while it is paused.'),
  lastRun: scheduleRunSchema.nullable(),
  lastSolvedRun: scheduleRunSchema.nullable(),
  createdAt: timeSchema,
  updatedAt: timeSchema,
});
export type ScheduleInfo = z.infer<typeof scheduleInfoSchema>;

export const dueTimesSchema = z.object({ items: z.array(timeSchema) });
export type DueTimes = z.infer<typeof dueTimesSchema>;
