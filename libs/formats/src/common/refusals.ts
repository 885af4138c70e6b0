/** What files can state but the solver does not take, worded the same for every format. */
export const REFUSALS = {
  semicontinuous:
    'the file has semi-continuous variables; set relax (--relax) to solve its continuous relaxation',
  disjunctions: 'disjunctive constraints are not supported',
  noVariables: 'the file has no variables',
} as const;
