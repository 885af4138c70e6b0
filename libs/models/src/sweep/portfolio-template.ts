import { z } from 'zod';
import { portfolioSchemaOf, type PortfolioLeaves } from '../portfolio/schema.js';
import { scalarList } from '../validation.js';
import { isParameterName } from './parameter-names.js';

/** Where a portfolio may hold an expression, which `expression` reads. */
export function templateLeaves<T>(expression: z.ZodType<T, string>): PortfolioLeaves<number | T> {
  const error = 'expected a number or an expression';
  const real = z.union([z.number(), expression], { error });
  const parameter = z.string().refine(isParameterName, { abort: true }).pipe(expression);
  return {
    real,
    whole: (least) => z.union([z.int().min(least), expression], { error }),
    date: z.union([z.iso.date({ abort: true }), parameter], {
      error: "expected a date like 2024-01-31, or a parameter's name",
    }) as z.ZodType<string>,
    matrix: z.array(z.array(real)),
  };
}

export const portfolioTemplateSchema = portfolioSchemaOf<number | string>({
  ...templateLeaves(z.string()),
  matrix: z.array(
    scalarList<number | string>(
      { type: ['number', 'string'] },
      'a number or an expression',
      (entry) => Number.isFinite(entry) || typeof entry === 'string',
    ),
  ),
});
