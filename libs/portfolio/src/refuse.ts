import { InputError } from '@coneyard/models';

/**
 * Refuses a portfolio for one of its fields. Checks are written as `if (bad) refuse(...)`, never as
 * `if (!good)`: a sweep's template is checked with NaN for each expression, and NaN has to pass.
 */
export function refuse(field: string, reason: string): never {
  throw new InputError(reason, { field: `portfolio.${field}` });
}
