import { InputError } from '../src/input-error.js';
import type { Problem } from '../src/problem/problem.js';

export const MPS_PROBLEM: Problem = {
  name: 'SAMPLE',
  objective: {
    sense: 'maximize',
    linear: [1.5, -0.25],
    quadratic: { rows: [0, 1, 1], cols: [0, 0, 1], values: [-2, 1, -4] },
    constant: 7,
  },
  variables: { count: 2, lower: [0, null], upper: [4, null], names: ['x', 'y'] },
  constraints: {
    count: 3,
    matrix: { rows: [0, 1, 2], cols: [0, 0, 1], values: [1, 2, 1] },
    lower: [1.5, 1, 2],
    upper: [4, null, 2],
    names: ['labour', 'demand', 'café'],
  },
};

/** The InputError that `work` throws. Anything else fails the test. */
export function refusalOf(work: () => unknown): InputError {
  try {
    work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('the input was accepted');
}
