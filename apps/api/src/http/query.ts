import { nameSchema, STATES } from '@coneyard/models';
import { z } from 'zod';

const NUMERAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const FLAGS = new Map([
  ['', true],
  ['1', true],
  ['true', true],
  ['0', false],
  ['false', false],
]);
/** Proxies cut off a request that stays silent for long. */
const LONGEST_WAIT_SECONDS = 300;

/** A number in a query. Text that is no numeral is left for the schema to refuse. */
export function numeric<Schema extends z.ZodType>(schema: Schema): z.ZodPreprocess<Schema> {
  return z.preprocess(
    (text) => (typeof text === 'string' && NUMERAL.test(text) ? Number(text) : text),
    schema,
  );
}

export const flag = z.preprocess((text) => FLAGS.get(String(text).toLowerCase()) ?? text, z.boolean());

/** A parameter that may be given several times. */
export function repeated<Item extends z.ZodType>(item: Item): z.ZodPreprocess<z.ZodArray<Item>> {
  return z.preprocess((given) => [given].flat(), z.array(item));
}

/** A parameter whose values are separated by commas, or given one at a time. */
export function commaList<Item extends z.ZodType>(item: Item): z.ZodPreprocess<z.ZodArray<Item>> {
  return z.preprocess((given) => String(given).split(','), z.array(item));
}

export function pageSize(usual: number, most: number): z.ZodType<number> {
  return numeric(z.int().min(1).max(most)).default(usual);
}

export const keyValuePairs = repeated(z.string().regex(/^[^=\0]+=[^\0]*$/, 'expected KEY=VALUE'));

export function splitPair(pair: string): [key: string, value: string] {
  const equals = pair.indexOf('=');
  return [pair.slice(0, equals), pair.slice(equals + 1)];
}

const moment = z
  .union(
    [z.iso.datetime({ offset: true }), z.iso.date()],
    'expected a date or a time such as 2026-01-31T18:00:00Z',
  )
  .refine((text) => !text.startsWith('000'), 'is too long ago');

export const waitQuery = z.object({
  wait: numeric(z.number().min(0))
    .default(0)
    .overwrite((seconds) => Math.min(seconds, LONGEST_WAIT_SECONDS))
    .describe(`Seconds to hold the request until the work ends; ${LONGEST_WAIT_SECONDS} at most.`),
});
export type WaitQuery = z.infer<typeof waitQuery>;

export const listQuery = z.object({
  state: z.enum(STATES).optional(),
  name: nameSchema.optional().describe('A part of the name, in any case.'),
  label: keyValuePairs.optional().describe('KEY=VALUE. All must match.'),
  createdAfter: moment.optional(),
  createdBefore: moment.optional(),
  cursor: z.uuid('expected the nextCursor of an earlier page').optional(),
  limit: pageSize(50, 1000),
});
export type ListQuery = z.infer<typeof listQuery>;

export const byNameQuery = z.object({ cursor: nameSchema.optional(), limit: listQuery.shape.limit });
