/** The counts of a problem that its use of memory and disk follows. */
export interface Dimensions {
  variables: number;
  /** Linear and conic. */
  rows: number;
  nonzeros: number;
}

/** Fitted to a worker's peak on sparse problems: the parsed JSON, the solver's copies and vectors, and the Result. */
const BYTES_PER_VARIABLE_OR_ROW = 600;
const BYTES_PER_NONZERO = 200;

/** What a solve is expected to need. The fill of the factor is unknown until it is analysed, and is left out. */
export function estimateMemory({ variables, rows, nonzeros }: Dimensions): number {
  return BYTES_PER_VARIABLE_OR_ROW * (variables + rows) + BYTES_PER_NONZERO * nonzeros;
}
