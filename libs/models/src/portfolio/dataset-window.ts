import type { DatasetTable } from '../table/table.js';
import type { History } from './plan.js';

export interface DatasetContent {
  name: string;
  version?: number;
  table: DatasetTable | History;
}

/** The part of a dataset that a portfolio was built from. */
export interface DatasetWindow {
  name: string;
  version: number | null;
  /** The dates of the first and the last return. */
  from: string;
  to: string;
  periods: number;
  /** What `data.missing` left out. */
  excludedAssets: string[];
  excludedDates: number;
}
