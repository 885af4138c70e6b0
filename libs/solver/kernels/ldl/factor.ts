import { Ints, Reals } from '../arrays';

/** Wide enough to keep the tile kernel busy, narrow enough for a packed strip to stay in the first-level cache. */
export const MAX_PANEL_WIDTH = 64;

/**
 * L D L' of a permuted quasidefinite matrix. L is a sequence of panels: runs of columns that share their rows,
 * stored column by column.
 *
 * A panel's first `top` rows are its own columns. If those columns do not touch one another, `top` is 1 and that
 * row holds the diagonal. The first `thinCount` panels are single short columns, handled without tiles.
 */
@unmanaged
export class Factor {
  size: i32;
  entryCount: i32;
  /** The column of each node of the matrix. */
  position: Ints;

  panelCount: i32;
  thinCount: i32;
  /** The first column of each run of thin columns of one length, and the end of the last. */
  thinRunStart: Ints;
  thinRunCount: i32;
  /** From this column on the factor is full, so a row's number within a panel needs no table. */
  firstFullColumn: i32;
  firstColumn: Ints;
  top: Ints;
  rowStart: Ints;
  rows: Ints;
  /** Where each column's row 0 lies in `values`. */
  columnAt: Ints;
  diagonalAt: Ints;
  /** Where each off-diagonal entry of the matrix lies in `values`. */
  entryAt: Ints;
  panelOf: Ints;

  /**
   * Where a panel's updates go. Thin columns: the place in `values` for each pair of rows. Others: for each
   * panel they update, the number of every row within that panel.
   */
  targetStart: Ints;
  targets: Ints;

  valueCount: i32;
  values: Reals;
  inversePivots: Reals;
  /** For each column, the least pivot allowed, carrying the sign that the pivot must have. */
  leastPivots: Reals;
  /** For each column, the total size of the terms added into its pivot. */
  pivotTerms: Reals;
  /** A pivot below this share of its terms is rounding noise. */
  noiseShare: f64;
  raisedPivots: i32;
  operations: f64;

  @inline
  width(panel: i32): i32 {
    return this.firstColumn[panel + 1] - this.firstColumn[panel];
  }

  @inline
  height(panel: i32): i32 {
    return this.rowStart[panel + 1] - this.rowStart[panel];
  }
}

export function factorEntries(factor: Factor): i32 {
  return factor.valueCount;
}

export function factorOperations(factor: Factor): f64 {
  return factor.operations;
}

/** The place of a node in the order of elimination. */
export function factorColumnOf(factor: Factor, node: i32): i32 {
  return factor.position[node];
}
