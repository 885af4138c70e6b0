export const TABLE_KINDS = ['prices', 'returns'] as const;
export const DATASET_KINDS = [...TABLE_KINDS, 'values'] as const;

/** Prices or simple returns by date and asset. */
export interface Table {
  kind: (typeof TABLE_KINDS)[number];
  /** YYYY-MM-DD, followed by THH:MM:SS where a table has several rows a day. Oldest first. */
  dates: string[];
  assets: string[];
  /** A row per date; `null` for an empty cell. */
  values: (number | null)[][];
}

/** Anything by ticker: holdings, forecasts, benchmark weights, costs, betas, sectors. */
export interface ValuesTable {
  kind: 'values';
  /** What each row is about: a ticker, or else an account or a factor. */
  assets: string[];
  columns: string[];
  /** A row per asset. A column holds either numbers or text, and `null` for an empty cell. */
  values: (number | string | null)[][];
}

export type DatasetTable = Table | ValuesTable;

/** A price is positive, and a simple return is no less than the loss of everything. */
export function isPossibleValue(kind: Table['kind'], value: number | null): boolean {
  return value === null || (kind === 'prices' ? value > 0 : value >= -1);
}
