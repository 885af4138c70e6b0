import { InputError } from '@coneyard/models';

/**
 * Refuses a portfolio for one of its fields. Checks are written as `if (bad) refuse(...)`, never as
 * `if (!good)`: a sweep's template is checked with NaN for each expression, and NaN has to pass.
 */
export function refuse(field: string, reason: string): never {
  throw new InputError(reason, { field: `portfolio.${field}` });
}

export function requireNonnegative(value: number | undefined, field: string): void {
  if (value !== undefined && value < 0) refuse(field, `must not be negative, but is ${value}`);
}

export function requirePositive(value: number | undefined, field: string): void {
  if (value !== undefined && value <= 0) refuse(field, `must be positive, but is ${value}`);
}
