import { csvHeader, csvLine } from './csv-line.js';

export const TABLE_KINDS = ['prices', 'returns'] as const;

/** Prices or simple returns by date and asset. */
export interface Table {
  kind: (typeof TABLE_KINDS)[number];
  /** YYYY-MM-DD, followed by THH:MM:SS where a table has several rows a day. Oldest first. */
  dates: string[];
  assets: string[];
  /** A row per date; `null` for an empty cell. */
  values: (number | null)[][];
}

export function tableToCsv({ dates, assets, values }: Table): string {
  return csvHeader(['date', ...assets]) + dates.map((date, row) => csvLine([date, ...values[row]])).join('');
}
