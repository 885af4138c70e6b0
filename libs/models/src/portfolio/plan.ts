import type { Table } from '../table/table.js';
import type { DenseMatrix } from './dense-matrix.js';
import type { Portfolio } from './portfolio.js';

/** A dataset of prices or returns, or the part of one that a portfolio can read. An empty cell is NaN. */
export interface History extends Omit<Table, 'values'> {
  cells: DenseMatrix;
}

export function historyOfTable({ kind, dates, assets, values: rows }: Table): History {
  const columns = assets.length;
  const values = new Float64Array(rows.length * columns);
  rows.forEach((row, t) => {
    for (let j = 0; j < columns; j++) values[t * columns + j] = row[j] ?? NaN;
  });
  return { kind, dates, assets, cells: { rows: rows.length, columns, values } };
}

/** What planning has put beside a portfolio, so that it needs no dataset. */
export interface Attachments {
  /** What `data.dataset` stands for. */
  history?: History;
  /** In place of `data.returns`. */
  returns?: DenseMatrix;
  /** In place of `data.covariance`. It is symmetric and positive semidefinite. */
  covariance?: DenseMatrix;
  /** Whether planning found `covariance` positive definite, so that the solver need not test it again. */
  isCovarianceDefinite?: boolean;
  /** What planning assumed or repaired. */
  notes: string[];
}

/** A checked portfolio that stands alone. Those that version 0.1 stored have no attachments. */
export type PlannedPortfolio<Real = number> = Portfolio<Real> & { attachments?: Attachments };
