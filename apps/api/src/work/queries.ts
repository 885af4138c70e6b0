import {
  InputError,
  nameSchema,
  notifySchema,
  optionsSchema,
  OUTCOMES,
  prioritySchema,
  WRITABLE_FORMATS,
  type Particulars,
} from '@coneyard/models';
import type { WorkFilter } from '@coneyard/store';
import { z } from 'zod';
import {
  commaList,
  flag,
  keyValuePairs,
  numeric,
  pageSize,
  splitPair,
  type ListQuery,
} from '../http/query.js';

const { tolerance, maxIterations, timeLimitSeconds, integerGap } = optionsSchema.shape;

/** A file has no place for these. They win over a JSON body's. */
export const submitQuery = z.object({
  name: nameSchema.optional(),
  priority: numeric(prioritySchema).optional(),
  label: keyValuePairs.optional().describe('KEY=VALUE'),
  notify: notifySchema.shape.url.optional().describe('The address to post a webhook to when the work ends.'),
  notifyOn: commaList(z.enum(OUTCOMES)).optional().describe('The outcomes to report. All, unless given.'),
  tolerance: numeric(tolerance).optional(),
  maxIterations: numeric(maxIterations).optional(),
  timeLimitSeconds: numeric(timeLimitSeconds).optional(),
  polish: flag.optional(),
  relax: flag.optional(),
  integerGap: numeric(integerGap).optional(),
  warmStart: flag.optional(),
});
export type SubmitQuery = z.infer<typeof submitQuery>;

export function overridesOf({
  name,
  priority,
  label = [],
  notify: url,
  notifyOn: on,
  ...options
}: SubmitQuery): Particulars {
  if (on && url === undefined) throw new InputError('needs notify', { field: 'notifyOn' });
  const notify = url === undefined ? undefined : { url, on: on && [...new Set(on)] };
  return { name, priority, labels: Object.fromEntries(label.map(splitPair)), options, notify };
}

export function filterOf({ label, createdAfter, createdBefore, ...rest }: ListQuery): WorkFilter {
  const date = (text?: string) => (text ? new Date(text) : undefined);
  return {
    ...rest,
    labels: label?.map(splitPair),
    createdAfter: date(createdAfter),
    createdBefore: date(createdBefore),
  };
}

export const problemQuery = z.object({ format: z.enum(WRITABLE_FORMATS).default('json') });
export type ProblemQuery = z.infer<typeof problemQuery>;

export const namedValuesQuery = z.object({
  search: z.string().optional().describe('A part of the name, in any case, or an index.'),
  sort: z.enum(['index', 'magnitude']).default('index'),
  offset: numeric(z.int().min(0)).default(0),
  limit: pageSize(100, 10_000),
});
export type NamedValuesQuery = z.infer<typeof namedValuesQuery>;
