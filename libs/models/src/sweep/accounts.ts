import { z } from 'zod';
import { namesDataset } from '../portfolio/datasets.js';
import type { DenseMatrix } from '../portfolio/dense-matrix.js';
import type { DatasetReference } from '../portfolio/portfolio.js';
import { datasetReferenceSchema } from '../portfolio/schema.js';
import { choice, recordOf } from '../validation.js';

/** One of many portfolios that are rebalanced by the same template. */
export interface Account {
  id: string;
  /** By ticker, in the template's `holdingsUnit`. */
  holdings: Record<string, number>;
  cash?: number;
  /** Its own values for the template's expressions, such as its limits. */
  parameters?: Record<string, number>;
}

/** A table with a row or a column for each account, and perhaps another with their parameters. */
export interface AccountsReference extends DatasetReference {
  parameters?: DatasetReference;
}

/** The parameter that counts a sweep's accounts from 0. */
export const ACCOUNT_INDEX = 'accountIndex';

/** Accounts as a sweep stores them, with a row of each matrix for each id. An empty cell is NaN. */
export interface AccountTable {
  ids: string[];
  tickers: string[];
  holdings: DenseMatrix;
  cash: (number | null)[];
  parameters: string[];
  parameterValues: DenseMatrix;
}

const isNumberRecord = (value: unknown): boolean =>
  typeof value === 'object' &&
  value !== null &&
  !Array.isArray(value) &&
  Object.values(value).every(Number.isFinite);

const describedRecord = recordOf(z.number());

/** Accounts hold hundreds of thousands of numbers, so the schema that can name a fault runs only when there is one. */
const byName = z
  .unknown()
  .check(({ value, issues }) => {
    if (isNumberRecord(value)) return;
    const [{ message, path }] = describedRecord.safeParse(value).error?.issues ?? [];
    issues.push({ code: 'custom', message, path, input: value });
  })
  .meta({ type: 'object', additionalProperties: { type: 'number' } }) as z.ZodType<Record<string, number>>;

export const accountsSchema: z.ZodType<Account[] | AccountsReference> = choice(
  z
    .array(
      z.strictObject({
        id: z.string().min(1),
        holdings: byName,
        cash: z.number().optional(),
        parameters: byName.optional(),
      }),
    )
    .min(1),
  namesDataset,
  datasetReferenceSchema.extend({ parameters: datasetReferenceSchema.optional() }),
);
