// Objectives that their maker knows to be convex. Testing a dense Q takes as long as a few iterations.
import type { Problem, SparseMatrix } from '@coneyard/models';

type Objective = Problem['objective'];

const convexSenses = new WeakMap<SparseMatrix, Objective['sense']>();

/** Spares this very matrix the test, in an objective of this sense. It must not change afterwards. */
export function vouchForConvexity(quadratic: SparseMatrix, sense: Objective['sense']): void {
  convexSenses.set(quadratic, sense);
}

export function isVouchedFor({ quadratic, sense }: Objective): boolean {
  return quadratic !== undefined && convexSenses.get(quadratic) === sense;
}
