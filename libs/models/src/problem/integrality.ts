import type { Problem } from './problem.js';

/** The continuous relaxation. It shares the problem's arrays. */
export function withoutIntegrality(problem: Problem): Problem {
  if (!problem.variables.integer) return problem;
  const { integer, ...variables } = problem.variables;
  return { ...problem, variables };
}

/** Marks variables as integer, in ascending order and once each. A problem with none gets no `integer` key. */
export function withIntegers(
  variables: Problem['variables'],
  indices: Iterable<number>,
): Problem['variables'] {
  const integer = [...new Set(indices)].sort((a, b) => a - b);
  return integer.length > 0 ? { ...variables, integer } : variables;
}
