import { z } from 'zod';
import { DATASET_KINDS } from './table.js';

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

const title = z
  .string()
  .min(1)
  .max(256)
  .regex(/^\P{Cc}*$/u, 'cannot hold a control character')
  .optional();

export const tableOptionsSchema = csvOptionsSchema.extend({
  kind: z
    .enum(DATASET_KINDS)
    .optional()
    .describe('Prices (the default) or returns by date, or values by ticker.'),
  unit: z.enum(['fraction', 'percent']).optional().describe('Whether 5% is written 0.05 or 5.'),
  dateOrder: z.enum(DATE_ORDERS).optional().describe('The order of day, month and year in 01/02/2024.'),
  field: title.describe("Which of a security's columns to read, such as Open."),
  asset: title.describe('The name of the one security in the file.'),
  tickerColumn: title.describe('The column that holds the tickers.'),
  layout: z.enum(['wide']).optional().describe('Take each column for an asset, whatever its title.'),
  sheet: title.describe("A workbook's sheet, by name."),
  table: z.int().min(1).optional().describe('Which table of a file that holds several, from 1.'),
});

export type CsvOptions = z.infer<typeof csvOptionsSchema>;
export type TableOptions = z.infer<typeof tableOptionsSchema>;
