import { z } from 'zod';
import { portfolioSchemaOf } from '../portfolio/schema.js';
import type { Cone } from '../problem/problem.js';

export const realOr = <T>(expression: z.ZodType<T>): z.ZodType<number | T> =>
  z.union([z.number(), expression], { error: 'expected a number or an expression' });

export const portfolioTemplateSchema = portfolioSchemaOf(realOr(z.string()));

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
