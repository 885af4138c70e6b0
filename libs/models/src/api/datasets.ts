import { z } from 'zod';
import { DATASET_KINDS } from '../table/table.js';
import { storableText, timeSchema } from './common.js';

const MAX_HANDLE_LENGTH = 100;

/** A name that also stands in a URL's path, as those of datasets and schedules do. */
export const handleSchema = storableText
  .min(1)
  .max(MAX_HANDLE_LENGTH)
  .refine(
    (name) => !/[/\\\p{Cc}]|^[\s.]|\s$/u.test(name),
    'cannot hold a slash or a control character, start with a dot, or start or end with a space',
  );

export const datasetInfoSchema = z.object({
  name: z.string(),
  version: z.int().describe('From 1. A number is never used twice for one name.'),
  kind: z.enum(DATASET_KINDS),
  assets: z.array(z.string()),
  columns: z.array(z.string()).optional().describe('Of a dataset of values, which has a row per asset.'),
  rows: z.int(),
  from: z.string().describe('The first date. Empty for values.'),
  to: z.string().describe('The last date. Empty for values.'),
  emptyCells: z.int(),
  unit: z.enum(['fraction', 'percent']).optional().describe('The unit that the upload named.'),
  notes: z.array(z.string()).describe('All that was skipped or assumed in reading the file.'),
  createdAt: timeSchema,
});
/** One version of a dataset. */
export type DatasetInfo = z.infer<typeof datasetInfoSchema>;
