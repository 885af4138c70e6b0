import type { Solution } from '../model/model.js';
import type { RowMatrix } from '../sparse/row-matrix.js';

/** The cones that the method works with; every other is rewritten as these. */
export interface BasicCone {
  kind: 'quadratic' | 'power' | 'exponential' | 'semidefinite';
  dim: number;
  /** A power cone's first weight; otherwise 0. */
  alpha: number;
  /** For a semidefinite cone: each of its rows has a column of its own, which otherwise only equations use. */
  isVariable?: boolean;
}

export const LINEAR = -1;

/**
 * Minimise c'x + x'Qx/2 + constant over free x. A linear row lies between its bounds; a cone's consecutive rows,
 * less their lower bounds, lie in the cone. Multipliers satisfy c + Qx = A'y.
 */
export interface RowForm {
  linear: Float64Array;
  /** The lower triangle. Empty rows at its end may be missing. */
  quadratic: RowMatrix;
  constant: number;
  matrix: RowMatrix;
  lower: Float64Array;
  upper: Float64Array;
  /** By row: its place in `cones`, or LINEAR. */
  coneOf: Int32Array;
  cones: BasicCone[];
}

/** A rewritten problem and the way back. */
export interface Rewriting<Form = RowForm> {
  form: Form;
  /** For a ray, bounds and the objective count as zero. */
  restore(solution: Solution, isRay: boolean): Solution;
}
