// MathOptFormat, from version 0.4 on: https://github.com/jump-dev/MathOptFormat
import { listOf, numberList, textList } from '@coneyard/models';
import { z } from 'zod';

const term = z.object({ coefficient: z.number(), variable: z.string() });
const quadraticTerm = z.object({ coefficient: z.number(), variable_1: z.string(), variable_2: z.string() });
const inRow = <T>(scalarTerm: z.ZodType<T>) =>
  listOf(z.object({ output_index: z.int().min(1), scalar_term: scalarTerm }));

/** A function or a set. Before version 0.5 its kind was called `head`. */
const tagged = z.looseObject({ type: z.string().optional(), head: z.string().optional() });
export type Tagged = z.infer<typeof tagged>;

export const kindOf = ({ type, head }: Tagged): string => type ?? head ?? '';

/** An unknown key could be a constraint, so it is refused rather than skipped. */
export const mofSchema = z.strictObject({
  version: z.object({ major: z.literal([0, 1]), minor: z.int() }),
  name: z.string().optional(),
  author: z.unknown().optional(),
  description: z.unknown().optional(),
  $schema: z.unknown().optional(),
  has_scalar_nonlinear: z.unknown().optional(),
  variables: listOf(z.object({ name: z.string() })),
  objective: z.object({ sense: z.enum(['min', 'max', 'feasibility']), function: tagged.optional() }),
  constraints: listOf(z.object({ name: z.string().optional(), function: tagged, set: tagged })),
});

export const FUNCTIONS = {
  Variable: z.object({ name: z.string() }),
  SingleVariable: z.object({ variable: z.string() }),
  ScalarAffineFunction: z.object({ constant: z.number(), terms: listOf(term) }),
  ScalarQuadraticFunction: z.object({
    constant: z.number(),
    affine_terms: listOf(term),
    quadratic_terms: listOf(quadraticTerm),
  }),
  VectorOfVariables: z.object({ variables: textList }),
  VectorAffineFunction: z.object({ constants: numberList, terms: inRow(term) }),
  VectorQuadraticFunction: z.object({
    constants: numberList,
    affine_terms: inRow(term),
    quadratic_terms: inRow(quadraticTerm),
  }),
};

export type Term = z.infer<typeof term>;
export type QuadraticTerm = z.infer<typeof quadraticTerm>;
