import { keeps, type JobInfo, type Keep } from '@coneyard/models';
import type { DocumentSet } from './documents.js';

/** The counts of a problem that its use of memory and disk follows. */
export interface Dimensions {
  variables: number;
  /** Linear and conic. */
  rows: number;
  nonzeros: number;
  /** How many numbers a point's summary gives by name: its parameters, and a portfolio's figures for each asset. */
  namedNumbers?: number;
}

/** Fitted to a worker's peak on sparse problems: the parsed JSON, the solver's copies and vectors, and the Result. */
const BYTES_PER_VARIABLE_OR_ROW = 600;
const BYTES_PER_NONZERO = 200;

/** A row's own columns, and its entries in the indexes. */
const WORK_ROW_BYTES = 1000;
export const POINT_ROW_BYTES = 150;
/** The residuals and other figures beside a point's vectors. */
const POINT_FIGURES_BYTES = 150;
const NAMED_NUMBER_BYTES = 30;
/** A job's Result is JSON, which is compressed if it is large. */
const PRINTED_NUMBER_BYTES = 10;
const LOG_BYTES = 4000;

/** A job's size does not count the rows of its cones, of which each has one at least. */
export function dimensionsOf({ variables, constraints, cones, nonzeros }: JobInfo['size']): Dimensions {
  return { variables, rows: constraints + cones, nonzeros };
}

/** What a solve is expected to need. The fill of the factor is unknown until it is analysed, and is left out. */
export function estimateMemory({ variables, rows, nonzeros }: Dimensions): number {
  return BYTES_PER_VARIABLE_OR_ROW * (variables + rows) + BYTES_PER_NONZERO * nonzeros;
}

export function bytesOf(documents: DocumentSet): number {
  return Object.values(documents).reduce((sum, { length }) => sum + length, 0);
}

export function inputBytes(documents: DocumentSet): number {
  return WORK_ROW_BYTES + bytesOf(documents);
}

export function estimateResultBytes({ variables, rows }: Dimensions): number {
  return LOG_BYTES + PRINTED_NUMBER_BYTES * (2 * variables + rows);
}

export function estimatePointBytes({ variables, rows, namedNumbers = 0 }: Dimensions, keep: Keep): number {
  const numbers = (keeps(keep, 'x') ? variables : 0) + (keeps(keep, 'duals') ? variables + rows : 0);
  const summary = POINT_FIGURES_BYTES + NAMED_NUMBER_BYTES * namedNumbers;
  return POINT_ROW_BYTES + summary + Float64Array.BYTES_PER_ELEMENT * numbers;
}

/** What new work is expected to take in the database once it has ended. */
export function expectedBytes(
  work: { documents: DocumentSet } & (
    { size: JobInfo['size'] } | { total: number; keep: Keep; dimensions: Dimensions }
  ),
): number {
  const output =
    'size' in work
      ? estimateResultBytes(dimensionsOf(work.size))
      : work.total * estimatePointBytes(work.dimensions, work.keep);
  return inputBytes(work.documents) + output;
}
