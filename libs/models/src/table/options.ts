import { z } from 'zod';
import { TABLE_KINDS } from './table.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;

/** Settings for what a CSV file leaves open. Each is worked out from the file where the file settles it. */
export const csvOptionsSchema = z.strictObject({
  encoding: z.string().min(1).optional().describe('Such as windows-1250 or shift_jis.'),
  delimiter: z
    .string()
    .regex(/^(?:[^"\r\n]|tab|\\t)$/, 'expected one character, or "tab"')
    .optional()
    .describe('One character, or "tab".'),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark.'),
});

export const tableOptionsSchema = csvOptionsSchema.extend({
  kind: z.enum(TABLE_KINDS).optional().describe('What the numbers are: prices, unless given.'),
  dateOrder: z.enum(DATE_ORDERS).optional().describe('The order of day, month and year in 01/02/2024.'),
});

export type CsvOptions = z.infer<typeof csvOptionsSchema>;
export type TableOptions = z.infer<typeof tableOptionsSchema>;
