/** A sparse matrix as triplets. Indices start at 0 and repeated entries add up. */
export interface SparseMatrix {
  rows: number[];
  cols: number[];
  values: number[];
}

/** One bound per entry; `null` means none. */
export type Bounds = (number | null)[];

export const CONE_TYPES = [
  'zero',
  'free',
  'nonnegative',
  'nonpositive',
  'quadratic',
  'rotated_quadratic',
  'power',
  'dual_power',
  'geometric_mean',
  'dual_geometric_mean',
  'exponential',
  'dual_exponential',
  'semidefinite',
] as const;

export type ConeType = (typeof CONE_TYPES)[number];

export interface Cone {
  type: ConeType;
  dim: number;
  /** Positive weights of a `power` or `dual_power` cone. They need not add up to 1. */
  alpha?: number[];
  name?: string;
}

/** Makes a constraint a'x + x'Qx/2. It must be convex, so it has either a lower or an upper bound. */
export interface QuadraticConstraint {
  constraint: number;
  /** The lower triangle of Q. */
  matrix: SparseMatrix;
}

/**
 * Optimise c'x + x'Qx/2 + constant subject to lc <= Ax <= uc, lx <= x <= ux and Fx + g in a product of cones.
 */
export interface Problem {
  name?: string;
  objective: {
    sense: 'minimize' | 'maximize';
    linear: number[];
    /** The lower triangle of Q. */
    quadratic?: SparseMatrix;
    constant?: number;
  };
  variables: {
    count: number;
    lower?: Bounds;
    upper?: Bounds;
    names?: string[];
    /** The indices of the variables that must be whole numbers. */
    integer?: number[];
  };
  constraints?: {
    count: number;
    matrix: SparseMatrix;
    quadratic?: QuadraticConstraint[];
    lower?: Bounds;
    upper?: Bounds;
    names?: string[];
  };
  conic?: { matrix: SparseMatrix; offset?: number[]; cones: Cone[] };
}
