import type { Cone } from '../problem/problem.js';

/** A number, or arithmetic over a sweep's parameters. */
export type Real = number | string;

interface MatrixTemplate {
  rows: number[];
  cols: number[];
  values: Real[];
}

interface BoundsTemplate {
  count: number;
  lower?: (Real | null)[];
  upper?: (Real | null)[];
  names?: string[];
}

/** A Problem in which any real number may be an expression. */
export interface ProblemTemplate {
  name?: string;
  objective: {
    sense: 'minimize' | 'maximize';
    linear: Real[];
    quadratic?: MatrixTemplate;
    constant?: Real;
  };
  variables: BoundsTemplate;
  constraints?: BoundsTemplate & {
    matrix: MatrixTemplate;
    quadratic?: { constraint: number; matrix: MatrixTemplate }[];
  };
  conic?: { matrix: MatrixTemplate; offset?: Real[]; cones: (Omit<Cone, 'alpha'> & { alpha?: Real[] })[] };
}
