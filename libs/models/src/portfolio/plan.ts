import type { Table } from '../table/table.js';
import type { Portfolio } from './portfolio.js';

/** Numbers laid out row by row. */
export interface DenseMatrix {
  rows: number;
  columns: number;
  values: Float64Array;
}

/** The part of a dataset of prices or returns that a portfolio can read. An empty cell is NaN. */
export interface History extends Omit<Table, 'values'> {
  cells: DenseMatrix;
}

/** What planning has put beside a portfolio, so that it needs no dataset. */
export interface Attachments {
  /** What `data.dataset` stands for. */
  history?: History;
  /** In place of `data.returns`. */
  returns?: DenseMatrix;
  /** In place of `data.covariance`. It is symmetric and positive semidefinite. */
  covariance?: DenseMatrix;
  /** What planning assumed or repaired. */
  notes: string[];
}

/** A checked portfolio that stands alone. Those that version 0.1 stored have no attachments. */
export type PlannedPortfolio<Real = number> = Portfolio<Real> & { attachments?: Attachments };
